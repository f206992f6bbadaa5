"""The recordings that Review offers. A browser picks from this list, and never names a path."""

import os
from pathlib import Path

from emg_driver.recordings.clips.survey import why_no_clip

_SUFFIXES = (".csv", ".tsv", ".gz", ".zip", ".edf", ".bdf", ".xdf", ".wav", ".mcap", ".db3")
#: These may as well be notes.
_TEXT_SUFFIXES = (".txt", ".log")
_DEPTH = 2
_MOST = 10_000
_MOST_FOLDERS = 2000


def find_recordings(
    working: Path, clips: Path, playing: Path | None
) -> tuple[dict[str, Path], bool]:
    """Return paths by the name to show, and whether that is all of them."""
    found, whole = {f"{playing.name} (the source)": playing} if playing else {}, True
    for prefix, root in (("", working), ("calibration/", clips)):
        paths, finished = _search(root)
        found |= {prefix + str(path.relative_to(root)): path for path in paths}
        whole &= finished
    return found, whole


def _search(root: Path) -> tuple[list[Path], bool]:
    paths: list[Path] = []
    for visited, (where, folders, files) in enumerate(os.walk(root)):
        if len(paths) >= _MOST or visited >= _MOST_FOLDERS:
            return paths, False
        folder = Path(where)
        folders[:] = sorted((name for name in folders if not name.startswith(".")), reverse=True)
        if "metadata.yaml" in files:  # a bag
            paths.append(folder)
        else:
            paths += filter(_is_recording, (folder / name for name in sorted(files)))
        if len(folder.relative_to(root).parts) >= _DEPTH:
            folders.clear()
    return paths, True


def _is_recording(path: Path) -> bool:
    suffix = path.suffix.lower()
    return suffix in _SUFFIXES or (suffix in _TEXT_SUFFIXES and not why_no_clip(path))
