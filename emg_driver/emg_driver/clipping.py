"""Finds the stretches in which a channel keeps meeting its amplifier's limits."""

import numpy as np
from numpy.typing import NDArray

from emg_common.arrays import FloatArray

_STRETCH_S = 0.25
_SHARE_AT_LIMITS = 0.12
#: A faint signal on a coarse converter repeats its extremes too, but spans fewer steps than this.
_FEWEST_STEPS = 128


class Clipping:
    def __init__(self, rate_hz: float, channels: int) -> None:
        self._length = round(_STRETCH_S * rate_hz)
        self._pending = np.empty((0, channels))
        self._verdicts = np.zeros((1, channels), dtype=bool)

    def push(self, samples: FloatArray) -> NDArray[np.bool_]:
        """Say for each sample, or in one row for all, whether the stretch before it clipped."""
        waiting, joined = len(self._pending), np.concatenate([self._pending, samples])
        whole = len(joined) - len(joined) % self._length
        self._pending = joined[whole:]
        if not whole:
            return self._verdicts
        found = _clipped(joined[:whole].reshape(-1, self._length, joined.shape[1]))
        verdicts, self._verdicts = np.concatenate([self._verdicts, found]), found[-1:]
        return verdicts.repeat(self._length, axis=0)[waiting : len(joined)]


def _clipped(stretches: FloatArray) -> NDArray[np.bool_]:
    top, bottom = stretches.max(axis=1, keepdims=True), stretches.min(axis=1, keepdims=True)
    often = ((stretches == top) | (stretches == bottom)).mean(axis=1) >= _SHARE_AT_LIMITS
    if not often.any():
        return np.asarray(often)
    steps = np.diff(np.sort(stretches, axis=1), axis=1)
    finest = np.where(steps > 0, steps, np.inf).min(axis=1)
    return np.asarray(often & ((top - bottom)[:, 0] > _FEWEST_STEPS * finest))
