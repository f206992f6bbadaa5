"""Keeps what a drive reports when it ends."""

import math
import time

from emg_common.ros.codec import Origin
from emg_common.ros.events import CommandEvent
from emg_common.ros.node import LATEST, SuiteNode
from emg_common.ros.process import Process
from emg_interfaces import msg
from wheelchair_base.course import Pose
from wheelchair_base.sim.truth import watch_pose
from wheelchair_hmi.intent import Intent
from wheelchair_hmi.state import State

_TRACK_STEP_M = 0.02
_LONGEST_TRACK = 50_000


class Logbook(SuiteNode):
    vital = False

    def __init__(self, process: Process, keep_track: bool) -> None:
        super().__init__("logbook", process)
        self.state = State()
        #: Sample time.
        self.t_s = 0.0
        self.commands: list[CommandEvent] = []
        #: Rows of t_s, x_m, y_m and yaw_rad.
        self.track: list[tuple[float, float, float, float]] = []
        self.score: msg.SimStatus | None = None
        self._commanded_m = 0.0
        self._state_s = time.monotonic()
        self.listen(msg.Intent, "hmi/intent", Intent, self._on_intent)
        self.listen(msg.State, "hmi/state", State, self._on_state)
        self.create_subscription(msg.SimStatus, "sim/status", self._on_score, LATEST)
        if keep_track:
            watch_pose(self, self._on_pose)

    @property
    def distance_m(self) -> float:
        """As the built-in simulator measured it; on other bases, as it was commanded."""
        return float(self.score.distance_m) if self.score else self._commanded_m

    def _on_intent(self, intent: Intent, _origin: Origin) -> None:
        self.t_s = intent.t_s
        if intent.command:
            self.commands.append(CommandEvent(intent.t_s, intent.command))

    def _on_state(self, state: State, _origin: Origin) -> None:
        now_s = time.monotonic()
        self._commanded_m += abs(self.state.linear_mps) * (now_s - self._state_s)
        self.state, self._state_s = state, now_s

    def _on_score(self, score: msg.SimStatus) -> None:
        self.score = score

    def _on_pose(self, pose: Pose) -> None:
        moved = not self.track or math.dist(pose, self.track[-1][1:]) > _TRACK_STEP_M
        if moved and len(self.track) < _LONGEST_TRACK:
            self.track.append((self.t_s, *pose))
