"""A profile's file is named after its rider, in whatever script, and then the time."""

import re
import unicodedata
from pathlib import Path
from urllib.parse import unquote

_STAMP = re.compile(r"(_until)?[ _]\d{4}-\d\d-\d\d[ _]\d{6}(-\d+)?$")
_LONGEST_NAME = 40
#: What a file's name cannot hold on some disk, or what would hide the file.
_UNSAFE = re.compile(r'^\.|[/\\:*?"<>|%]')


def name_for_file(rider: str) -> str:
    """An earlier time at the end of the name is dropped."""
    letters = (" " if unicodedata.category(each) in ("Cc", "Cs") else each for each in rider)
    name = " ".join(_STAMP.sub("", "".join(letters)).split())[:_LONGEST_NAME].strip()
    return _UNSAFE.sub(lambda found: f"%{ord(found[0]):02X}", name) or "rider"


def rider_of(stem: str) -> str:
    return unquote(_STAMP.sub("", stem))


def stamp_of(stem: str) -> str:
    found = _STAMP.search(stem)
    return found[0] if found else ""


def rider_key(rider: str) -> str:
    """Two spellings with one key are one rider. Release 0.1.0 wrote a hyphen for each space."""
    folded = unicodedata.normalize("NFKC", rider).casefold()
    return " ".join(re.split(r"[\s_'\N{RIGHT SINGLE QUOTATION MARK}-]+", folded)).strip()


def profile_paths(folder: Path) -> list[Path]:
    """Return a folder's profiles, newest first."""
    found = [path for path in folder.glob("[!.]*.json") if path.is_file()]
    return sorted(found, key=lambda path: -path.stat().st_mtime_ns)
