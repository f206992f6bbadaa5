"""Saving samples as CSV, so that whatever was written can be read however the writing ends."""

import contextlib
import csv
import io
import os
import stat
import time
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from emg_common.errors import UserError
from emg_driver.blocks import Block

_ROWS_PER_WRITE = 4096
_SYNC_EVERY_S = 1.0
_FORMULA_STARTS = ("=", "+", "-", "@")


class CsvWriter(contextlib.AbstractContextManager["CsvWriter"]):
    """Writes a `time` column, in seconds from the first sample, and then the channels.

    Nothing is buffered, and the file ends on a whole row even when the disk fills.
    """

    def __init__(
        self, path: Path | str, rate_hz: float, channels: Sequence[str], overwrite: bool = False
    ) -> None:
        self.path = Path(path)
        self.rows_written = 0
        self._rate_hz = rate_hz
        self._row_format = "%.6f" + ",%.10g" * len(channels) + "\n"
        self._offset: int | None = None
        self._end_index = 0
        self._size = 0
        self._synced_s = time.monotonic()
        check_destination(self.path, overwrite)
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            self._file = self.path.open("wb" if overwrite else "xb", buffering=0)
        except OSError as error:
            raise UserError(f"cannot write {path}: {error.strerror}") from error
        self._is_on_disk = stat.S_ISREG(os.fstat(self._file.fileno()).st_mode)
        header = io.StringIO()
        csv.writer(header, lineterminator="\n").writerow(["time", *map(_as_text, channels)])
        self._append(header.getvalue(), is_header=True)

    def write(self, block: Block) -> None:
        """Append the samples. A gap before them stays a gap in the time column."""
        if self._offset is None:
            self._offset = -block.first_index
        elif block.first_index + self._offset < self._end_index:  # the source started again
            self._offset = self._end_index + 1 - block.first_index
        self._end_index = block.end_index + self._offset
        for start in range(0, len(block), _ROWS_PER_WRITE):
            part = block.cut(start, start + _ROWS_PER_WRITE)
            times_s = (np.arange(part.first_index, part.end_index) + self._offset) / self._rate_hz
            values = np.column_stack([times_s, part.samples]).ravel().tolist()
            self._append((self._row_format * len(part)) % tuple(values))

    def close(self) -> None:
        if not self._file.closed:
            with self._file, contextlib.suppress(OSError):
                os.fsync(self._file.fileno())

    def __exit__(self, *_: object) -> None:
        self.close()

    def _append(self, text: str, is_header: bool = False) -> None:
        content, done = text.encode(), 0
        try:
            while done < len(content):
                done += self._file.write(content[done:])
            if self._is_on_disk and time.monotonic() - self._synced_s > _SYNC_EVERY_S:
                os.fsync(self._file.fileno())
                self._synced_s = time.monotonic()
        except OSError as error:
            self.rows_written += 0 if is_header else content.count(b"\n", 0, done)
            with contextlib.suppress(OSError):
                self._file.truncate(self._size + content.rfind(b"\n", 0, done) + 1)
            self.close()
            raise UserError(
                f"cannot write {self.path}: {error.strerror}; "
                f"the first {self.rows_written} samples are saved"
            ) from error
        self._size += done
        self.rows_written += 0 if is_header else content.count(b"\n")


def check_destination(path: Path, overwrite: bool) -> None:
    """Raise `UserError` if a recording must not be written at `path`."""
    if os.path.isdir(path):  # noqa: PTH112 - unlike Path's, it never raises
        raise UserError(f"cannot write {path}: it is a folder")
    if path.suffix.lower() in (".gz", ".edf", ".bdf", ".xdf", ".wav", ".xlsx"):
        raise UserError(f"cannot write {path}: recordings are saved as plain CSV; name it .csv")
    if os.path.lexists(path) and not overwrite:
        raise UserError(f"{path} already exists; choose another name, or give --overwrite")


def _as_text(name: str) -> str:
    """Keep a spreadsheet from running a channel's name, which a device or a file chose."""
    name = " ".join(name.split())
    return f"'{name}" if name.startswith(_FORMULA_STARTS) else name
