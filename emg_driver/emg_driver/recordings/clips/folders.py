"""Finds the recordings in a clip folder, each with its label."""

from contextlib import suppress
from pathlib import Path

from emg_common.errors import UserError
from emg_common.notices import tell
from emg_driver.recordings.base import reading
from emg_driver.recordings.clips.gesture_names import DOUBTFUL, GESTURES, gesture_named
from emg_driver.recordings.clips.survey import survey


def find_clips(folder: Path | str) -> dict[str, list[Path]]:
    """Return each label's recordings, both in sorted order.

    A folder named "Left Wink" or "left-wink" has the label "left_wink".
    """
    folder = Path(folder)
    with reading(folder):
        if folder.is_file():
            raise UserError("it is a file; a clip folder has one subfolder for each label")
        found = survey(folder)
        if not found.clips:
            raise UserError(
                "it holds no clips; a clip folder has one subfolder for each label, such as "
                "jaw/01.csv" + "".join(f". Did you mean {each}?" for each in found.deeper[:1])
            )
    return dict(sorted(found.clips.items()))


def labelled_clips(folder: Path | str, loose: bool = False) -> list[tuple[str, Path]]:
    """Return each recording with its label. With `loose`, `folder` may be one label's folder."""
    folder = Path(folder)
    own = folder.resolve()
    try:
        # Its sittings' folders are not labels.
        if loose and gesture_named(own.name) in GESTURES and (found := _as_one_label(folder)):
            return found
        return [(label, path) for label, found in find_clips(folder).items() for path in found]
    except UserError:
        if found := _as_one_label(folder) if loose else []:
            return found
        raise


def _as_one_label(folder: Path) -> list[tuple[str, Path]]:
    own = folder.resolve()
    with suppress(UserError):
        beside = labelled_clips(own.parent)
        return [(k, folder / p.relative_to(own)) for k, p in beside if p.is_relative_to(own)]
    return []


def clips_to_use(folder: Path | str, gestures: bool, loose: bool = False) -> list[tuple[str, Path]]:
    """As `labelled_clips`, and tell the user of all that is skipped.

    With `gestures`, any name of a gesture is taken for it, and a doubtful one is refused.
    """
    folder, clips = Path(folder), labelled_clips(folder, loose)
    used = {path for _, path in clips}
    for path, why in survey(folder).skipped.items():
        if path not in used:
            tell(f"{path} is skipped: {why}")
    if not gestures:
        return clips
    meant = {label: gesture_named(label) for label, _ in clips}
    for label, gesture in meant.items():
        if gesture == DOUBTFUL:
            raise UserError(
                f"{folder}: is {label!r} a gesture? If so, name its folder {', '.join(GESTURES)}; "
                f"if it must give no command, name it other_{label}"
            )
        if gesture not in ("", label):
            tell(f"{folder}: the clips of {label!r} are taken as {gesture}")
    return sorted((meant[label] or label, path) for label, path in clips)
