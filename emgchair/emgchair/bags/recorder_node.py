"""Records the samples, every stage's output and the profile as a rosbag2."""

import time
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

from diagnostic_msgs.msg import DiagnosticStatus
from rclpy.exceptions import InvalidTopicNameException
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from rclpy.serialization import serialize_message
from rclpy.validate_topic_name import validate_topic_name

from emg_common.errors import UserError
from emg_common.notices import tell
from emg_common.ros.codec import Origin, to_message
from emg_common.ros.node import Parameters, SuiteNode, with_info
from emg_common.ros.parameters import declare_settings
from emg_common.ros.process import Process, run_nodes
from emg_common.settings import Checked, setting
from emg_driver.blocks import Block
from emg_interfaces import msg
from emgchair.bags.definitions import find_definition
from emgchair.bags.spooler import Spooler
from emgchair.bags.writer import Topic
from wheelchair_hmi.ros.velocity_output import REAL_TOPIC, SIMULATED_TOPIC

_RAW, _PROFILE = "emg/raw", "emg/profile"
_LINKS: dict[str, Any] = {
    **dict.fromkeys((_RAW, "emg/envelope", "eog", "eeg"), msg.Samples),
    _PROFILE: msg.Profile,
    "emg/conditioned": msg.Conditioned,
    "emg/trigger": msg.Trigger,
    "emg/features": msg.Features,
    "emg/pattern": msg.Patterns,
    "hmi/intent": msg.Intent,
    "hmi/command": msg.Command,
    "hmi/state": msg.State,
}
#: Recorded from when they are first published, with whatever type and QoS they have.
_OTHERS = (
    *(REAL_TOPIC, SIMULATED_TOPIC, "hmi/fault", "hmi/pause", "diagnostics", "odom", "scan"),
    *("tf", "tf_static", "hmi/call", "footprint", "sim/status", "sim/truth", "synthetic/face"),
)
#: Played back under their own names, these would drive a real base, or release its stop button.
_RENAMED = {name: f"recorded/{name}" for name in (REAL_TOPIC, "estop")}
_LOOK_S = 0.25
_OLDEST_NS = 10 * 10**9


@dataclass(frozen=True)
class Settings(Checked):
    path: str = setting("", "The bag's folder, which must not exist; named by the time if empty")
    topics: tuple[str, ...] = setting((), "More topics to record, such as sonar/front")

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in self.topics:
            try:
                validate_topic_name(name)
            except InvalidTopicNameException:
                raise UserError(f"topics: {name!r} is not a ROS topic name") from None


class RecorderNode(SuiteNode):
    vital = False

    def __init__(self, process: Process, parameters: Parameters = None) -> None:
        super().__init__("recorder", process, parameters)
        self._spooler: Spooler | None = None
        settings = declare_settings(self, Settings)
        self._path = Path(settings.path or time.strftime("emgchair_%Y-%m-%d_%H-%M-%S")).expanduser()
        self._unseen = {*_OTHERS, *settings.topics} - _LINKS.keys()
        self._told = ""
        for name, message_type in _LINKS.items():
            topic = self._topic(name, _type_name(message_type), True, name == _PROFILE)
            record = partial(self._on_value, topic, message_type)
            if name == _RAW:  # a player may send it with either reliability
                self.listen(message_type, name, Block, record)
            else:
                self.local_topic(name).listeners.append(record)
        self._spooler = Spooler(self._path)
        self.repeat(_LOOK_S, self._look)

    def connect(self) -> None:
        super().connect()
        for name, message_type in _LINKS.items():
            if name != _RAW and not self.local_topic(name).published:
                self._subscribe(name, _type_name(message_type), True, name == _PROFILE)
        # Its publisher may live for one message only, so it cannot wait to be seen.
        self._subscribe("estop", "std_msgs/msg/Bool", reliable=False, latched=False)
        self._look()

    def close(self) -> None:
        if self._spooler:
            self._spooler.close()
            if problem := self._problem():
                tell(problem)

    def _topic(self, name: str, type_name: str, reliable: bool, latched: bool) -> Topic:
        # Not remapped: playing the bag must not reach the topic of a real base's controller.
        full_name = self.resolve_topic_name(_RENAMED.get(name, name), only_expand=True)
        return Topic(full_name, find_definition(type_name), reliable, latched)

    def _on_value(self, topic: Topic, message_type: Any, value: Any, origin: Origin) -> None:
        if self._spooler:
            self._spooler.put(
                topic, lambda: serialize_message(to_message(message_type, value, origin))
            )

    def _on_message(self, topic: Topic, serialized: bytes, about: Mapping[str, Any]) -> None:
        age_ns = time.time_ns() - about["received_timestamp"]
        if self._spooler:
            # Not every DDS gives that time.
            self._spooler.put(topic, lambda: serialized, age_ns if 0 <= age_ns < _OLDEST_NS else 0)

    def _look(self) -> None:
        for name in sorted(self._unseen):
            if publishers := self.get_publishers_info_by_topic(self.resolve_topic_name(name)):
                self._unseen.remove(name)
                offers = [each.qos_profile for each in publishers]
                self._subscribe(
                    name,
                    publishers[0].topic_type,
                    all(qos.reliability == ReliabilityPolicy.RELIABLE for qos in offers),
                    all(qos.durability == DurabilityPolicy.TRANSIENT_LOCAL for qos in offers),
                )
        if (problem := self._problem()) != self._told:
            self.get_logger().error(problem)
            self._told = problem
        if problem:
            self.diagnose(self.status("bag", DiagnosticStatus.ERROR, problem))

    def _subscribe(self, name: str, type_name: str, reliable: bool, latched: bool) -> None:
        qos = QoSProfile(
            depth=250,
            reliability=ReliabilityPolicy.RELIABLE if reliable else ReliabilityPolicy.BEST_EFFORT,
            durability=DurabilityPolicy.TRANSIENT_LOCAL if latched else DurabilityPolicy.VOLATILE,
        )
        module, _, kind = type_name.rpartition("/")
        try:
            message_type = getattr(import_module(module.replace("/", ".")), kind)
            topic = self._topic(name, type_name, reliable, latched)
            record = with_info(partial(self._on_message, topic))
            self.create_subscription(message_type, name, record, qos, raw=True)
        except Exception as error:  # a stranger's type must not end the drive
            self.get_logger().warning(f"{name} is not recorded: {error}")

    def _problem(self) -> str:
        if self._spooler and self._spooler.failure:
            return f"recording to {self._path} has stopped: {self._spooler.failure}"
        if self._spooler and self._spooler.dropped:
            return f"the disk is too slow, so {self._path} has gaps"
        return ""


def _type_name(message_type: Any) -> str:
    return f"emg_interfaces/msg/{message_type.__name__}"


def main() -> int:
    return run_nodes(RecorderNode)
