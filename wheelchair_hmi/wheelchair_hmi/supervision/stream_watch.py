"""Checks that intents keep pace with the clock."""

import math

from wheelchair_hmi.settings import Settings
from wheelchair_hmi.state import Fault, Reason

# An amplifier's clock may run this much fast or slow against ours.
_DRIFT = 0.03
# A lost packet that nothing marks leaves a hole between arrivals, and sample time short for good.
_HOLE_S = 0.07
_AFTER_HOLE_S = 2.0
_UNMARKED_LOSS = 0.1
# Two computers' clocks part this fast at worst.
_STAMP_DRIFT = 2e-4
_STAMP_SETTLING = 0.25
# No queue ages this much in one step: a clock was set, or a bag has taken over.
_ANOTHER_CLOCK_S = 600.0
# The next intent is due a step later. A little less is allowed, as its time-out takes time too.
_NEXT_STEP_S = 0.03
_LONGEST_STEP_S = 0.15
_NEW_NORMAL_S = 3.0
_NO_SIGNAL = Fault(Reason.SIGNAL_LOST, "no signal is arriving from the headband")
_NONE_YET = Fault(Reason.SIGNAL_LOST, "no signal is arriving")
_LATE = Fault(Reason.SIGNAL_LATE, "the headband's signal is arriving late")


class StreamWatch:
    """Compares changes, never two clocks, so it needs no clock shared with the source."""

    def __init__(self, settings: Settings) -> None:
        #: The node at which the signal stops, if one is known. It explains a silence.
        self.culprit: Fault | None = None
        self._timeout_s = settings.signal_timeout_s
        self._rate = settings.replay_rate
        self._t_s: float | None = None
        self._heard_s = self._hole_s = -math.inf
        self._usual_lag_s = self._usual_age_s = self._age_s = 0.0
        self._late_since_s = math.inf

    @property
    def _due_s(self) -> float:
        """When the newest intent should have come."""
        return (self._t_s or 0.0) / self._rate + self._usual_lag_s

    @property
    def deadline_s(self) -> float:
        """When the stream will have been silent, or its next intent overdue, for too long."""
        next_s = self._due_s + _NEXT_STEP_S / self._rate
        return min(next_s, self._heard_s) + self._timeout_s / min(self._rate, 1.0)

    def silence(self, now_s: float) -> Fault | None:
        """Return a fault if the newest intent is too old."""
        if now_s <= self.deadline_s:
            return None
        if self._t_s is None:
            return _NONE_YET
        if self._heard_s - self._due_s > self._timeout_s / 2:
            return _LATE
        return self.culprit or _NO_SIGNAL

    def arrive(self, t_s: float, now_s: float, age_s: float, live: bool = True) -> Fault | None:
        """Note one intent. `age_s` is the time since its source stamped the samples."""
        if not math.isfinite(t_s):
            return Fault(Reason.NOT_A_NUMBER, "the sample time is not a number")
        last_t_s, self._t_s = self._t_s, t_s
        waited_s, self._heard_s = now_s - self._heard_s, now_s
        lag_s = now_s - t_s / self._rate
        if last_t_s is None:
            self._usual_lag_s, self._usual_age_s = lag_s, age_s
            return None
        step_s, excess_s = t_s - last_t_s, lag_s - self._usual_lag_s
        gap = step_s > _LONGEST_STEP_S
        # In a gap the clock ran on too. In a jump it did not.
        if step_s <= 0 or (gap and excess_s < -self._timeout_s):
            self._usual_lag_s, self._usual_age_s = lag_s, age_s
            return Fault(Reason.TIME_JUMP, f"the sample time jumped by {step_s:+.2f} s")
        if gap:
            return Fault(Reason.SIGNAL_LOST, f"the headband's link lost {step_s:.1f} s of signal")
        if excess_s < -self._timeout_s:
            self._usual_lag_s = lag_s
            return Fault(Reason.BACKLOG, "samples came faster than they can have been taken")
        # A replay's stamps say nothing of the present.
        stale_s = self._staleness_s(age_s, step_s) if live and self._rate == 1 else 0.0
        self._follow(excess_s, waited_s, now_s, fresh=abs(age_s) <= self._timeout_s)
        return _LATE if max(excess_s, stale_s) > self._timeout_s else None

    def _staleness_s(self, age_s: float, step_s: float) -> float:
        """Return how much older the stamps are than they have been, however slowly they aged."""
        if abs(age_s - self._age_s) > _ANOTHER_CLOCK_S:
            self._usual_age_s = age_s
        self._age_s, excess_s = age_s, age_s - self._usual_age_s
        self._usual_age_s += min(max(excess_s, -_STAMP_SETTLING * step_s), _STAMP_DRIFT * step_s)
        return excess_s

    def _follow(self, excess_s: float, waited_s: float, now_s: float, fresh: bool) -> None:
        """Let the usual lag follow the amplifier's clock, and losses that nothing marked."""
        share = _UNMARKED_LOSS if now_s - self._hole_s < _AFTER_HOLE_S else _DRIFT
        if waited_s > _HOLE_S:
            self._hole_s = now_s
        span_s = min(waited_s, _LONGEST_STEP_S)
        change_s = min(max(excess_s, -2 * share * span_s), share * span_s)
        # A source that paused is late for ever. Fresh stamps show that nothing is queued.
        if excess_s <= self._timeout_s or not fresh:
            self._late_since_s = math.inf
        elif now_s - self._late_since_s > _NEW_NORMAL_S:
            change_s = excess_s
        else:
            self._late_since_s = min(self._late_since_s, now_s)
        self._usual_lag_s += change_s
