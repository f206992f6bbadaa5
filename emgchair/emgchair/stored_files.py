"""Keeps a command from destroying what a user has stored."""

import fcntl
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from emg_common.errors import UserError
from emg_common.files import write_atomically

#: What each kind of file that a command may replace has somewhere in it.
PROFILE = "profile", "format_version"
PLOT = "plot", "Matplotlib"
REPORT = "report", "The clips in "
_LOOKED_AT = 2**20


def check_replaceable(path: Path, kind: tuple[str, str]) -> None:
    """Refuse to write over anything but an empty file, or an earlier one of the same kind."""
    if path.is_dir():
        raise UserError(f"cannot write {path}: it is a folder")
    name, mark = kind
    if path.is_file() and (size := path.stat().st_size):
        with path.open("rb") as file:
            seen = file.read(_LOOKED_AT)
            file.seek(max(size - _LOOKED_AT, 0))
            seen += file.read()
        if not any(mark.encode(coding) in seen for coding in ("utf-8", "utf-16-le")):
            raise UserError(f"{path} is not an earlier {name}, and is kept; choose another name")


def save_keeping_the_old(text: str, path: Path) -> str:
    """Write a profile. Return what to tell the user of it."""
    told = f"Wrote {path}"
    with one_at_a_time(path.resolve().parent):
        check_replaceable(path, PROFILE)
        if path.is_file() and (old := path.read_bytes()) not in (b"", text.encode()):
            kept = unused_name(path.parent, f"{path.stem}_until_", path.suffix)
            write_atomically(kept, old)
            os.utime(kept, (time.time(), path.stat().st_mtime))
            told += f", and kept the old one as {kept}"
        write_atomically(path, text.encode())
    return told


@contextmanager
def one_at_a_time(folder: Path) -> Iterator[None]:
    """Let no other program of ours choose a name in the folder meanwhile."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        handle = os.open(folder, os.O_RDONLY)
    except OSError as error:
        raise UserError(f"cannot write in {folder}: {error.strerror}") from error
    try:
        with suppress(OSError):  # some network drives have no locks
            fcntl.flock(handle, fcntl.LOCK_EX)
        yield
    finally:
        os.close(handle)


def unused_name(folder: Path, prefix: str, suffix: str) -> Path:
    stem = prefix + time.strftime("%Y-%m-%d_%H%M%S")
    paths = (folder / (stem + (f"-{n}" if n > 1 else "") + suffix) for n in count(1))
    return next(path for path in paths if not path.exists())
