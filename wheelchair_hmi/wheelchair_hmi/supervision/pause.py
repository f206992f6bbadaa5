"""How long an armed chair waits for trouble to pass, and how often."""

import math
from collections import deque

from wheelchair_hmi.state import CALM_S, Fault

_TOO_MANY = 8
_WITHIN_S = 60.0


class Pause:
    def __init__(self, limit_s: float) -> None:
        self._limit_s = limit_s
        #: The first trouble of the pause under way, as it explains those that follow.
        self.cause: Fault | None = None
        self.count = 0
        self._bouts_s: deque[float] = deque(maxlen=_TOO_MANY)
        self._troubled_s = -math.inf

    def endure(self, trouble: Fault, since_s: float, now_s: float) -> Fault | None:
        """Begin a pause, or go on with it. Return what to disarm for, if it is too much."""
        if not self.cause or since_s - self._troubled_s >= CALM_S:
            self._bouts_s.append(since_s)
        self._troubled_s = now_s
        if now_s - self._bouts_s[-1] >= self._limit_s:
            return trouble
        if len(self._bouts_s) == _TOO_MANY and now_s - self._bouts_s[0] < _WITHIN_S:
            return Fault(trouble.reason, f"{trouble.detail}, and the chair kept having to pause")
        self.count += not self.cause
        self.cause = self.cause or trouble
        return None

    def end(self) -> None:
        self.cause = None

    def forget(self) -> None:
        """Start afresh, for the next time that the chair is armed."""
        self.end()
        self._bouts_s.clear()
