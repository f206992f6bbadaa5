"""Labelled recordings in memory, for calibration."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from emg_access.meter import Design, Meter
from emg_access.method import QUIET_LABELS
from emg_classifier.profile_file import same_rate
from emg_driver.blocks import Block, FloatArray
from emg_driver.errors import UserError
from emg_driver.front_end import FrontEnd
from emg_driver.progress import progress
from emg_driver.recordings import ReadOptions, open_recording
from emg_driver.recordings.base import reading
from emg_driver.recordings.channels import channel_key, find_columns
from emg_driver.recordings.clips import labelled_clips

_SHORTEST_S = 0.4
_CHUNK = 8192
_MOSTLY = 0.5


@dataclass(frozen=True, eq=False)
class Clip:
    label: str
    name: str
    signal: Block

    def rows(self, design: Design) -> FloatArray:
        """Return its measurements at every step, as a fresh listener would take them."""
        samples = self.signal.samples
        meter = Meter(design, self.signal.rate_hz, samples.shape[1])
        parts = [meter.push(samples[at : at + _CHUNK])[1] for at in range(0, len(samples), _CHUNK)]
        return np.concatenate([part for part in parts if len(part)])

    def only(self, channels: Sequence[str]) -> "Clip":
        samples = self.signal.samples[:, find_columns(channels, self.signal.channels)]
        return replace(self, signal=replace(self.signal, channels=tuple(channels), samples=samples))


def read_clips(folder: Path | str, options: ReadOptions) -> list[Clip]:
    """Return the clips with the channels that they share, less any that is mostly dead."""
    paths = labelled_clips(folder)
    clips = [read_clip(label, path, options) for label, path in progress(paths, "reading")]
    first = clips[0]
    shared = first.signal.channels
    for clip in clips:
        keys = set(map(channel_key, clip.signal.channels))
        shared = tuple(name for name in shared if channel_key(name) in keys)
        if not shared or not same_rate(first.signal.rate_hz, clip.signal.rate_hz):
            raise UserError(f"{clip.name} has another rate or other channels than {first.name}")
    dead = np.mean([_dead(clip.only(shared).signal.samples) for clip in clips], axis=0)
    alive = [name for name, share in zip(shared, dead, strict=True) if share < _MOSTLY]
    if not alive:
        raise UserError(f"every channel in {folder} is flat or missing: check the electrodes")
    return [clip.only(alive) for clip in clips]


def _dead(samples: FloatArray) -> FloatArray:
    """Return 1 for each channel that hardly ever changes."""
    with np.errstate(invalid="ignore"):
        return ((abs(np.diff(samples, axis=0)) > 0).mean(axis=0) < 0.05).astype(float)


def read_clip(label: str, path: Path, options: ReadOptions) -> Clip:
    recording = open_recording(path, options)
    parts = [block.samples for block in recording.blocks()]
    with reading(path):
        FrontEnd(recording.rate_hz, recording.channels)  # refuses a rate that it cannot work at
        if sum(map(len, parts)) < _SHORTEST_S * recording.rate_hz:
            raise UserError(f"it is shorter than {_SHORTEST_S} s")
    signal = Block(recording.rate_hz, recording.channels, 0, np.concatenate(parts))
    return Clip(label, str(path), signal)


def resting_rows(clips: Sequence[Clip], rows: Sequence[FloatArray]) -> FloatArray:
    """Return the rows of the rest clips, or with none of those the quietest rows of all."""
    quiet = [each for clip, each in zip(clips, rows, strict=True) if clip.label in QUIET_LABELS]
    if quiet:
        return np.concatenate(quiet)
    every = np.concatenate(rows)
    size = abs(every).sum(axis=1)
    return every[size <= np.quantile(size, 0.3)]
