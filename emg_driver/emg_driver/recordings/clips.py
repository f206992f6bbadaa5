"""Clip folders: one subfolder for each label, with any number of recordings in it."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Protocol

import numpy as np

from emg_common.arrays import FloatArray
from emg_common.errors import UserError
from emg_common.notices import tell
from emg_driver.blocks import Block
from emg_driver.recordings.base import reading
from emg_driver.recordings.channels import channel_key, find_columns
from emg_driver.recordings.clip_survey import survey
from emg_driver.recordings.formats import open_recording
from emg_driver.recordings.gesture_names import DOUBTFUL, GESTURES, gesture_named
from emg_driver.recordings.options import ReadOptions


class _Measurement(Protocol):
    def _rows(self, signal: Block) -> FloatArray: ...


@dataclass(frozen=True, eq=False)
class Clip:
    """A labelled recording in memory. Every method calibrates from these."""

    label: str
    name: str
    #: All its samples, with any gaps closed.
    signal: Block
    #: The row at which each of the recording's blocks begins, and that row's own index.
    starts: tuple[tuple[int, int], ...] = ((0, 0),)

    def only(self, channels: Sequence[str]) -> "Clip":
        samples = self.signal.samples[:, find_columns(channels, self.signal.channels)]
        return replace(self, signal=replace(self.signal, channels=tuple(channels), samples=samples))

    def rows(self, design: _Measurement) -> FloatArray:
        """Return its measurements at every step, as a fresh listener would take them."""
        return design._rows(self.signal)

    def _blocks(self) -> Iterator[Block]:
        """Yield the samples as they were recorded, with their gaps."""
        ends = [row for row, _ in self.starts[1:]] + [len(self.signal)]
        for (row, index), end in zip(self.starts, ends, strict=False):
            yield replace(self.signal.cut(row, end), first_index=index)


def load_clip(label: str, path: Path, options: ReadOptions) -> Clip:
    recording = open_recording(path, options)
    parts, starts, rows = [np.empty((0, len(recording.channels)))], [], 0
    for block in recording.blocks():
        parts.append(block.samples)
        starts.append((rows, block.first_index))
        rows += len(block)
    signal = Block(recording.rate_hz, recording.channels, 0, np.concatenate(parts))
    return Clip(label, str(path), signal, tuple(starts))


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


def tell_of_lacking(kept: Sequence[str], channels: Mapping[str, Sequence[str]]) -> dict[str, str]:
    """Take each clip's channels. Return why each of those that were not `kept` is left out."""
    reasons = {}
    for name in dict.fromkeys(name for names in channels.values() for name in names):
        key = channel_key(name)
        if key not in map(channel_key, kept):
            lacking = [
                clip for clip, names in channels.items() if key not in map(channel_key, names)
            ]
            more = f" and {len(lacking) - 1} more clips" * (len(lacking) > 1)
            reasons[name] = f"is missing from {''.join(lacking[:1]) or 'some clips'}{more}"
            tell(f"{name} is left out of every clip, as it {reasons[name]}")
    return reasons
