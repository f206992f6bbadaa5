"""Practice in a simulator: the clock, the scores, and who works the synthetic face."""

import asyncio
import time
from collections import deque
from functools import lru_cache
from typing import Any

from emg_common.errors import UserError
from emgchair.page.client import ChairClient
from emgchair.page.face_keys import FaceKeys
from wheelchair_base.course import find_course
from wheelchair_base.odometry import pose_of
from wheelchair_base.sim.truth import poses_of

_ARM_TRIES, _ARM_PAUSE_S = 60, 0.25  # Gazebo takes seconds to change its course
_KEPT_RUNS = 5


@lru_cache(maxsize=8)
def describe_course(name: str) -> dict[str, Any]:
    course = find_course(name)
    return {
        "description": course.description,
        "walls": [wall.corners for wall in course.walls],
        "route": course.route,
        "goal_radius_m": course.goal_radius_m,
    }


class Stopwatch:
    """Runs from the chair's first movement to the goal."""

    def __init__(self) -> None:
        self.time_s = 0.0
        self.finished = False
        self.runs: deque[dict[str, Any]] = deque(maxlen=_KEPT_RUNS)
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
            self.runs.appendleft({"course": course, "time_s": self.time_s, "bumps": bumps})


class Practice:
    def __init__(self, client: ChairClient) -> None:
        self._client = client
        self._stopwatch = Stopwatch()
        self._piloted = True
        self._keys = FaceKeys(client.make_face)
        self._stops = 0

    def update(self) -> None:
        while self._client.scores:
            score = self._client.scores.popleft()
            t_s = score.header.stamp.sec + score.header.stamp.nanosec / 1e9
            self._stopwatch.push(
                t_s, score.course, score.distance_m, score.collisions, score.at_goal
            )
        self._keys.update(time.monotonic())

    async def hold_face(self, label: str) -> None:
        """Take the face from the pilot. It relaxes unless this is repeated."""
        await self.dismiss_pilot()
        self._keys.hold(label, time.monotonic(), exact=self._client.face_works_a_contact)

    async def dismiss_pilot(self) -> None:
        if self._piloted and self._client.has("pilot"):
            await self._client.set_on("pilot", enabled=False)
            self._piloted = False
            self._client.bring_to_rest("the chair is changing hands")

    async def restart(self, course: str, piloted: bool) -> None:
        """Put the chair at the start. A pilot's chair is armed too, unless Stop comes first."""
        client, stops = self._client, self._stops
        await client.set_on("simulator", course=find_course(course).name)
        if not client.has("pilot"):
            return
        await client.set_on("pilot", course=course, enabled=piloted)
        self._piloted = piloted
        for tries_left in reversed(range(_ARM_TRIES if piloted else 0)):
            await asyncio.sleep(_ARM_PAUSE_S)
            if stops != self._stops:
                return
            try:
                return await client.arm()
            except UserError:
                if not tries_left:
                    raise

    def note_stop(self) -> None:
        self._stops += 1
        self._keys.forget(time.monotonic())

    def describe(self) -> dict[str, Any] | None:
        score, odometry = self._client.latest("sim/status"), self._client.latest("odom")
        if score is None or odometry is None:
            return None
        truth = self._client.latest("sim/truth")
        pose, *people = poses_of(truth) if truth else [pose_of(odometry)]
        return {
            "course": score.course,
            "layout": describe_course(score.course) if ":" in score.course else None,
            "pose": pose,
            "people": people,
            "distance_m": score.distance_m,
            "bumps": score.collisions,
            "time_s": self._stopwatch.time_s,
            "finished": self._stopwatch.finished,
            "runs": list(self._stopwatch.runs),
            "piloted": self._piloted and self._client.has("pilot"),
        }
