"""Clip folders: one subfolder for each label, with any number of recordings in it."""

from contextlib import suppress
from pathlib import Path

from emg_driver.errors import UserError
from emg_driver.recordings.base import reading

#: What people and their computers leave beside recordings.
_OTHER_SUFFIXES = (
    *(".md", ".pdf", ".html", ".log", ".bak", ".json", ".yaml", ".yml", ".ini"),
    *(".png", ".jpg", ".jpeg", ".svg", ".mp4", ".py", ".ipynb"),
)
_OTHER_STEMS = frozenset(("readme", "license", "licence", "notes", "thumbs", "__macosx"))


def find_clips(folder: Path | str) -> dict[str, list[Path]]:
    """Return each label's recordings, both in sorted order.

    A folder named "Left Wink" or "left-wink" has the label "left_wink".
    """
    folder = Path(folder)
    clips: dict[str, list[Path]] = {}
    with reading(folder):
        if folder.is_file():
            raise UserError("it is a file; a clip folder has one subfolder for each label")
        subfolders = [path for path in _entries(folder) if path.is_dir()]
        for subfolder in subfolders:
            label = "_".join(subfolder.name.lower().replace("-", " ").split())
            if found := [path for path in _entries(subfolder) if _is_recording(path)]:
                clips.setdefault(label, []).extend(found)
        if not clips:
            deeper = [path for path in subfolders if any(p.is_dir() for p in _entries(path))]
            raise UserError(
                "it holds no clips; a clip folder has one subfolder for each label, "
                "such as jaw/01.csv" + (f". Did you mean {deeper[0]}?" if deeper else "")
            )
    return dict(sorted(clips.items()))


def labelled_clips(folder: Path | str, loose: bool = False) -> list[tuple[str, Path]]:
    """Return each recording with its label. With `loose`, `folder` may be one label's folder."""
    folder = Path(folder)
    try:
        return [(label, path) for label, found in find_clips(folder).items() for path in found]
    except UserError:
        own, beside = folder.resolve(), []
        with suppress(UserError):
            beside = labelled_clips(own.parent) if loose else []
        if found := [(label, folder / path.name) for label, path in beside if path.parent == own]:
            return found
        raise


def _entries(folder: Path) -> list[Path]:
    return sorted(
        path
        for path in folder.iterdir()
        if not (path.name.startswith((".", "~$")) or path.name.endswith("~"))
        and path.stem.lower() not in _OTHER_STEMS
    )


def _is_recording(path: Path) -> bool:
    if path.is_dir():
        return (path / "metadata.yaml").is_file()  # a bag
    return path.suffix.lower() not in _OTHER_SUFFIXES
