"""A labelled recording in memory."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from emg_common.notices import tell
from emg_driver.blocks import Block
from emg_driver.recordings.channels import channel_key, find_columns
from emg_driver.recordings.formats import open_recording
from emg_driver.recordings.options import ReadOptions


@dataclass(frozen=True, eq=False)
class Clip:
    """Every method calibrates from these."""

    label: str
    name: str
    #: All its samples, with any gaps closed.
    signal: Block
    #: The row at which each of the recording's blocks begins, and that row's own index.
    starts: tuple[tuple[int, int], ...] = ((0, 0),)

    def only(self, channels: Sequence[str]) -> "Clip":
        samples = self.signal.samples[:, find_columns(channels, self.signal.channels)]
        return replace(self, signal=replace(self.signal, channels=tuple(channels), samples=samples))

    def blocks(self) -> Iterator[Block]:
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
