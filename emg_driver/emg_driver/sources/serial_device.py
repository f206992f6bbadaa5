"""What the serial amplifiers share: opening, waiting for an answer, and saying what went wrong."""

import time
from abc import abstractmethod
from collections.abc import Iterator
from contextlib import suppress
from typing import Protocol

from emg_common.errors import UserError
from emg_common.serial_port import SerialPort, latency_advice
from emg_driver.recordings import ReadOptions
from emg_driver.sources.device import ANSWER_S, Connection
from emg_driver.sources.frame_clock import Frames, measured_rate_hz

_LISTEN_S = 0.005
#: How long a device that has answered may take to start its frames.
START_S = 1.5
_PROOF_FRAMES = 4


class _Parser(Protocol):
    def push(self, data: bytes) -> Frames:
        """Return the frames that these bytes complete."""


class SerialDevice(Connection):
    #: As in "it is not a Cyton".
    title: str
    baud: int
    #: Ends the stream, on a device that takes commands.
    stop_command = b""
    burst_advice = (
        "set the USB adapter's latency timer (latency_timer) to 1 ms; `emgchair doctor` says how"
    )
    _parser: _Parser

    def __init__(self, path: str, options: ReadOptions) -> None:
        self._port = SerialPort(path, self.baud)
        self._heard = False
        #: Bytes of the stream that came during the greeting. None of them is dropped.
        self._early = b""
        self.remarks: list[str] = [advice] if (advice := latency_advice(path)) else []
        try:
            self._greet(options)
        except BaseException as error:
            self.close()
            if isinstance(error, OSError):
                raise UserError(f"{path} failed while it was being started: {error}") from None
            raise

    @abstractmethod
    def _greet(self, options: ReadOptions) -> None:
        """Start the stream, and set `rate_hz`, `channels` and `_parser`."""

    def poll(self) -> Frames | None:
        data, self._early = self._early + self._port.read(), b""
        return self._parser.push(data) if data else None

    def close(self) -> None:
        if self.stop_command:
            with suppress(OSError):
                self._port.write(self.stop_command)
        self._port.close()

    def _listen(self, seconds: float = ANSWER_S) -> Iterator[bytes]:
        """Yield what arrives, which may be nothing, until the time is up. Keep it in `_early`."""
        deadline_s = time.monotonic() + seconds
        while True:
            over = time.monotonic() > deadline_s  # before reading, in case we were held up
            data = self._port.read()
            self._heard |= bool(data)
            self._early += data
            yield data
            if over:
                return
            time.sleep(_LISTEN_S)

    def _await_frames(self, probe: _Parser, seconds: float) -> None:
        """Listen until `probe` has found enough frames to prove the protocol."""
        found = len(probe.push(self._early).samples)
        for data in self._listen(seconds):
            found += len(probe.push(data).samples)
            if found >= _PROOF_FRAMES:
                return
        raise self._no_answer()

    def _measure_rate_hz(self, probe: _Parser, nominal_hz: float, seconds: float) -> float:
        arrivals, count = [], 0
        with suppress(OSError):  # it has answered, so this is an unplug like any other
            for data in self._listen(seconds):
                if span := probe.push(data).span:
                    count += span
                    arrivals.append((time.monotonic(), count))
        return measured_rate_hz(arrivals, nominal_hz)

    def _no_answer(self) -> UserError:
        path = self._port.path
        if self._heard:
            return UserError(
                f"{path} does not send the frames of {self.title}; "
                "check the port, the kind of source and the firmware"
            )
        return UserError(f"{path} is silent; check that {self.title} is on it, and switched on")
