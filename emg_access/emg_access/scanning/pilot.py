"""The synthetic person's mind, when a clench is all that they have."""

import math
from collections.abc import Callable
from itertools import cycle

from emg_access.scanning.scanner import TOO_SOON_S
from wheelchair_base.course import Course
from wheelchair_base.rider.reactions import Action, Rider
from wheelchair_base.rider.wayfinding import Aim, plan_aims, turn_needed_rad

#: From relaxing the jaw until the chair has all but stopped, as time at its present speed.
_COAST_S = 0.45
_LONG_TURN_RAD = 0.3


class ScanPilot(Rider):
    """Stops, turns and goes. It sees the chair and hears the choices one reaction time late."""

    def __init__(
        self, course: Course, choice: Callable[[], str], seed: int = 0, laps: bool = False
    ) -> None:
        super().__init__(seed, timing_error=0.08)
        self._course, self._choice, self._laps = course, choice, laps
        #: How much longer than a clench the chair turns, as the rider has found.
        self._lag_s = 0.2

    def _listen(self) -> str:
        return self._choice()

    def _ride(self) -> Action:
        for backward in cycle((False, True)) if self._laps else (False,):
            for aim in plan_aims(self._course, backward):
                while self._to_go_m(aim) > 0.12:
                    yield from self._choose(aim)
        self.finished = True

    def _to_go_m(self, aim: Aim) -> float:
        return aim.ahead_m(self._pose) + 0.6 * aim.doorway

    def _error_rad(self, aim: Aim) -> float:
        pose = self._pose
        if aim.doorway and aim.ahead_m(pose) < 0.8:  # in the door, only hold straight
            return math.remainder(aim.heading_rad - pose.yaw_rad, math.tau)
        return turn_needed_rad(pose, aim.point, 0.0)

    def _tolerance_rad(self, aim: Aim) -> float:
        ahead_m = aim.ahead_m(self._pose)
        if aim.doorway:
            return 0.15 if ahead_m < 0.8 else 0.05
        return max(0.05, 0.1 / max(ahead_m, 0.1))

    def _choose(self, aim: Aim) -> Action:
        error_rad = self._error_rad(aim)
        if not self._state.armed:
            yield from self._wait_for("arm")
            yield from self._hold("jaw", 1.6)
        elif abs(error_rad) > self._tolerance_rad(aim):
            yield from self._wait_for("left" if error_rad > 0 else "right")
            yield from self._turn(aim, error_rad)
        else:
            yield from self._wait_for("forward")
            yield from self._go(aim)
            if self._state.blocked:
                yield from self._hold("rest", 0.8)
                yield from self._wait_for("reverse")
                yield from self._hold("jaw", 5.0)
        yield from self._hold("rest", 0.6 + self.reaction_s)

    def _wait_for(self, choice: str) -> Action:
        while self._heard != choice:
            if not self._heard:
                if not self._state.armed:
                    yield from self._hold("rest", 2.2)
                yield from self._hold("jaw", 0.4)
                yield from self._hold("rest", 0.4 + self.reaction_s)
            yield "rest"
        yield from self._hold("rest", TOO_SOON_S - 0.15)

    def _turn(self, aim: Aim, error_rad: float) -> Action:
        if abs(error_rad) < _LONG_TURN_RAD:  # over before its effect can be seen
            wanted_s, yaw_rad = 1.2 * math.sqrt(abs(error_rad)), self._pose.yaw_rad
            yield from self._hold("jaw", max(wanted_s - self._lag_s, 0.06))
            yield from self._hold("rest", 0.9)
            turned_rad = abs(math.remainder(self._pose.yaw_rad - yaw_rad, math.tau))
            self._lag_s += (1.2 * math.sqrt(turned_rad) - wanted_s) / 2
            self._lag_s = min(max(self._lag_s, 0.0), 0.4)
            return
        side = math.copysign(1, error_rad)
        yield from self._keep_on(
            lambda: side * self._error_rad(aim), lambda: side * self._state.angular_radps
        )

    def _go(self, aim: Aim) -> Action:
        # It looks again from just before a doorway.
        short_m = 1.9 if aim.doorway and self._to_go_m(aim) > 2.6 else 0.0
        yield from self._keep_on(
            lambda: self._to_go_m(aim) - short_m, lambda: self._state.linear_mps
        )

    def _keep_on(self, left: Callable[[], float], speed: Callable[[], float]) -> Action:
        """Clench until the chair will coast the rest of the way, or it does not answer."""
        give_up_s = self._now_s + 1.2
        while self._now_s < give_up_s and left() > speed() * (self.reaction_s + _COAST_S):
            give_up_s = self._now_s + 0.3 if speed() > 0.02 else give_up_s
            yield "jaw"
