"""Reading a text file in runs of whole lines, whatever its compression and encoding."""

import io
from collections.abc import Generator
from pathlib import Path
from typing import BinaryIO, NamedTuple, cast

from emg_common.errors import UserError
from emg_driver.recordings.base import open_bytes
from emg_driver.recordings.foreign import refuse_foreign

MAX_LINE_CHARS = 65_536
CHUNK_CHARS = 1 << 17

_SNIFF_BYTES = 1 << 16
#: What editors, DOS and a power cut leave at the end of a file.
_PADDING = " \t\n\0\x1a"
#: Latin-1 takes any byte, as other code pages need. That can misspell a name, but not a number.
_ENCODINGS = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", "cp1252", "latin_1"]
#: A table is not prose, so no amount of what the library calls mess may count against it.
_ANY_MESS = 10.0


class Lines(NamedTuple):
    #: The number of the first line, counted from 1.
    number: int
    #: The lines, with "\n" between them and none after the last.
    text: str
    #: True for the run that ends with the file's last line of text.
    is_last: bool = False
    #: True if no line end follows that last line.
    is_open: bool = False


def read_lines(path: Path) -> Generator[Lines, None, None]:
    """Yield the file's lines, a bounded number at a time."""
    with open_bytes(path) as binary:
        encoding = _encoding(binary.read(_SNIFF_BYTES))
        binary.seek(0)
        with io.TextIOWrapper(cast(BinaryIO, binary), encoding, errors="replace") as file:
            yield from _runs(file)


def _runs(file: io.TextIOBase) -> Generator[Lines, None, None]:
    number, text = 1, file.read(CHUNK_CHARS).removeprefix("\N{BYTE ORDER MARK}")
    while more := file.read(CHUNK_CHARS):
        # Hold back the last line of text: it may be unfinished, or the last of the file.
        end = text.rfind("\n", 0, len(text.rstrip(_PADDING)))
        if len(text) - end > MAX_LINE_CHARS:
            end = text.rfind("\n")
        if end >= 0:
            yield Lines(number, _checked(text[:end], number))
            number += text.count("\n", 0, end + 1)
        text = text[end + 1 :]
        _checked(text, number)  # refuse an endless line now, not when memory runs out
        text += more
    end = len(text.rstrip(_PADDING))
    ending, line_end, _ = text[end:].partition("\n")
    text = _checked(text[:end] + ending.rstrip("\0\x1a"), number)
    yield Lines(number, text, is_last=True, is_open=not line_end)


def _checked(text: str, number: int) -> str:
    """Return the text if no line in it is too long, in as few strides as that takes."""
    start = 0
    while len(text) - start > MAX_LINE_CHARS:
        end = text.rfind("\n", start, start + MAX_LINE_CHARS + 1)
        if end < 0:
            number += text.count("\n", 0, start)
            raise UserError(
                f"line {number} is longer than the limit of {MAX_LINE_CHARS} characters; "
                "a recording has one row for each sample"
            )
        start = end + 1
    return text


def _encoding(start: bytes) -> str:
    from charset_normalizer import from_bytes  # a live chair reads no text, and need not load it

    # The sample ends on a whole character, and before the zeros that a power cut leaves.
    ends = range(len(start) // 4 * 4, 0, -4)
    end = next((at for at in ends if any(start[at - 4 : at]) and start[at - 1] < 0x80), 0)
    found = from_bytes(
        start[:end], threshold=_ANY_MESS, cp_isolation=_ENCODINGS, preemptive_behaviour=False
    ).best()
    if found is None or str(found).rstrip("\0").count("\0") > end // 1000 + 1:
        refuse_foreign(start)
        raise UserError("it is neither text nor a recording in a known format")
    return found.encoding
