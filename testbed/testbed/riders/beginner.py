"""A rider on their first day: late, rough, and with no idea of lining up for a doorway."""

import math
from collections.abc import Generator

from wheelchair_base.course import Course, Point
from wheelchair_base.rider.reactions import Action, Rider

LONGEST_TRY_S = 15.0
_WINKS = {"TL": "left_wink", "TR": "right_wink"}
#: A gesture that has had no answer by then is let go, and made again.
_ANSWER_S = 1.2
_RELAX_S = 0.8
_COAST_S = 0.6
_CORNER_M = 0.35


class Beginner(Rider):
    """Turns on the spot to face the next corner of the route, drives, and never reverses."""

    def __init__(self, course: Course, seed: int = 0, most_tries: int = 99) -> None:
        super().__init__(seed, timing_error=0.1)
        self.reaction_s = 0.25
        self._course, self._corners = course, list(course.route[1:])
        self._most_tries = most_tries
        #: How many tries each arming took, and the time that it last succeeded.
        self.tries: list[int] = []
        self.armed_s = math.inf

    def _ride(self) -> Action:
        yield from self._hold("rest", 2.5)
        while not (self._course.at_goal(self._pose) and self._standing):
            if not self._state.armed:
                if not (yield from self._arm()):
                    break
            elif self._state.paused:
                yield "rest"
            elif abs(self._off_rad()) > self._rng.uniform(0.1, 0.3) or self._state.blocked:
                yield from self._turn()
                yield from self._drive()
            else:
                yield from self._drive()
        self.finished = True

    @property
    def _standing(self) -> bool:
        return not (self._state.linear_mps or self._state.angular_radps)

    def _off_rad(self) -> float:
        (x_m, y_m), pose = self._corners[0], self._pose
        return math.remainder(math.atan2(y_m - pose.y_m, x_m - pose.x_m) - pose.yaw_rad, math.tau)

    def _arm(self) -> Generator[str, None, bool]:
        self.tries.append(0)
        while self.tries[-1] < self._most_tries:
            self.tries[-1] += 1
            until_s = self._now_s + LONGEST_TRY_S
            for label in self._try_arming():
                if self._state.armed:
                    self.armed_s = self._now_s
                    return True
                if self._now_s >= until_s:
                    break
                yield label
            yield from self._hold("rest", 3.0)
            if self._state.armed:  # too late to count for that try
                self.tries[-1] += 1
                self.armed_s = self._now_s
                return True
        return False

    def _try_arming(self) -> Action:
        """Wink, and wink again if the step's tone did not come."""
        if self._state.computer:  # slips took them there, and its tone told them so
            for command in ("TR", "TL", "TR"):
                yield from self._wink(command)
            yield from self._hold("rest", 2.0)
        done = 0
        while done < len(steps := self._state.arm_sequence or ("TL",)):
            yield from self._wink(steps[done])
            heard = self._state.sequence_done * (self._state.sequence == "arm")
            if heard < done or self._state.sequence == "computer":  # a wrong tone: start again
                yield from self._hold("rest", 1.5)
            done = heard
        while self._state.sequence:
            yield "rest"
        yield from self._hold("rest", 0.1)

    def _wink(self, command: str) -> Action:
        yield from self._hold(_WINKS[command], 1.0)
        yield from self._hold("rest", 1.0)

    def _turn(self) -> Action:
        """Against an obstacle, they try a little to one side or the other."""
        astray_rad = self._rng.uniform(-0.3, 0.3) * self._state.blocked
        for _ in range(4):
            wanted_rad = self._off_rad() + astray_rad
            if abs(wanted_rad) < 0.1 or not self._state.armed:
                return
            side, until_s = math.copysign(1, wanted_rad), self._now_s + _ANSWER_S
            while self._now_s < until_s:
                rate_radps = side * self._state.angular_radps
                if rate_radps > 0.05:
                    until_s = self._now_s + 0.2
                if rate_radps and side * (self._off_rad() + astray_rad) < rate_radps * _COAST_S:
                    break
                yield "left_wink" if side > 0 else "right_wink"
            yield from self._hold("rest", _RELAX_S)
            if abs(self._off_rad() + astray_rad) < self._rng.uniform(0.1, 0.3):
                return

    def _drive(self) -> Action:
        corner, until_s = self._corners[0], self._now_s + _ANSWER_S
        if self._state.momentary:
            while self._now_s < until_s and self._way_is_clear(corner):
                until_s = self._now_s + 0.2 if self._state.linear_mps else until_s
                yield "jaw"
        else:
            yield from self._drive_latched(corner)
        yield from self._hold("rest", _RELAX_S)
        if len(self._corners) > 1 and math.dist(self._pose[:2], corner) < 2 * _CORNER_M:
            del self._corners[0]

    def _drive_latched(self, corner: Point) -> Action:
        """Clench for speed, once more if it is far, and stop by the brows."""
        for _ in range(1 + (math.dist(self._pose[:2], corner) > 1.0)):
            before_mps, until_s = self._state.speed_mps, self._now_s + _ANSWER_S
            while self._state.speed_mps == before_mps and self._now_s < until_s:
                yield "jaw"
            yield from self._hold("rest", _RELAX_S)
        while self._state.speed_mps and self._way_is_clear(corner):
            yield "rest"
        if self._state.speed_mps:
            yield from self._hold("brow_double", 0.9)

    def _way_is_clear(self, corner: Point) -> bool:
        stopping_s = _COAST_S if self._state.momentary else 2 * _COAST_S
        ahead_m = math.dist(self._pose[:2], corner) - self._state.linear_mps * stopping_s
        return ahead_m > _CORNER_M / 2 and (abs(self._off_rad()) < 0.45 or self._standing)
