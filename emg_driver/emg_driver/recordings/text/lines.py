"""Reading a text file in runs of whole lines, whatever its compression and encoding."""

import codecs
import io
from collections.abc import Generator
from pathlib import Path
from typing import BinaryIO, NamedTuple, cast

from emg_common.errors import UserError
from emg_driver.recordings.base import open_bytes

MAX_LINE_CHARS = 65_536
CHUNK_CHARS = 1 << 17

_SNIFF_BYTES = 1 << 16
#: What editors, DOS and a power cut leave at the end of a file.
_PADDING = " \t\n\0\x1a"
_BYTE_ORDER_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
    ((codecs.BOM_UTF8,), "utf-8-sig"),
)
_NOT_TEXT = (
    ((b"PK\3\4", b"\xd0\xcf\x11\xe0"), "it is a workbook or an archive; save or unpack it as CSV"),
    ((b"BZh9", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd"), "it is compressed, not with gzip; unpack it"),
)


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
    number, text = 1, file.read(CHUNK_CHARS)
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
    for marks, encoding in _BYTE_ORDER_MARKS:
        if start.startswith(marks):
            return encoding
    for signatures, advice in _NOT_TEXT:
        if start.startswith(signatures):
            raise UserError(advice)
    text = start.rstrip(b"\0")
    if text.count(0) > len(text) // 1000 + 1:
        for zeros, encoding in ((text[1::2], "utf-16-le"), (text[::2], "utf-16-be")):
            if zeros.count(0) > 0.9 * len(zeros):
                return encoding
        raise UserError("it is neither text nor a recording in a known format")
    try:
        codecs.getincrementaldecoder("utf-8")().decode(text)
    except UnicodeDecodeError:
        return "cp1252"  # a wrong guess can misspell a name, but never change a number
    return "utf-8"
