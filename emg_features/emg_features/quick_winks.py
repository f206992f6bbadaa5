"""A wink that is over in a moment: one swing of the EOG, told from a blink by where it shows."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from emg_common.arrays import FloatArray
from emg_driver.history import History

INPUTS_PER_CHANNEL = 5
INPUTS_SHARED = 4

# Durations are in steps of 40 ms.
_RISE_STEPS = 10
_LONGEST_FALL_STEPS = 15
_BEFORE_STEPS = 12
#: Blinks often come in twos, so a swing is judged only after this wait.
_AFTER_STEPS = 4
_MEMORY_STEPS = _BEFORE_STEPS + _RISE_STEPS + _LONGEST_FALL_STEPS + 10
#: A swing is over, and the eye opening, once it has lost this share of its height.
_FALL = 0.4


class Swing(NamedTuple):
    #: The step at which it can be judged, counted from the finder's first.
    step: int
    #: 0 if it went the way of a left wink, and 1 if that of a right one.
    side: int
    height: float
    inputs: FloatArray


@dataclass
class _Rising:
    """A swing under way. `since` is the first step that the next one may start from."""

    since: int = -_MEMORY_STEPS
    start: int = 0
    peak: int = 0
    height: float = 0.0


class SwingFinder:
    def __init__(self, directions: FloatArray) -> None:
        """Each row of `directions` mixes the channels so that 1 is the least swing worth a look."""
        self._directions = directions
        self._eog, self._levels = History(_MEMORY_STEPS), History(_MEMORY_STEPS)
        self._sides = [_Rising() for _ in directions]
        self._steps = 0

    def push(self, eog: FloatArray, power: FloatArray) -> list[Swing]:
        """Take one row for each step, and return the swings that ended, in order."""
        eog, levels = self._eog.extend(eog), self._levels.extend(np.log(power + 0.1))
        origin = self._steps - _MEMORY_STEPS
        self._steps += len(power)
        found = []
        for side, mixed in enumerate((eog[:, None] * self._directions).sum(axis=2).T.tolist()):
            rising = self._sides[side]
            for now in range(_MEMORY_STEPS - _AFTER_STEPS, len(mixed) - _AFTER_STEPS):
                first = max(now - _RISE_STEPS, rising.since - origin)
                low = min(mixed[first : now + 1])
                if mixed[now] - low > max(rising.height, 1.0):
                    rising.start = origin + mixed.index(low, first)
                    rising.peak, rising.height = origin + now, mixed[now] - low
                if not rising.height:
                    continue
                start, peak = rising.start - origin, rising.peak - origin
                if mixed[peak] - mixed[now] > _FALL * rising.height:
                    inputs = _describe(eog, levels, start, peak, now)
                    found.append(Swing(origin + now + _AFTER_STEPS, side, rising.height, inputs))
                elif now - peak < _LONGEST_FALL_STEPS:
                    continue
                rising.since, rising.height = origin + now, 0.0
        return sorted(found, key=lambda swing: swing[:2])


def _describe(eog: FloatArray, levels: FloatArray, start: int, peak: int, now: int) -> FloatArray:
    moved = eog[start : now + 1] - eog[start]
    height = moved[peak - start]
    size = abs(height).max() + 1e-9
    before = slice(start - _BEFORE_STEPS, start + 1)
    unrest = np.ptp(eog[before], axis=0).max()
    # Rising and falling are timed from half height, since the foot of a swing is lost in noise.
    share = moved[:, abs(height).argmax()] / height[abs(height).argmax()]
    after = eog[now : now + _AFTER_STEPS + 1]
    onward = after @ height / (height @ height + 1e-9)
    inputs = [
        height / size,
        np.arcsinh(height),
        (height - moved[-1]) / size,
        levels[max(start, peak - 4) : now + 1].mean(axis=0) - levels[before].mean(axis=0),
        np.log([np.clip(share, 0, 1).sum(), now - peak]),
        (after[-1] - eog[start]) / size,
        [unrest / (unrest + size), (onward - np.minimum.accumulate(onward)).max()],
    ]
    return np.concatenate(inputs)
