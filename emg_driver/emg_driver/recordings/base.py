"""What every recording offers."""

import gzip
import io
import re
import zlib
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from emg_common.errors import UserError
from emg_driver.blocks import Block
from emg_driver.recordings.channels import Selection
from emg_driver.recordings.options import HIGHEST_RATE_HZ, LOWEST_RATE_HZ

#: What people and their programs leave beside recordings.
_BESIDE = re.compile(
    r".*\.(md|pdf|html|bak|json|ya?ml|ini|png|jpe?g|svg|mp4|py|ipynb|docx?|rtf|odt)|~\$.*|.*~"
    r"|(readme|licen[cs]e|notes|thumbs)(\.\w+)?|.*[-_](events|channels)\.(txt|tsv)",
    re.IGNORECASE,
)


class Recording(ABC):
    """A file of samples. It holds nothing open, and can be read any number of times."""

    path: Path
    rate_hz: float
    _chosen: Selection

    @property
    def channels(self) -> tuple[str, ...]:
        return self._chosen.names

    @property
    def left_out(self) -> dict[str, str]:
        """The file's other columns, and why each is not among the channels."""
        return self._chosen.left_out

    def blocks(self) -> Iterator[Block]:
        """Yield the samples in large blocks, none empty. A gap is a jump in `first_index`."""
        with reading(self.path):
            yield from self._blocks()

    @abstractmethod
    def _blocks(self) -> Iterator[Block]:
        """Do the work of `blocks`. A `UserError` need not name the file."""


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Turn a failure to read `path` into one message that starts with its name."""
    try:
        yield
    except UserError as error:
        raise UserError(f"{path}: {error}") from error
    except FileNotFoundError as error:
        raise UserError(f"{path}: no such file or folder") from error
    except (OSError, EOFError, zlib.error) as error:
        cause = getattr(error, "strerror", None) or f"it is damaged or cut short ({error})"
        raise UserError(f"{path}: cannot read it: {cause}") from error


@contextmanager
def library_errors(format_name: str) -> Iterator[None]:
    """Report a format library's failure as damage: on a bad file they raise all sorts."""
    try:
        yield
    except (UserError, OSError):
        raise
    except Exception as error:
        cause = getattr(error, "error_string", error)
        raise UserError(f"it is a damaged {format_name} file ({cause})") from error


@contextmanager
def open_bytes(path: Path) -> Iterator[IO[bytes] | io.BufferedIOBase]:
    """Open a file for reading, and unpack it on the way if it is gzipped, or zipped alone."""
    with path.open("rb") as raw:
        if raw.peek(4).startswith(b"PK\3\4"):
            with _unzipped(raw) as member:
                yield member
        else:
            yield gzip.GzipFile(fileobj=raw) if raw.peek(2).startswith(b"\x1f\x8b") else raw


@contextmanager
def _unzipped(raw: IO[bytes]) -> Iterator[IO[bytes]]:
    import zipfile  # slow to import

    try:
        with library_errors("zip"):
            archive = zipfile.ZipFile(raw)
            member = archive.open(_only_recording(archive.namelist()))
        with archive, member:
            yield member
    except zipfile.BadZipFile as error:
        raise UserError(f"it is a damaged zip file ({error})") from error


def _only_recording(names: list[str]) -> str:
    if {"[Content_Types].xml", "mimetype"} & {*names}:
        raise UserError("it is a workbook; save it as CSV")
    files = {name: name.rpartition("/")[2] for name in names}
    found = [n for n, file in files.items() if file[:1] not in "." and not is_beside(file)]
    if len(found) != 1:
        raise UserError(f"it is a zip of {len(found)} recordings, not of one; unpack it")
    return found[0]


def is_beside(name: str) -> bool:
    return bool(_BESIDE.fullmatch(name))


def checked_rate(stated_hz: float) -> float:
    if not LOWEST_RATE_HZ <= stated_hz <= HIGHEST_RATE_HZ:
        raise UserError(
            f"it states a rate of {stated_hz:g} Hz, which is not a raw signal's; "
            "if that is wrong, give --rate HZ"
        )
    return float(stated_hz)
