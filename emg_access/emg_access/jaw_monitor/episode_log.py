"""The jaw monitor's log. It is read even after a spreadsheet has saved it in its own way."""

import csv
import math
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from itertools import islice
from pathlib import Path

from emg_access.jaw_monitor.episodes import Episode
from emg_common.errors import UserError
from emg_common.notices import tell
from emg_driver.recordings.base import reading
from emg_driver.recordings.channels import channel_key
from emg_driver.recordings.text.cells import is_blank, parse_number, split_cells
from emg_driver.recordings.text.lines import read_lines

_COLUMNS = ("start_s", "seconds", "label", "alarm")
_MOST_TITLE_LINES = 20
_LONGEST_DAYS = 14
_LONGEST_LOG_S = _LONGEST_DAYS * 24 * 3600


class EpisodeLog:
    """A CSV file that is whole after every row, so that a power cut loses one episode at most."""

    def __init__(self, path: Path, live: bool = False) -> None:
        try:
            self._file = path.open("x", newline="", encoding="utf-8", buffering=1)
        except FileExistsError:
            raise UserError(f"{path} exists already; give the log a new name") from None
        except OSError as error:
            raise UserError(f"cannot write {path}: {error.strerror}") from error
        self._live, self._rows = live, csv.writer(self._file)
        self._rows.writerow([*_COLUMNS, "clock"])

    def write(self, episode: Episode) -> None:
        began = datetime.now().astimezone() - timedelta(seconds=episode.seconds)
        clock = began.isoformat(timespec="seconds") if self._live else ""
        # A spreadsheet would run a label that starts like a formula.
        label = episode.label if episode.label[:1].isalnum() else f"'{episode.label}"
        self._rows.writerow([episode.start_s, episode.seconds, label, int(episode.alarm), clock])

    def close(self) -> None:
        self._file.close()


def read_log(path: Path) -> Iterator[Episode]:
    with reading(path):
        lines = (line for run in read_lines(path) for line in run.text.split("\n"))
        rows = ((number, line) for number, line in enumerate(lines, 1) if not is_blank(line))
        delimiter, names = _find_header(line for _, line in islice(rows, _MOST_TITLE_LINES))
        for number, line in rows:
            cells = dict(zip(names, split_cells(line, delimiter), strict=False))
            try:
                episode = _episode(cells)
            except UserError as error:
                if next(rows, None) or _is_whole(cells):
                    raise UserError(f"line {number} is damaged: {error}") from None
                tell(f"line {number} of {path} is cut, and left out")
                return
            if max(episode.start_s, episode.seconds) >= _LONGEST_LOG_S:
                raise UserError(
                    f"line {number} lies beyond {_LONGEST_DAYS} days, the most that one report "
                    "covers; cut the log there, and start a new one more often"
                )
            yield episode


def _is_whole(cells: dict[str, str]) -> bool:
    """A power cut or a full disk ends a log within a row, and may pad it with zeros."""
    return all(cells.get(channel_key(name), "").strip("\0") for name in _COLUMNS)


def _find_header(lines: Iterable[str]) -> tuple[str, list[str]]:
    for line, delimiter in ((line, delimiter) for line in lines for delimiter in ",;\t"):
        names = [channel_key(cell) for cell in split_cells(line, delimiter)]
        if set(map(channel_key, _COLUMNS)) <= set(names):
            return delimiter, names
    raise UserError(
        f"it is not a log of episodes, which has the columns {', '.join(_COLUMNS)}; "
        "a recording needs --profile"
    )


def _episode(cells: dict[str, str]) -> Episode:
    def number(name: str) -> float:
        cell = cells.get(channel_key(name), "")
        value = parse_number(cell, "," if "," in cell and "." not in cell else ".")
        if value is None or not 0 <= value < math.inf:
            raise UserError(f"its {name} is {cell[:40]!r}")
        return value

    if not (label := cells.get("label", "").lower()):
        raise UserError("it has no label")
    return Episode(number("start_s"), number("seconds"), label, bool(number("alarm")))
