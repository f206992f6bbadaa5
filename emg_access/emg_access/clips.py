"""Reads a clip folder for an access method, and finds the person's rest in it."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from emg_access.method import QUIET_LABELS
from emg_classifier.profile_file import same_rate
from emg_common.arrays import FloatArray
from emg_common.errors import UserError
from emg_common.notices import tell
from emg_common.progress import progress
from emg_driver.front_end import FrontEnd
from emg_driver.recordings import ReadOptions
from emg_driver.recordings.base import reading
from emg_driver.recordings.channels import channel_key
from emg_driver.recordings.clips import Clip, clips_to_use, load_clip, tell_of_lacking

_SHORTEST_S = 0.4
_MOSTLY = 0.5


def read_clips(folder: Path | str, options: ReadOptions, gestures: bool = False) -> list[Clip]:
    """Return the clips with the channels that they share, less any that is mostly dead.

    With `gestures`, a folder named for a gesture in other words is taken for that gesture.
    """
    paths = clips_to_use(folder, gestures)
    clips = [read_clip(label, path, options) for label, path in progress(paths, "reading")]
    first = clips[0]
    shared = first.signal.channels
    for clip in clips:
        keys = set(map(channel_key, clip.signal.channels))
        shared = tuple(name for name in shared if channel_key(name) in keys)
        if not shared or not same_rate(first.signal.rate_hz, clip.signal.rate_hz):
            raise UserError(f"{clip.name} has another rate or other channels than {first.name}")
    tell_of_lacking(shared, {clip.name: clip.signal.channels for clip in clips})
    dead = np.mean([_dead(clip.only(shared).signal.samples) for clip in clips], axis=0)
    alive = [name for name, share in zip(shared, dead, strict=True) if share < _MOSTLY]
    if not alive:
        raise UserError(f"every channel in {folder} is flat or missing: check the electrodes")
    if flat := [name for name in shared if name not in alive]:
        tell(f"left out, as flat or missing in most clips: {', '.join(flat)}")
    return [clip.only(alive) for clip in clips]


def _dead(samples: FloatArray) -> FloatArray:
    """Return 1 for each channel that hardly ever changes."""
    with np.errstate(invalid="ignore"):
        return ((abs(np.diff(samples, axis=0)) > 0).mean(axis=0) < 0.05).astype(float)


def read_clip(label: str, path: Path, options: ReadOptions) -> Clip:
    clip = load_clip(label, path, options)
    signal = clip.signal
    with reading(path):
        FrontEnd(signal.rate_hz, signal.channels)  # refuses a rate that it cannot work at
        if len(signal) < _SHORTEST_S * signal.rate_hz:
            raise UserError(f"it is shorter than {_SHORTEST_S} s")
    return clip


def resting_rows(clips: Sequence[Clip], rows: Sequence[FloatArray]) -> FloatArray:
    """Return the rows of the rest clips, or with none of those the quietest rows of all."""
    quiet = [each for clip, each in zip(clips, rows, strict=True) if clip.label in QUIET_LABELS]
    if quiet:
        return np.concatenate(quiet)
    every = np.concatenate(rows)
    size = abs(every).sum(axis=1)
    return every[size <= np.quantile(size, 0.3)]
