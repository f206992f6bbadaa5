"""Clip folders: one subfolder for each label, with any number of recordings in it."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Protocol

import numpy as np

from emg_common.arrays import FloatArray
from emg_common.errors import UserError
from emg_driver.blocks import Block
from emg_driver.recordings.base import reading
from emg_driver.recordings.channels import find_columns
from emg_driver.recordings.formats import open_recording
from emg_driver.recordings.options import ReadOptions

#: What people and their computers leave beside recordings.
_OTHER_SUFFIXES = (
    *(".md", ".pdf", ".html", ".log", ".bak", ".json", ".yaml", ".yml", ".ini"),
    *(".png", ".jpg", ".jpeg", ".svg", ".mp4", ".py", ".ipynb"),
)
_OTHER_STEMS = frozenset(("readme", "license", "licence", "notes", "thumbs", "__macosx"))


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


def _load_clip(label: str, path: Path, options: ReadOptions) -> Clip:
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
