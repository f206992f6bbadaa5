"""The synthetic person's mind: it watches the chair, and can answer only with its face."""

import math
from collections import deque
from dataclasses import replace

from wheelchair_base.course import Course, Pose
from wheelchair_base.rider.reactions import Action, Rider
from wheelchair_base.rider.turn_timing import TurnTiming
from wheelchair_base.rider.wayfinding import aims_left, plan_aims, straight_on, turn_needed_rad
from wheelchair_hmi.settings import Settings

_CAREFUL_MPS = 0.4
_SLOW_DOWN_M = 1.25  # before a doorway or the goal
_NOSE_THROUGH_M = 0.45
_TURN_STARTS_S = 0.65  # from the start of a wink until the turn is half up to speed
_STOP_STARTS_S = 0.95
_LONG_TURN_RAD = 0.45
_SPIN_RAD = 0.5


class Pilot(Rider):
    """Rides `course` from start to goal, or with `laps` there and back for ever.

    It knows the course and how the chair drives. It sees the pose and the supervisor's state one
    reaction time late, times its gestures imperfectly, and never sees the decoder.
    """

    def __init__(
        self, course: Course, seed: int = 0, laps: bool = False, settings: Settings | None = None
    ) -> None:
        super().__init__(seed, timing_error=0.04)
        self._course = course
        self._laps = laps
        self._settings = settings or Settings()
        self._route = plan_aims(course)
        self._aims = deque(self._route)
        self._freed_at_count = -1
        self._timing = TurnTiming(self._settings)

    def _ride(self) -> Action:
        yield from self._hold("rest", 1.2)
        if self._state.armed:  # set off at once, and find the line on the way
            yield from self._speed_up()
        else:
            yield from self._hold("rest", 0.8)
        backward = False
        while True:
            while not self._arrived():
                yield from self._choose()
                yield "rest"
            if not self._laps:
                self.finished = True
                return
            backward = not backward
            self._route = plan_aims(self._course, backward)
            self._aims = deque(self._route)

    def _arrived(self) -> bool:
        still = self._state.speed_mps == 0 and self._state.linear_mps == 0
        return still and self._near_goal(self._pose, self._course.goal_radius_m)

    def _near_goal(self, pose: Pose, within_m: float) -> bool:
        return len(self._aims) == 1 and math.dist(pose[:2], self._aims[0].point) < within_m

    def _choose(self) -> Action:
        """Do the one thing that matters most now."""
        state = self._state
        if not state.armed:
            yield from self._arm()
        elif state.reverse or self._should_stop():
            yield from self._stop()
        elif state.blocked and state.command_count != self._freed_at_count:
            yield from self._back_off()
        elif turn_rad := self._wanted_turn_rad():
            if state.speed_mps and abs(turn_rad) > 2.2:
                yield from self._stop()
            else:
                yield from self._turn(turn_rad)
        elif change := self._wanted_speed_change():
            yield from self._speed_up() if change > 0 else self._raise_brows()

    def _should_stop(self) -> bool:
        if len(self._aims) > 1 or not self._state.speed_mps:
            return False
        pose = self._foreseen(_STOP_STARTS_S)
        ahead_m = replace(self._aims[0], heading_rad=pose.yaw_rad).ahead_m(pose)
        return ahead_m < 0.2 and self._near_goal(pose, 1.5)

    def _foreseen(self, after_s: float) -> Pose:
        return straight_on(self._pose, self._state.linear_mps * (self.reaction_s + after_s))

    def _turn_rate_radps(self) -> float:
        return self._settings.turn_rate_radps(abs(self._state.linear_mps))

    def _radius_m(self) -> float:
        return abs(self._state.linear_mps) / self._turn_rate_radps()

    def _wanted_turn_rad(self) -> float:
        """Return the turn to start now, or 0 if the chair heads well enough."""
        pose = self._foreseen(_TURN_STARTS_S)
        while len(self._aims) > 1 and self._aims[0].done(pose, self._radius_m()):
            self._aims.popleft()
        aim = self._aims[0]
        range_m = math.dist(pose[:2], aim.point)
        if aim.doorway and aim.ahead_m(pose) < 0.35:
            return 0.0  # too late to mend: hold straight
        if len(self._aims) == 1 and self._state.speed_mps and range_m < 0.9:
            return 0.0  # keep the face free for the stop
        turn_rad = turn_needed_rad(pose, aim.point, self._radius_m())
        if self._corner_soon() and abs(turn_rad) < _LONG_TURN_RAD:
            return 0.0  # the corner will put it right
        smallest_rad = self._timing.smallest_turn_rad(self._turn_rate_radps())
        tolerance_m = 0.03 + 0.03 * max(range_m - 1, 0) if aim.doorway else 0.25
        needed = abs(turn_rad) > max(0.65 * smallest_rad, min(tolerance_m / range_m, _SPIN_RAD))
        return turn_rad if needed else 0.0

    def _wanted_speed_change(self) -> int:
        aim, state = self._aims[0], self._state
        if not state.speed_mps:
            return 0 if self._near_goal(self._pose, self._course.goal_radius_m) else 1
        room_m = aim.ahead_m(self._foreseen(0))
        careful = len(self._aims) == 1 or (aim.doorway and room_m > _NOSE_THROUGH_M)
        if careful and room_m < _SLOW_DOWN_M:
            return -1 if state.speed_mps > _CAREFUL_MPS + 0.01 else 0
        near = careful and room_m < 2 * _SLOW_DOWN_M
        wanted_mps = _CAREFUL_MPS if near else self._settings.max_speed_mps
        return int(state.speed_mps < wanted_mps - 0.01 and not self._corner_soon())

    def _corner_soon(self) -> bool:
        """Would another gesture now leave the face busy when the corner comes?"""
        aim = self._aims[0]
        return bool(aim.bend_rad) and aim.done(self._foreseen(2.0), self._radius_m())

    def _arm(self) -> Action:
        yield from self._hold("rest", 0.5)
        for label in ("left_wink", "right_wink", "left_wink"):
            yield from self._hold(label, 0.9)
            yield from self._hold("rest", 0.7)
        give_up_s = self._now_s + 4.0
        while not self._state.armed and self._now_s < give_up_s:
            yield "rest"

    def _speed_up(self) -> Action:
        """Clench until the chair answers."""
        before_mps, give_up_s = self._state.speed_mps, self._now_s + 1.5
        while self._state.speed_mps == before_mps and self._now_s < give_up_s:
            yield "jaw"
        yield from self._hold("rest", 0.6)

    def _raise_brows(self) -> Action:
        yield from self._hold("brow", 0.4)
        yield from self._hold("rest", 0.8)

    def _stop(self) -> Action:
        yield from self._hold("brow_double", 0.9)
        yield from self._hold("rest", 0.6 + self.reaction_s)

    def _turn(self, turn_rad: float) -> Action:
        label = "left_wink" if turn_rad > 0 else "right_wink"
        if abs(turn_rad) > _LONG_TURN_RAD:
            yield from self._long_turn(label, math.copysign(1, turn_rad))
        else:
            yield from self._nudge(label, abs(turn_rad))

    def _nudge(self, label: str, turn_rad: float) -> Action:
        """Wink for a time judged beforehand: it is over before its effect can be seen."""
        start, rate_radps = self._pose, self._turn_rate_radps()
        wink_s = self._timing.wink_s(turn_rad, rate_radps)
        yield from self._hold(label, wink_s)
        yield from self._settle()
        if self._state.armed and not self._state.blocked:
            self._timing.learn_nudge(wink_s, self._turned_rad(start), rate_radps)

    def _long_turn(self, label: str, side: float) -> Action:
        """Keep the eye shut until the chair will coast round to face the aim."""
        yield from self._keep_turning(label, side)
        start, rate_radps = self._pose, abs(self._state.angular_radps)
        yield from self._settle()
        if rate_radps > 0.25 and not self._state.blocked:
            self._timing.learn_coast(self._turned_rad(start) / rate_radps)

    def _turned_rad(self, since: Pose) -> float:
        return abs(math.remainder(self._pose.yaw_rad - since.yaw_rad, math.tau))

    def _keep_turning(self, label: str, side: float) -> Action:
        give_up_s = self._now_s + 1.1
        while self._now_s < give_up_s:
            rate_radps = side * self._state.angular_radps
            if rate_radps > 0.05:
                give_up_s = self._now_s + 0.3
            left_rad = turn_needed_rad(self._pose, self._aims[0].point, self._radius_m())
            if side * left_rad < rate_radps * self._timing.coast_s and abs(left_rad) < math.pi / 2:
                return
            yield label

    def _settle(self) -> Action:
        yield from self._hold("rest", 0.6)
        give_up_s = self._now_s + 1.5
        while abs(self._state.angular_radps) > 0.03 and self._now_s < give_up_s:
            yield "rest"

    def _back_off(self) -> Action:
        """Reverse away from whatever stopped the chair, to line up afresh."""
        for _ in range(5):
            if self._state.armed and not self._state.reverse:
                yield from self._hold("rest", 0.8)
                yield from self._raise_brows()
        if self._state.reverse:
            start, distance_m = self._pose, self._rng.uniform(0.3, 0.8)
            yield from self._speed_up()
            while self._state.speed_mps and math.dist(start[:2], self._pose[:2]) < distance_m:
                yield "rest"
            yield from self._stop()
        self._freed_at_count = self._state.command_count
        count = sum(aim in self._route for aim in self._aims)
        self._aims = deque(aims_left(self._route, count, self._pose))
        if self._state.blocked:  # behind as well, so try to wriggle out
            label = self._rng.choice(["left_wink", "right_wink", "jaw"])
            yield from self._hold(label, 1.5)
            yield from self._hold("rest", 1.5)
