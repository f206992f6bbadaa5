"""The recordings that Review offers. A browser picks from this list, and never names a path."""

import os
from pathlib import Path

_SUFFIXES = (".csv", ".tsv", ".gz", ".edf", ".bdf", ".xdf", ".wav", ".mcap", ".db3")
_DEPTH = 2
_MOST = 200
_MOST_FOLDERS = 1000


def find_recordings(working: Path, clips: Path, playing: Path | None) -> dict[str, Path]:
    """Return paths by the name to show: the source, the working folder's, then the clips."""
    found = {f"{playing.name} (the source)": playing} if playing else {}
    for prefix, root in (("", working), ("calibration/", clips)):
        found |= {prefix + str(path.relative_to(root)): path for path in _search(root)[:_MOST]}
    return found


def _search(root: Path) -> list[Path]:
    paths: list[Path] = []
    for visited, (where, folders, files) in enumerate(os.walk(root)):
        folder = Path(where)
        folders[:] = sorted((name for name in folders if not name.startswith(".")), reverse=True)
        if "metadata.yaml" in files:  # a bag
            paths.append(folder)
        else:
            paths += [folder / n for n in sorted(files) if n.lower().endswith(_SUFFIXES)]
        if len(folder.relative_to(root).parts) >= _DEPTH:
            folders.clear()
        if len(paths) >= _MOST or visited >= _MOST_FOLDERS:
            break
    return paths
