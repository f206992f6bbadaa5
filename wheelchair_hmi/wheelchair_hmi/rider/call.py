"""The call for help. It lasts until someone answers it."""

from wheelchair_hmi.state import Reason

#: A signal that is good for less than this is of no use to the rider, and has not come back.
_BACK_S = 2.0


class Call:
    def __init__(self, after_s: float) -> None:
        #: Why the chair is calling, or "".
        self.reason = ""
        self._after_s = after_s
        self._good_s = self._lost_s = 0.0
        #: Each loss calls once, and a headband that was never put on does not call.
        self._watching = False

    def watch(self, signal_good: bool, dt_s: float) -> None:
        self._good_s = self._good_s + dt_s if signal_good else 0.0
        if self._good_s >= _BACK_S:
            self._lost_s, self._watching = 0.0, bool(self._after_s)
        elif self._watching:
            self._lost_s += dt_s
            if self._lost_s >= self._after_s and not signal_good:
                self.reason, self._watching = self.reason or Reason.SIGNAL_LOST, False
