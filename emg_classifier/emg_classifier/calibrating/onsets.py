"""Where the gesture is in a clip. This looks at the whole clip, so it is never used to drive."""

from typing import NamedTuple

import numpy as np

from emg_common.arrays import FloatArray

# Durations are in frames of 10 ms.
_RISE_FRAMES = 32
_LEAD_FRAMES = 50
_PAUSE_FRAMES = 40


class Span(NamedTuple):
    start: int
    end: int
    #: How far the log power rose at the start.
    contrast: float


def smooth(values: FloatArray, frames: int) -> FloatArray:
    """Return the centred moving mean along the first axis, with the ends mirrored."""
    padding = [(frames // 2 + 1, frames - 1 - frames // 2)] + [(0, 0)] * (values.ndim - 1)
    sums = np.pad(values, padding, mode="reflect").cumsum(axis=0)
    return np.asarray((sums[frames:] - sums[:-frames]) / frames)


def levels(power: FloatArray) -> FloatArray:
    """Return the log of the power over 40 ms."""
    return np.log(np.maximum(smooth(power, 4), 1e-30))


def find_span(power: FloatArray, eog: FloatArray, weights: FloatArray) -> Span:
    """Return the strongest rise of the channels with these `weights`, and how long it lasted.

    The power is 1 at rest. A deflection that comes with a rise counts for it, because on some
    montages a wink's EMG hardly shows.
    """
    level = levels(power) @ weights
    quiet = np.quantile(smooth(level, 20), 0.2)
    padded = np.concatenate([np.full(_LEAD_FRAMES, min(quiet, level[:20].mean())), level])
    sums = np.concatenate([[0], padded.cumsum()])
    at = np.arange(len(level) - _RISE_FRAMES)
    before = (sums[at + _LEAD_FRAMES] - sums[at]) / _LEAD_FRAMES
    after = (sums[at + _LEAD_FRAMES + _RISE_FRAMES] - sums[at + _LEAD_FRAMES]) / _RISE_FRAMES
    moved = abs(eog[at + _RISE_FRAMES] - eog[at]) @ weights
    score = after - np.maximum(before, quiet) + 0.4 * np.log1p(moved / (np.median(moved) + 1e-30))
    # Of several like rises, such as the bites of chewing, the first is the onset.
    first = int(np.argmax(score >= 0.8 * score.max())) if score.max() > 0 else 0
    best = first + int(score[first : first + _RISE_FRAMES].argmax())
    contrast = float(after[best] - before[best])

    tense = smooth(level, 8) > before[best] + 0.3 * contrast
    start = best + int(tense[best : best + _RISE_FRAMES].argmax())
    while start > max(0, best - _RISE_FRAMES) and tense[start - 1]:
        start -= 1
    held = np.flatnonzero(smooth(level, 16)[start:] > before[best] + 0.4 * contrast)
    pauses = np.flatnonzero(np.diff(held, append=np.inf) > _PAUSE_FRAMES)
    return Span(start, start + 1 + (int(held[pauses[0]]) if len(held) else 0), contrast)
