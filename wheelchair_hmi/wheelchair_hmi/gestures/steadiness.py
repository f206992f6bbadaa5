"""Tells a clench from a bite or a swallow, which is as strong but fades at once."""

from collections import deque

#: RJM must have shown for this many steps. Steadiness does the rest of the waiting.
STEADY_JAW_STEPS = 5
_MEMORY_STEPS = 20
_SLOPE_STEPS = 3
# Efforts are logarithms of power.
_MOST_FALL = 0.4
_SHARE_OF_PEAK = 0.55


class Steadiness:
    def __init__(self) -> None:
        self._efforts: deque[float] = deque(maxlen=_MEMORY_STEPS)

    def push(self, effort: float) -> None:
        self._efforts.append(effort)

    def holds(self, resting: float) -> bool:
        """A clench may begin with a peak too, but then it levels off, and high."""
        efforts = list(self._efforts)
        level = max(efforts[-1 - _SLOPE_STEPS :]) - efforts[-1] < _MOST_FALL
        return level and efforts[-1] - resting > _SHARE_OF_PEAK * (max(efforts) - resting)
