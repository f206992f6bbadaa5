"""Checks that intents keep pace with the clock."""

import math

from wheelchair_hmi.settings import Settings
from wheelchair_hmi.state import Fault, Reason

# An amplifier's clock may run this much fast or slow against ours.
_DRIFT = 0.03
_LONGEST_STEP_S = 0.25
_NEW_NORMAL_S = 3.0


class StreamWatch:
    """Compares sample time with arrival time, so it needs no clock shared with the source."""

    def __init__(self, settings: Settings) -> None:
        self._timeout_s = settings.signal_timeout_s
        self._rate = settings.replay_rate
        self._t_s: float | None = None
        self._heard_s = -math.inf
        self._usual_lag_s = 0.0
        self._late_since_s = math.inf

    def silence(self, now_s: float) -> Fault | None:
        """Return a fault if the newest intent is too old, counted from when it was due."""
        due_s = (self._t_s or 0.0) / self._rate + self._usual_lag_s
        if now_s - min(due_s, self._heard_s) <= self._timeout_s / min(self._rate, 1.0):
            return None
        if self._heard_s - due_s > self._timeout_s / 2:
            return Fault(Reason.SIGNAL_LATE, "samples are arriving late")
        return Fault(Reason.SIGNAL_LOST, "no signal is arriving")

    def arrive(self, t_s: float, now_s: float, age_s: float) -> Fault | None:
        """Note one intent. `age_s` is the time since its source stamped the samples."""
        if not math.isfinite(t_s):
            return Fault(Reason.NOT_A_NUMBER, "the sample time is not a number")
        last_t_s, self._t_s = self._t_s, t_s
        self._heard_s = now_s
        lag_s = now_s - t_s / self._rate
        if last_t_s is None:
            self._usual_lag_s = lag_s
            return None
        step_s = t_s - last_t_s
        if not 0 < step_s <= _LONGEST_STEP_S:
            self._usual_lag_s = lag_s
            return Fault(Reason.TIME_JUMP, f"the sample time jumped by {step_s:+.2f} s")

        excess_s = lag_s - self._usual_lag_s
        drift_s = _DRIFT * step_s / self._rate
        self._usual_lag_s += min(max(excess_s, -2 * drift_s), drift_s)
        if excess_s <= self._timeout_s:
            self._late_since_s = math.inf
            if excess_s >= -self._timeout_s:
                return None
            self._usual_lag_s = lag_s
            return Fault(Reason.BACKLOG, "samples came faster than they can have been taken")
        # A source that paused is late for ever. Fresh stamps show that nothing is queued.
        if abs(age_s) > self._timeout_s:
            self._late_since_s = math.inf
        else:
            self._late_since_s = min(self._late_since_s, now_s)
        if now_s - self._late_since_s > _NEW_NORMAL_S:
            self._usual_lag_s = lag_s
        return Fault(Reason.SIGNAL_LATE, f"samples are arriving {excess_s:.2f} s late")
