"""Choosing a reader by what a file holds, never by its name."""

import importlib
import re
import stat
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from emg_common.errors import UserError
from emg_driver.recordings.base import Recording, open_bytes, reading
from emg_driver.recordings.foreign import refuse_foreign
from emg_driver.recordings.options import ReadOptions

_MAGIC_BYTES = 512
#: By its version or, as some programs write something else there, by its date, time and size.
_EDF = rb"\xffBIOSEMI|0[ \0]{7}[^\n]{160}|[^\n]{168}(?:[\d ]\d[.:/-][\d ]\d[.:/-]\d\d){2}\d+[ \0]"


class _Format(NamedTuple):
    #: Is given the path and the file's first bytes, unpacked if gzipped (none for a folder).
    matches: Callable[[Path, bytes], bool]
    #: A module of this package, imported only when it is needed, and its `Recording` class.
    module: str
    reader: str


def _starts(pattern: bytes) -> Callable[[Path, bytes], bool]:
    return lambda _, start: bool(re.match(pattern, start, re.DOTALL))


def _is_bag(path: Path, start: bytes) -> bool:
    if path.is_dir():
        return any(any(path.glob(f"*.{ending}")) for ending in ("mcap", "db3", "zstd"))
    return start.startswith((b"\x89MCAP", b"SQLite format 3", b"rosbag2_bagfile_information"))


#: The first match wins. Text has no signature, so it comes last.
_FORMATS = (
    _Format(_starts(_EDF), "edf", "EdfRecording"),
    _Format(_is_bag, "bag", "BagRecording"),
    _Format(_starts(rb"XDF:"), "xdf", "XdfRecording"),
    _Format(_starts(rb"(RIFF|RIFX|RF64)....WAVE"), "wav", "WavRecording"),
    _Format(_starts(rb"."), "delimited", "DelimitedRecording"),
)


def open_recording(path: Path | str, options: ReadOptions | None = None) -> Recording:
    """Look at the start of a recording, and raise `UserError` if it cannot be read."""
    path = Path(path)
    with reading(path):
        start = _first_bytes(path)
        refuse_foreign(start)
        for known in _FORMATS:
            if known.matches(path, start):
                return _reader(known)(path, options or ReadOptions())
        raise UserError("it is a folder, not a recording" if path.is_dir() else "the file is empty")


def _reader(known: _Format) -> Callable[[Path, ReadOptions], Recording]:
    try:
        return getattr(importlib.import_module(f"{__package__}.{known.module}"), known.reader)
    except ImportError as error:
        raise UserError(
            f"the library for {known.module.upper()} files did not load ({error}); "
            "install emgchair again"
        ) from error


def _first_bytes(path: Path) -> bytes:
    mode = path.stat().st_mode
    if stat.S_ISDIR(mode):
        return b""
    if not stat.S_ISREG(mode):  # opening a pipe or a port could wait for ever
        raise UserError("it is a device or a pipe, not a recording")
    with open_bytes(path) as file:
        return file.read(_MAGIC_BYTES)
