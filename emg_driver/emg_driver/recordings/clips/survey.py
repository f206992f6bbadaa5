"""Sorts what is in a clip folder into recordings, and the rest with the reason for each."""

import re
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path

from emg_common.errors import UserError
from emg_driver.recordings.base import is_beside, reading
from emg_driver.recordings.clips.gesture_names import gesture_named
from emg_driver.recordings.text.lines import read_lines

#: Names that say that a folder holds labels, or is one, and so is no sitting within a label.
_SETS = ("calibrate", "train", "test")
_QUIET = ("rest", "silence")
_SET_ASIDE = re.compile(r"old|bad|backup|unused|reject|discard|trash|exclude|skip")
_FEWEST_ROWS = 20


@dataclass
class Survey:
    clips: dict[str, list[Path]] = field(default_factory=dict)
    skipped: dict[Path, str] = field(default_factory=dict)
    #: Folders that look like clip folders themselves.
    deeper: list[Path] = field(default_factory=list)


def label_of(folder: Path) -> str:
    return "_".join(folder.name.lower().replace("-", " ").split())


def survey(folder: Path) -> Survey:
    found = Survey()
    for path in _entries(folder):
        if not path.is_dir() or _is_bag(path):
            found.skipped[path] = why_no_clip(path) or "it is in no label's folder"
            continue
        holds_labels = label_of(path) in _SETS or _holds_labels(path, gesture_named(path.name))
        if holds_labels and any(each.is_dir() for each in _entries(path)):
            found.deeper.append(path)
        if paths := _gather(path, found.skipped.__setitem__, nested=not holds_labels):
            found.clips.setdefault(label_of(path), []).extend(paths)
        else:
            found.skipped[path] = "it holds no clip"
    return found


def _gather(folder: Path, skip: Callable[[Path, str], None], nested: bool) -> list[Path]:
    paths = []
    for path in _entries(folder):
        if not path.is_dir():
            skip(path, why) if (why := why_no_clip(path)) else paths.append(path)
        elif _is_bag(path):
            paths.append(path)
        elif not nested:
            skip(path, "labels' folders go side by side, not one in another")
        elif _SET_ASIDE.match(label_of(path).lstrip("_")):
            skip(path, "its name says that it was set aside")
        elif folder.resolve().is_relative_to(path.resolve()):
            skip(path, "it leads back to a folder that it is in")
        else:
            paths += _gather(path, skip, nested)
    return paths


def _holds_labels(folder: Path, own: str, depth: int = 3) -> bool:
    inner = [path for path in _entries(folder) if path.is_dir() and not _is_bag(path)]
    return any(
        gesture_named(path.name) not in ("", own)
        or (label_of(path) in _QUIET and label_of(path) != label_of(folder))
        or (depth > 1 and _holds_labels(path, own, depth - 1))
        for path in inner
    )


def _entries(folder: Path) -> list[Path]:
    """Hidden files are the computer's, or clips that a later round replaced."""
    return sorted(path for path in folder.iterdir() if not path.name.startswith((".", "__MACOSX")))


def _is_bag(folder: Path) -> bool:
    return (folder / "metadata.yaml").is_file()


def why_no_clip(path: Path) -> str:
    if is_beside(path.name):
        return "its name is not that of a recording"
    if path.suffix.lower() in (".txt", ".log", "") and path.is_file() and _is_prose(path):
        return "it is a note, with no rows of samples"
    return ""


def _is_prose(path: Path) -> bool:
    try:
        with reading(path), closing(read_lines(path)) as runs:
            lines = next(runs).text.split("\n")
    except UserError:  # it is no text, and its reader will say what it is
        return False
    return sum(_is_row(line, path.suffix.lower()) for line in lines[:1000]) < _FEWEST_ROWS


def _is_row(line: str, suffix: str) -> bool:
    """A program's log has a time and words on each line."""
    values = re.sub(r"[^\W\d]\w* ?[:=] ?(?=[-\d])", "", line)
    digits, letters = sum(map(str.isdigit, values)), sum(map(str.isalpha, values))
    return digits > letters * (3 if suffix == ".log" else 1)
