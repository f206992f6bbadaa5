"""Choosing a reader by what a file holds, never by its name."""

import re
import stat
from pathlib import Path
from pkgutil import resolve_name

from emg_common.errors import UserError
from emg_driver.recordings.base import Recording, open_bytes, reading
from emg_driver.recordings.foreign import refuse_foreign
from emg_driver.recordings.options import ReadOptions

_MAGIC_BYTES = 512
#: By its version or, as some programs write something else there, by its date, time and size.
_EDF = rb"\xffBIOSEMI|0[ \0]{7}[^\n]{160}|[^\n]{168}(?:[\d ]\d[.:/-][\d ]\d[.:/-]\d\d){2}\d+[ \0]"


_BAG = rb"\x89MCAP|SQLite format 3|rosbag2_bagfile_information"
#: How a file starts, once unpacked -> its format, and its reader, which is imported when needed.
#: The first match wins. Text has no signature, so it comes last.
_FORMATS = {
    _EDF: ("EDF", "binary.edf:EdfRecording"),
    _BAG: ("bag", "bags.recording:BagRecording"),
    rb"XDF:": ("XDF", "binary.xdf:XdfRecording"),
    rb"(RIFF|RIFX|RF64)....WAVE": ("WAV", "binary.wav:WavRecording"),
    rb".": ("text", "text.delimited:DelimitedRecording"),
}


def open_recording(path: Path | str, options: ReadOptions | None = None) -> Recording:
    """Look at the start of a recording, and raise `UserError` if it cannot be read."""
    path = Path(path)
    with reading(path):
        name, place = _format_of(path)
        try:
            reader = resolve_name(f"{__package__}.{place}")
        except ImportError as error:
            raise UserError(
                f"the library for {name} files did not load ({error}); install emgchair again"
            ) from error
        return reader(path, options or ReadOptions())


def _format_of(path: Path) -> tuple[str, str]:
    if path.is_dir():
        if any(any(path.glob(f"*.{ending}")) for ending in ("mcap", "db3", "zstd")):
            return _FORMATS[_BAG]
        raise UserError("it is a folder, not a recording")
    if not stat.S_ISREG(path.stat().st_mode):  # opening a pipe or a port could wait for ever
        raise UserError("it is a device or a pipe, not a recording")
    with open_bytes(path) as file:
        start = file.read(_MAGIC_BYTES)
    refuse_foreign(start)
    for signature, known in _FORMATS.items():
        if re.match(signature, start, re.DOTALL):
            return known
    raise UserError("the file is empty")
