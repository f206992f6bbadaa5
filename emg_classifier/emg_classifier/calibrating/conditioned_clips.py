"""Clips after the front end. Their raw samples are not kept."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any

import numpy as np

from emg_classifier.profile_file import same_rate
from emg_common.errors import UserError
from emg_driver.blocks import Block
from emg_driver.front_end import Conditioned, FrontEnd
from emg_driver.recordings import ReadOptions
from emg_driver.recordings.base import reading
from emg_driver.recordings.clips import clips_to_use, load_clip

_ARRAYS = [f.name for f in fields(Conditioned) if f.name not in ("channels", "first_index")]
_SHORTEST_FRAMES = 50


@dataclass(frozen=True, eq=False)
class ConditionedClip:
    label: str
    name: str
    rate_hz: float
    frames: Conditioned


def make_clip(label: str, name: str, blocks: Iterable[Block]) -> ConditionedClip:
    """Condition `blocks`, and close any gaps between them."""
    front_end, parts = None, []
    for block in blocks:
        front_end = front_end or FrontEnd(block.rate_hz, block.channels)
        parts.append(front_end.push(block))
    if front_end is None or sum(map(len, parts)) < _SHORTEST_FRAMES:
        raise UserError("it is shorter than half a second")
    arrays: dict[str, Any] = {
        key: np.concatenate([getattr(part, key) for part in parts]) for key in _ARRAYS
    }
    return ConditionedClip(
        label, name, front_end.rate_hz, replace(parts[0], first_index=0, **arrays)
    )


def read_clip(label: str, path: Path, options: ReadOptions) -> ConditionedClip:
    clip = load_clip(label, path, options)
    with reading(path):
        return make_clip(label, clip.name, clip.blocks())


def read_clips(
    folder: Path | str, options: ReadOptions, on_progress: Callable[[float], None]
) -> list[ConditionedClip]:
    paths = clips_to_use(folder, gestures=True)
    clips = []
    for label, path in paths:
        clips.append(read_clip(label, path, options))
        on_progress(len(clips) / len(paths))
    return clips


def common_montage(clips: list[ConditionedClip]) -> tuple[float, tuple[str, ...]]:
    """Return the usual rate, and the channels that every clip has."""
    usual = sorted(clips, key=lambda clip: clip.rate_hz)[len(clips) // 2]
    channels = usual.frames.channels
    for clip in clips:
        if not same_rate(usual.rate_hz, clip.rate_hz):
            raise UserError(
                f"{clip.name} was recorded at {clip.rate_hz:.0f} Hz, "
                f"and {usual.name} at {usual.rate_hz:.0f} Hz"
            )
        channels = tuple(name for name in channels if name in clip.frames.channels)
        if not channels:
            raise UserError(
                f"{clip.name} is from another montage: it has {', '.join(clip.frames.channels)}, "
                f"and {usual.name} has {', '.join(usual.frames.channels)}"
            )
    return round(usual.rate_hz, 2), channels
