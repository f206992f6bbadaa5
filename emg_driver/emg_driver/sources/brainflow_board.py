"""Any board that BrainFlow drives, such as a Muse or a Ganglion."""

import difflib
import re
from contextlib import suppress
from typing import Any

import numpy as np

from emg_common.errors import UserError
from emg_common.serial_port import SerialPort
from emg_driver.recordings import ReadOptions
from emg_driver.recordings.channels import Channel
from emg_driver.sources import muse, radio_search
from emg_driver.sources.device import Connection
from emg_driver.sources.extras import load_extra
from emg_driver.sources.frame_clock import COUNTER_LAP, Counter, Frames

#: Boards that number each frame from 0 to 255, and by what step. Others number packets.
_COUNTED = {"synthetic": 1, "cyton": 1, "cyton_daisy": 2}
_MUSES = re.compile(r"muse_(2|s|2016)(_bled)?")
#: Their electrodes go anywhere, so BrainFlow's names for them are only a suggestion.
_FREE_LEADS = ("cyton", "ganglion")


class BrainFlowBoard(Connection):
    """The address is `BOARD`, `BOARD:PORT` or `BOARD,SETTING=VALUE,...`."""

    _awaits_half_frame: bool

    def __init__(self, address: str, options: ReadOptions) -> None:
        self._library = library = load_extra("brainflow")
        first, *settings = address.split(",")
        written, _, port = first.partition(":")
        name, board_id = self._find_board(written)
        parameters = self._parameters(settings + [f"serial_port={port}"] * bool(port))
        if parameters.serial_port:
            SerialPort(parameters.serial_port, 115_200).close()  # its messages name the cause
        self._board: Any = None
        try:
            self._board = library.BoardShim(board_id, parameters)
            master_id = self._board.get_board_id()  # the board that a file or a stream came from
            self._describe(name, library.BoardShim.get_board_descr(master_id))
            self._count_as(self._find_board(str(master_id))[0])
            self._prepare(address, radio_search.searches(name, parameters))
            self._board.start_stream()
        except BaseException as error:
            self.close()
            if isinstance(error, library.BrainFlowError):
                raise UserError(
                    f"brainflow:{address} did not start ({error}); check that it is switched on, "
                    f"and give the port of a serial board as brainflow:{name}:PORT"
                ) from None
            raise
        self.rate_hz = options.rate_hz or self.rate_hz

    def poll(self) -> Frames | None:
        try:
            rows = self._board.get_board_data().T
        except self._library.BrainFlowError as error:
            raise OSError(error) from None
        if self._counter is None:
            return Frames.unbroken(rows)
        counts = rows[:, self._count_column].astype(np.int64)
        frames = Frames(rows, self._counter.skips(counts))
        if not self._is_cyton:
            return frames
        # A stream starts with a frame that is no sample: zeros, or with a Daisy half its size.
        starts = (counts == 0) & ~rows[:, 1:9].any(axis=1)
        if self._awaits_half_frame and len(first := np.flatnonzero(counts == 0)):
            starts[first[0]], self._awaits_half_frame = True, False
            frames.skips[first[0]] += first[0] > 0  # stale rows came before it
        return frames.without(starts)

    def close(self) -> None:
        if self._board is not None:
            with suppress(self._library.BrainFlowError):
                self._board.release_session()
            self._board = None  # destroyed any later, it would release the next session

    def _prepare(self, address: str, searches: bool) -> None:
        if not searches:
            self._board.prepare_session()
        elif taken := radio_search.address_taken(self._library, self._board.prepare_session):
            self.own_address = f"{address},mac_address={taken}"
        else:
            self.anonymous = (
                "takes the first such device in range, which may be on someone else's head; "
                "name yours, by adding ,serial_number=NAME or ,mac_address=ADDRESS"
            )

    def _find_board(self, written: str) -> tuple[str, int]:
        boards = {
            name.lower().removesuffix("_board"): int(member)
            for name, member in self._library.BoardIds.__members__.items()
        }
        key = written.lower().replace("-", "_").removesuffix("_board")
        for name, board_id in boards.items():
            if key == name or written == str(board_id):
                return name, board_id
        near = difflib.get_close_matches(key, boards) or ["synthetic", "muse_2", "ganglion"]
        raise UserError(f"BrainFlow has no board {written!r}; try {', '.join(near)}")

    def _parameters(self, settings: list[str]) -> Any:
        parameters = self._library.BrainFlowInputParams()
        defaults = dict(vars(parameters))
        for setting in settings:
            key, equals, value = setting.partition("=")
            if not equals or key not in defaults:
                raise UserError(
                    f"BrainFlow has no setting {setting!r}; give NAME=VALUE, "
                    f"where NAME is one of {', '.join(defaults)}"
                )
            try:
                setattr(parameters, key, type(defaults[key])(value))
            except ValueError:
                raise UserError(f"BrainFlow's {key} must be a whole number") from None
        return parameters

    def _describe(self, name: str, description: dict[str, Any]) -> None:
        kinds = ("eeg_channels", "emg_channels", "eog_channels", "exg_channels")
        columns = sorted({column for kind in kinds for column in description.get(kind, ())})
        if not columns:
            raise UserError(f"brainflow:{name} has no EEG, EMG or EOG channel")
        labels = "" if name.startswith(_FREE_LEADS) else description.get("eeg_names", "")
        names = dict(zip(description.get("eeg_channels", ()), labels.split(","), strict=False))
        self.channels = [
            Channel(names.get(column) or f"ch{number}", column)
            for number, column in enumerate(columns, 1)
        ]
        self.rate_hz = float(description["sampling_rate"])
        self._count_column = description.get("package_num_channel")

    def _count_as(self, board: str) -> None:
        self._counter: Counter | muse.PacketNumbers | None = None
        self._is_cyton = board in ("cyton", "cyton_daisy")
        self._awaits_half_frame = board == "cyton_daisy"
        if step := _COUNTED.get(board):
            self._counter, self.lap = Counter(step), COUNTER_LAP // step
        elif _MUSES.fullmatch(board):
            self._counter, self.lap = muse.PacketNumbers(), muse.NUMBERS * muse.PACKET
