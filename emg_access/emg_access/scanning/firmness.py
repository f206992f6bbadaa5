"""Tells a deliberate hold of the switch from noise that keeps it closed."""

import math
import statistics
from collections import deque
from dataclasses import replace

from emg_access.listener import Reading
from wheelchair_hmi.intent import Signal

_REST_STEPS = 100
#: A firm hold stays above the threshold, and this many times above the recent rest.
_CONTRAST = 3.0
_WEAK_S = 0.2
_STUCK_S = 1.0
_STUCK = "the switch does not open: relax, or reseat the band"


class Firmness:
    """A switch opens only near its calibrated rest, which a noisy electrode may never reach."""

    def __init__(self) -> None:
        self._rest: deque[float] = deque(maxlen=_REST_STEPS)
        self._least = 1.0
        self._firm_s = -math.inf
        self._closed = False

    def judge(self, reading: Reading) -> Reading:
        """Return the reading, as let go from when its hold fades. Only a new press holds again."""
        began, self._closed = reading.active and not self._closed, reading.active
        if not reading.active:
            if reading.signal == Signal.GOOD:
                self._rest.append(reading.level)
            return reading
        if began:
            self._least = max(1.0, _CONTRAST * statistics.median(self._rest or [0.0]))
            self._firm_s = reading.t_s
        weak_s = reading.t_s - self._firm_s
        if weak_s > _STUCK_S and reading.signal == Signal.GOOD:
            return replace(reading, active=False, signal=Signal.DOUBTFUL, problem=_STUCK)
        if weak_s > _WEAK_S:
            return replace(reading, active=False)
        if not 0 < reading.level < self._least:  # 0 is a switch that gives no level
            self._firm_s = reading.t_s
        return reading
