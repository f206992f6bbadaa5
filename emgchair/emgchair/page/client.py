"""The page's end of ROS. It keeps only the newest of what it hears, and nobody waits for it."""

import asyncio
import json
import math
import time
from collections import deque
from contextlib import suppress
from functools import partial
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import PoseArray
from nav_msgs.msg import Odometry
from rcl_interfaces.srv import SetParameters
from rclpy.parameter import Parameter
from sensor_msgs.msg import BatteryState
from std_msgs.msg import String
from std_srvs.srv import SetBool, Trigger

from emg_common.errors import UserError
from emg_common.ros.node import BEST_EFFORT, LATCHED, LATEST, QUIETLY, SuiteNode
from emg_common.ros.process import Process
from emg_interfaces import msg
from wheelchair_hmi.state import Reason

_WATCHED = {
    "hmi/state": msg.State,
    "hmi/surroundings": msg.Surroundings,
    "odom": Odometry,
    "sim/truth": PoseArray,
    "battery_state": BatteryState,
}
STALE_S = 1.0
_STALE_BATTERY_S = 5.0
_LOOK_S = 0.5
_REPEAT_S = 0.1
_ANSWER_S = 5.0
_QUEUE = 250


class ChairClient(SuiteNode):
    """Callbacks run in the node's thread, and the rest runs in the server's."""

    vital = False

    def __init__(self, process: Process) -> None:
        super().__init__("page", process)
        #: While false it leaves the chair's topics alone, so the chair builds no messages for it.
        self.watching = False
        #: While set, the chair is stopped with these words and cannot be armed.
        self.hold = ""
        #: The hold is for a round, whose gestures are not meant for the chair's menu.
        self.recording = False
        self.profile_json = self.profile_path = ""
        self.made_face, self._synthetic = "rest", False
        self._looked_s = self.computer_s = -math.inf
        #: When each came, and what. A browser sees only some, and must not miss a peak.
        self.intents: deque[tuple[float, msg.Intent]] = deque(maxlen=_QUEUE)
        self.statuses: deque[tuple[float, dict[str, Any]]] = deque(maxlen=_QUEUE)
        self.samples: deque[msg.Samples] = deque(maxlen=_QUEUE)
        self.reports: deque[DiagnosticArray] = deque(maxlen=_QUEUE)
        self.scores: deque[msg.SimStatus] = deque(maxlen=_QUEUE)
        self._latest: dict[str, tuple[float, Any]] = {}
        self._watches: list[Any] = []
        self._face = self.create_publisher(String, "synthetic/face", 10)
        self._arm = self.create_client(SetBool, "hmi/arm")
        self._pauses = self.create_publisher(msg.Fault, "hmi/pause", 10)
        self._switches = {
            name: self.create_client(SetBool, f"hmi/{name}") for name in ("lock", "call_for_help")
        }
        self._triggers = {
            name: self.create_client(Trigger, f"hmi/{name}")
            for name in ("learn_mask", "dismiss_sensor")
        }
        self._setters = {
            node: self.create_client(SetParameters, f"{node}/set_parameters")
            for node in ("classifier", "simulator", "pilot")
        }
        self.create_subscription(msg.Profile, "emg/profile", self._on_profile, LATCHED)
        self.create_subscription(String, "emg/profile_path", self._on_profile_path, LATCHED)
        self.create_subscription(msg.SimStatus, "sim/status", self._on_score, LATEST)
        self.repeat(_REPEAT_S, self._on_tick)

    def latest(self, topic: str) -> Any:
        """Return the newest message, or None if there is no fresh one."""
        heard_s, message = self._latest.get(topic, (0.0, None))
        stale_s = _STALE_BATTERY_S if topic == "battery_state" else STALE_S
        return message if time.monotonic() - heard_s < stale_s else None

    def has(self, node: str) -> bool:
        return bool(self._setters[node].service_is_ready())

    @property
    def synthetic(self) -> bool:
        """Whether a source takes faces. A recorder listens to them too, and makes none."""
        if time.monotonic() - self._looked_s > _LOOK_S:
            listeners = self.get_subscriptions_info_by_topic(self._face.topic_name)
            self._synthetic = any("record" not in each.node_name for each in listeners)
            self._looked_s = time.monotonic()
        return self._synthetic

    @property
    def face_works_a_contact(self) -> bool:
        intent, state = self.latest("hmi/intent"), self.latest("hmi/state")
        return not (intent and intent.meters) or bool(state and state.computer)

    def make_face(self, label: str) -> None:
        self.made_face = label
        self._face.publish(String(data=label))

    async def arm(self) -> None:
        answer = await _call(self._arm, SetBool.Request(data=True), "the chair")
        if not answer.success:
            raise UserError(f"the chair cannot be armed: {answer.message}")

    async def stop(self) -> None:
        """Stop by two ways. Neither is `estop`, whose release belongs to whoever pressed it."""
        self.report_fault(Reason.ATTENDANT, "stopped by an attendant")
        await _call(self._arm, SetBool.Request(data=False), "the chair")

    def bring_to_rest(self, why: str) -> None:
        """Stop a chair that is moving, and leave it armed."""
        state = self.latest("hmi/state")
        if state and (state.linear_mps or state.angular_radps or state.speed_mps):
            self._pauses.publish(msg.Fault(reason=Reason.ATTENDANT, detail=why))

    async def switch(self, name: str, on: bool) -> None:
        answer = await _call(self._switches[name], SetBool.Request(data=on), "the chair")
        if not answer.success:
            raise UserError(answer.message)

    async def trigger(self, name: str) -> str:
        answer = await _call(self._triggers[name], Trigger.Request(), "the chair")
        if not answer.success:
            raise UserError(answer.message)
        return str(answer.message)

    async def set_on(self, node: str, **values: object) -> None:
        """Set another node's parameters."""
        changes = [Parameter(key, value=value).to_parameter_msg() for key, value in values.items()]
        request = SetParameters.Request(parameters=changes)
        for result in (await _call(self._setters[node], request, f"the {node}")).results:
            if not result.successful:
                raise UserError(result.reason)

    def _on_tick(self) -> None:
        if hold := self.hold:
            self.report_fault(Reason.CALIBRATING if self.recording else Reason.ATTENDANT, hold)
        if self.watching and not self._watches:
            subscribe = partial(self.create_subscription, event_callbacks=QUIETLY)
            self._watches = [
                subscribe(msg.Samples, "emg/raw", self._on_samples, BEST_EFFORT),
                subscribe(msg.Samples, "access/raw", self._on_access_samples, BEST_EFFORT),
                subscribe(DiagnosticArray, "diagnostics", self._on_report, BEST_EFFORT),
                subscribe(msg.Intent, "hmi/intent", self._on_intent, BEST_EFFORT),
                subscribe(String, "access/status", self._on_status, BEST_EFFORT),
                *(
                    subscribe(kind, t, partial(self._keep, t), LATEST)
                    for t, kind in _WATCHED.items()
                ),
            ]
        while self._watches and not self.watching:
            self.destroy_subscription(self._watches.pop())

    def _keep(self, topic: str, message: Any) -> None:
        self._latest[topic] = time.monotonic(), message
        if topic == "hmi/state" and message.computer:
            self.computer_s = time.monotonic()

    def _on_intent(self, intent: msg.Intent) -> None:
        self._keep("hmi/intent", intent)
        self.intents.append((time.monotonic(), intent))

    def _on_status(self, status: String) -> None:
        self._keep("access/status", status)
        with suppress(ValueError):
            if isinstance(facts := json.loads(status.data), dict):
                self.statuses.append((time.monotonic(), facts))

    def _on_profile_path(self, path: String) -> None:
        self.profile_path = path.data

    def _on_samples(self, samples: msg.Samples) -> None:
        self.samples.append(samples)

    def _on_access_samples(self, samples: msg.Samples) -> None:
        # Two signals must never be mixed.
        if not self.is_published("emg/raw"):
            self.samples.append(samples)

    def _on_report(self, report: DiagnosticArray) -> None:
        self.reports.append(report)

    def _on_profile(self, profile: msg.Profile) -> None:
        self.profile_json = profile.json

    def _on_score(self, score: msg.SimStatus) -> None:
        self._keep("sim/status", score)
        self.scores.append(score)


async def _call(client: Any, request: Any, who: str) -> Any:
    if not client.service_is_ready():
        raise UserError(f"{who} is not running")
    future = client.call_async(request)
    deadline_s = time.monotonic() + _ANSWER_S
    while not future.done():
        if time.monotonic() > deadline_s:
            client.remove_pending_request(future)
            raise UserError(f"{who} did not answer")
        await asyncio.sleep(0.01)
    return future.result()
