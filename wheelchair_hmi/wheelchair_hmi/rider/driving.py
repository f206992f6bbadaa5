"""The drive state: turns an armed rider's commands into a wanted velocity."""

import math

from wheelchair_hmi.intent import Command, Intent, Signal
from wheelchair_hmi.rider.reach import Reach
from wheelchair_hmi.settings import Settings

_HOLDS = (Command.SU, Command.RV, Command.TL, Command.TR)
_TURN_SIGN: dict[str, float] = {Command.TL: 1.0, Command.TR: -1.0}
# Good moments amid a poor signal do little to help.
_LONGEST_DOUBT_S = 1.0
_MOST_DOUBT_S = 1.1
_DOUBT_FADES = 0.25
_LONGEST_STEP_S = 0.1
# Any one raise may be a frown, so reverse takes two. Two that were meant as a stop are quicker.
_PAUSE_BEFORE_REVERSE_S = 1.5
_OFFER_LASTS_S = 5.0
_REVERSE_LAPSES_S = 10.0
# A rider with no SD selects reverse by pushing on against an obstacle, and forward by resting.
_PUSH_S = 2.0
_REST_FOR_FORWARD_S = 3.0


class Driving:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self.momentary = settings.momentary
        self.reverse = False
        #: One more raise would change the direction.
        self.offers_reverse = False
        self.last_command = ""
        self.command_count = 0
        #: Why motion ended without a command, until the next one.
        self.lapsed = ""
        #: The speed that the rider has chosen as their top, or 0 if there is no choice.
        self._pace_mps = 0.0
        self._reach = Reach(settings)
        self._latched_mps = self._doubt_s = self._t_s = 0.0
        self._hold = ""
        self._command_s = self._wanted_s = self._moved_s = -math.inf
        self._push_s, self._reverse_lasts_s = math.inf, _REVERSE_LAPSES_S
        self._has_a_way_back = True

    @property
    def speed_mps(self) -> float:
        """The latched speed, negative in reverse."""
        return 0.0 - self._latched_mps if self.reverse else self._latched_mps

    @property
    def in_doubt(self) -> bool:
        """The signal has been so poor that a stop might not be heard."""
        return self._doubt_s > _LONGEST_DOUBT_S

    def release(self) -> None:
        """Forget all motion, so that only a new command moves the chair."""
        self._latched_mps, self._hold = 0.0, ""

    def reset(self) -> None:
        self.release()
        self.reverse = self.offers_reverse = False
        self.lapsed, self._push_s = "", math.inf

    def begin(self, now_s: float, pace_mps: float) -> None:
        self._doubt_s, self._pace_mps = 0.0, pace_mps
        self._reach.armed(now_s)

    def toggle_reverse(self, now_s: float) -> None:
        self.release()
        self.reverse = not self.reverse
        self._wanted_s, self._reverse_lasts_s = now_s, _REVERSE_LAPSES_S

    def push(self, intent: Intent, now_s: float, standing: bool, blocked: bool) -> None:
        self.momentary = self._settings.momentary or Command.ST not in intent.available
        if self.momentary and self._latched_mps:  # the stop can no longer be counted on
            self.release()
            self.lapsed = "doubt"
        self._has_a_way_back = Command.SD in intent.available or Command.RV in intent.available
        good = self._trusts(intent)
        if intent.held != self._hold or not good:
            self._hold = ""
        if intent.command not in ("", Command.SD) or now_s - self._command_s > _OFFER_LASTS_S:
            self.offers_reverse = False
        if self._obey(intent, now_s, good, standing):
            self.last_command, self._command_s, self.lapsed = intent.command, now_s, ""
            self.command_count += 1
        if intent.held:
            self._reach.holding(now_s)
        self._push_on(intent, now_s, blocked)

    def _push_on(self, intent: Intent, now_s: float, blocked: bool) -> None:
        """Turn the direction round for a new clench that is held against an obstacle."""
        if intent.held and not self._has_a_way_back:
            self._wanted_s = now_s  # only a face at rest lets reverse lapse
        if self._has_a_way_back or intent.held != Command.SU or intent.signal != Signal.GOOD:
            self._push_s = math.inf
        elif intent.command:
            self._push_s = now_s if blocked else math.inf
        elif now_s - self._push_s >= _PUSH_S:
            self._push_s = math.inf
            if blocked:
                self.toggle_reverse(now_s)

    def wanted(self, now_s: float, actual_mps: float, actual_radps: float) -> tuple[float, float]:
        """Return the linear and angular velocity that the rider asks for."""
        settings = self._settings
        self._lapse(now_s, abs(actual_mps), abs(actual_radps))
        linear_mps = self.speed_mps
        if self.momentary and self._hold in (Command.SU, Command.RV):
            backward = self.reverse or self._hold == Command.RV
            linear_mps = min(self._pace_mps or settings.momentary_speed_mps, self.top_mps(backward))
            linear_mps = min(linear_mps, self._reach.top_mps(now_s)) * (-1 if backward else 1)
        turn_radps = settings.turn_rate_radps(max(abs(linear_mps), abs(actual_mps)))
        if linear_mps < 0 and not self._has_a_way_back:
            self._reverse_lasts_s = _REST_FOR_FORWARD_S
        if linear_mps or self._hold:
            self._wanted_s = now_s
        elif now_s - self._wanted_s > self._reverse_lasts_s:
            self.reverse = False
        return linear_mps, _TURN_SIGN.get(self._hold, 0.0) * turn_radps

    def _trusts(self, intent: Intent) -> bool:
        step_s, self._t_s = min(abs(intent.t_s - self._t_s), _LONGEST_STEP_S), intent.t_s
        good = intent.signal == Signal.GOOD
        self._doubt_s += -_DOUBT_FADES * step_s if good else step_s
        self._doubt_s = min(max(self._doubt_s, 0.0), _MOST_DOUBT_S)
        return good and not self.in_doubt

    def _obey(self, intent: Intent, now_s: float, good: bool, standing: bool) -> bool:
        command = intent.command
        if command == Command.ST:
            self.reset()
        elif command == Command.SD:
            self._slow_down(now_s, may_reverse=standing and good)
        elif good and command in _HOLDS:
            self._reach.grant(now_s, rolling=bool(self._latched_mps))
            self._hold = command if intent.held == command else ""
            if command == Command.SU and not self.momentary:
                latched_mps = self._latched_mps + self._settings.speed_step_mps
                self._latched_mps = min(latched_mps, self.top_mps(self.reverse))
        else:
            return False
        return True

    def _lapse(self, now_s: float, speed_mps: float, rate_radps: float) -> None:
        """End the motion that has gone on for too long, or too far."""
        dt_s, self._moved_s = min(now_s - self._moved_s, _LONGEST_STEP_S), now_s
        turning = self._hold in _TURN_SIGN
        if not (self._latched_mps or self._hold):
            return
        if turning and not self._reach.turn(rate_radps, dt_s):
            self._hold, self.lapsed = "", "turn"
        if now_s - self._command_s > self._settings.latch_timeout_s:
            self.lapsed = "time"
        elif self.in_doubt:
            self.lapsed = "doubt"
        elif not self._reach.travel(speed_mps, dt_s, held=self.momentary and bool(self._hold)):
            self.lapsed = "distance"
        else:
            return
        self.release()

    def _slow_down(self, now_s: float, may_reverse: bool) -> None:
        if self._latched_mps:
            slower_mps = self._latched_mps - self._settings.speed_step_mps
            self._latched_mps = slower_mps if slower_mps > 1e-6 else 0.0
            return
        self.release()
        deliberate = may_reverse and now_s - self._command_s > _PAUSE_BEFORE_REVERSE_S
        if deliberate and self.offers_reverse:
            self.toggle_reverse(now_s)
        self.offers_reverse = deliberate and not self.offers_reverse

    def top_mps(self, backward: bool) -> float:
        settings = self._settings
        top_mps = self._pace_mps or settings.max_speed_mps
        return min(top_mps, settings.reverse_speed_mps if backward else math.inf)
