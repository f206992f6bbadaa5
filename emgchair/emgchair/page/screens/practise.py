"""Practise: the simulator's courses, the clock, the scores, and who works the synthetic face."""

import asyncio
import time
from collections import deque
from functools import lru_cache
from typing import TypedDict

from emg_common.errors import UserError
from emgchair.page.desk import Desk, Viewer
from emgchair.page.face_keys import FaceKeys
from emgchair.page.screen import Screen, open_order, order
from wheelchair_base.course import COURSES, Point, Pose, find_course
from wheelchair_base.odometry import pose_of
from wheelchair_base.sim.truth import poses_of
from wheelchair_hmi.intent import GESTURES

_ARM_TRIES, _ARM_PAUSE_S = 60, 0.25  # Gazebo takes seconds to change its course
_KEPT_RUNS = 5


class Layout(TypedDict):
    walls: list[list[Point]]
    route: tuple[Point, ...]
    goal_radius_m: float


class Run(TypedDict):
    course: str
    time_s: float
    bumps: int


class Practice(Run):
    #: Of a course that is not among the constants.
    layout: Layout | None
    pose: Pose
    people: list[Pose]
    distance_m: float
    finished: bool
    runs: list[Run]
    piloted: bool


class Part(TypedDict):
    practice: Practice | None
    synthetic: bool


@lru_cache(maxsize=8)
def _layout(name: str) -> Layout:
    course = find_course(name)
    walls = [wall.corners for wall in course.walls]
    return Layout(walls=walls, route=course.route, goal_radius_m=course.goal_radius_m)


class Stopwatch:
    """Runs from the chair's first movement to the goal."""

    def __init__(self) -> None:
        self.time_s = 0.0
        self.finished = False
        self.runs: deque[Run] = deque(maxlen=_KEPT_RUNS)
        self._start_s: float | None = None
        self._course, self._distance_m = "", 0.0

    def push(self, t_s: float, course: str, distance_m: float, bumps: int, at_goal: bool) -> None:
        if course != self._course or distance_m < self._distance_m:
            self.time_s, self.finished, self._start_s = 0.0, False, None
        self._course, self._distance_m = course, distance_m
        if self.finished or not distance_m:
            return
        self._start_s = t_s if self._start_s is None else self._start_s
        self.time_s = t_s - self._start_s
        if at_goal:
            self.finished = True
            self.runs.appendleft(Run(course=course, time_s=self.time_s, bumps=bumps))


class Practise(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._watch, self._keys = Stopwatch(), FaceKeys(desk.client.make_face)

    def update(self) -> None:
        while self.client.scores:
            score = self.client.scores.popleft()
            t_s = score.header.stamp.sec + score.header.stamp.nanosec / 1e9
            self._watch.push(t_s, score.course, score.distance_m, score.collisions, score.at_goal)
        self._keys.update(time.monotonic())

    def on_stop(self) -> None:
        self._keys.forget(time.monotonic())

    def constants(self) -> dict[str, dict[str, Layout]]:
        return {"courses": {name: _layout(name) for name in (*COURSES, "home")}}

    def snapshot(self, viewer: Viewer) -> Part:
        return Part(practice=self._practice(), synthetic=self.client.synthetic)

    @open_order
    async def hold_face(self, label: str) -> None:
        """Take the face from the pilot. It relaxes unless this is repeated."""
        if label in ("rest", *GESTURES) and not self.client.hold:
            await self.desk.dismiss_pilot()
            self._keys.hold(label, time.monotonic(), exact=self.client.face_works_a_contact)

    @order
    async def take_over(self) -> None:
        await self.desk.dismiss_pilot()

    @order
    async def restart(self, course: str, piloted: bool, seen_s: object = None) -> None:
        """Put the chair at the start. A pilot's chair is armed too, unless Stop comes first."""
        if piloted:
            self.desk.refuse_if_late(seen_s)
        self.desk.refuse_if_held()
        stopped_s = self.desk.stopped_s
        await self.client.set_on("simulator", course=find_course(course).name)
        if not self.client.has("pilot"):
            return
        await self.client.set_on("pilot", course=course, enabled=piloted)
        self.desk.piloted = piloted
        for tries_left in reversed(range(_ARM_TRIES if piloted else 0)):
            await asyncio.sleep(_ARM_PAUSE_S)
            if stopped_s != self.desk.stopped_s:
                return
            try:
                return await self.client.arm()
            except UserError:
                if not tries_left:
                    raise

    @order
    async def adjust(self, sensitivity: dict[str, float]) -> None:
        """Save a copy of the profile with other sensitivities, and use it."""
        if (profile := self.desk.profile) is None:
            raise UserError("there is no profile yet; calibrate first")
        await self.desk.replace_profile(profile.adjusted(sensitivity))

    def _practice(self) -> Practice | None:
        score, odometry, truth = map(self.client.latest, ("sim/status", "odom", "sim/truth"))
        if score is None or odometry is None:
            return None
        pose, *people = poses_of(truth) if truth else [pose_of(odometry)]
        return Practice(
            course=score.course,
            layout=_layout(score.course) if ":" in score.course else None,
            pose=pose,
            people=people,
            distance_m=score.distance_m,
            bumps=score.collisions,
            time_s=self._watch.time_s,
            finished=self._watch.finished,
            runs=list(self._watch.runs),
            piloted=self.desk.piloted and self.client.has("pilot"),
        )
