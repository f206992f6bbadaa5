"""The base of the suite's nodes, and the links that carry dataclasses between them.

A link is an ordinary topic. As with rclcpp's intra-process transport, a subscriber in the
publisher's own process is handed the value directly, and a message is built only when someone
outside listens. Such a subscriber still has a subscription, so that ROS's tools show the link.
"""

import json
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, TypeVar

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.event_handler import SubscriptionEventCallbacks
from rclpy.node import Node
from rclpy.parameter import Parameter
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from std_srvs.srv import Trigger

from emg_common.ros.codec import Origin, from_message, shared_fields, stamp, to_message
from emg_common.ros.light_spin import spin_lightly
from emg_common.ros.mailbox import Mailbox
from emg_common.ros.process import Ending, LocalTopic, Process
from emg_common.ros.turns import Turns
from emg_interfaces.msg import Fault

T = TypeVar("T")

_DEPTH = 200
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
BEST_EFFORT = QoSProfile(depth=_DEPTH, reliability=ReliabilityPolicy.BEST_EFFORT)
#: Matches a publisher of either reliability, and never queues an old reading.
LATEST = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)


class _NeverRun(ReentrantCallbackGroup):
    """Keeps subscriptions from the executor, whose waking at each message would slow the chain."""

    def can_execute(self, _entity: object) -> bool:
        return False


class Link:
    """The publishing end of a link."""

    def __init__(self, publisher: Any, local: LocalTopic) -> None:
        self._publisher, self._local = publisher, local
        self._latched = publisher.qos_profile.durability == DurabilityPolicy.TRANSIENT_LOCAL
        local.published = True

    @property
    def heard(self) -> bool:
        """Whether anyone subscribes."""
        return bool(self._local.listeners or self._publisher.get_subscription_count())

    def send(self, value: Any, origin: Origin) -> None:
        for listener in self._local.listeners:
            listener(value, origin)
        if self._latched or self._publisher.get_subscription_count() > self._local.shown:
            self._publisher.publish(to_message(self._publisher.msg_type, value, origin))


class SuiteNode(Node):
    #: Hears of the process's ending before the other nodes.
    ends_first = False
    #: The chair must stop when this node ends.
    vital = True

    def __init__(
        self, name: str, process: Process, parameters: Mapping[str, Any] | None = None
    ) -> None:
        overrides = [Parameter(key, value=value) for key, value in (parameters or {}).items()]
        super().__init__(name, parameter_overrides=overrides)
        self.process = process
        self._wanted: list[tuple[str, Any, Callable[[], None]]] = []
        self._linked: list[Any] = []
        self._urgent: list[LocalTopic] = []
        self._followed: list[Any] = []
        self._turns = Turns(lambda: process.running)
        self._beats: list[Callable[[], None]] = []
        self._faults = self.create_publisher(Fault, "hmi/fault", 10)
        self._diagnostics = self.create_publisher(DiagnosticArray, "diagnostics", 10)
        self.create_service(Trigger, "~/connections", self._on_connections)
        process.nodes.append(self)

    def link(
        self, message_type: Any, topic: str, latched: bool = False, *, wait: bool = True
    ) -> Link:
        """Publish dataclasses whose fields match the message's.

        Without `wait`, each listener in this process gets a thread, and cannot hold up the sender.
        """
        if not wait:
            self._urgent.append(self._local(topic))
        publisher = self.create_publisher(message_type, topic, LATCHED if latched else _DEPTH)
        self._linked.append(publisher)
        return Link(publisher, self._local(topic))

    def listen(
        self,
        message_type: Any,
        topic: str,
        value_type: type[T],
        callback: Callable[[T, Origin], None],
        latched: bool = False,
    ) -> None:
        """Subscribe to a link. A local publisher does not call `callback` in this node's thread."""
        shared_fields(value_type, message_type)  # type: ignore[arg-type]

        def receive(message: Any) -> None:
            callback(*from_message(value_type, message))

        def subscribe() -> None:
            if latched:
                self.create_subscription(message_type, topic, receive, LATCHED)
            else:
                self._subscribe_either_way(message_type, topic, receive)

        self._local(topic).listeners.append(callback)
        self._wanted.append((topic, message_type, subscribe))

    def notice(self, message_type: Any, topic: str, callback: Callable[[], None]) -> None:
        """Learn only that a link carried something, which costs no decoding."""

        def subscribe() -> None:
            self.create_subscription(
                message_type, topic, lambda _bytes: callback(), BEST_EFFORT, raw=True
            )

        # First, so that it is noticed even if the next stage hangs.
        self._local(topic).listeners.insert(0, lambda _value, _origin: callback())
        self._wanted.append((topic, message_type, subscribe))

    def _follow(self, message_type: Any, topic: str, callback: Callable[[Any], None]) -> None:
        """Take the latest of a busy topic cheaply. `callback` is not run in this node's thread."""
        self._followed.append(self._subscribe_unserved(message_type, topic, callback))

    def _repeat(self, period_s: float, callback: Callable[[], float | None]) -> None:
        """Keep a cheap timer, which goes on when simulated time stands still.

        `callback` must not make or destroy a subscription, as the executor may be waiting on it.
        """
        self._beats.append(partial(self._turns.beat, period_s, callback))

    def _subscribe_unserved(
        self,
        message_type: Any,
        topic: str,
        callback: Callable[[Any], None],
        qos: QoSProfile = LATEST,
    ) -> Any:
        return self.create_subscription(
            message_type,
            topic,
            callback,
            qos,
            callback_group=_NeverRun(),
            event_callbacks=SubscriptionEventCallbacks(use_default_callbacks=False),
        )

    def connect(self) -> None:
        """Subscribe to the links that no node of this process publishes."""
        within = {}
        for topic, message_type, subscribe in self._wanted:
            if self._local(topic).published:
                within[topic] = message_type
            else:
                subscribe()
        for topic, message_type in within.items():
            self._local(topic).shown += 1
            self._subscribe_unserved(message_type, topic, lambda _: None)
        if self._followed:
            spin = partial(spin_lightly, self._followed, self.context, lambda: self.process.running)
            self.process.start_thread(spin, f"{self.get_name()} follower")
        for local in self._urgent:
            local.listeners = [Mailbox(self.process, each, _DEPTH) for each in local.listeners]

    def start(self) -> None:
        """Begin work of its own, once every node spins."""

    def on_ending(self, ending: Ending) -> None:
        """Say any last word, while messages still flow."""
        if self.vital:
            self.report_fault(ending.reason, ending.detail)

    def close(self) -> None:
        """Release what it holds, once its threads have ended."""

    def now_ns(self) -> int:
        return int(self.get_clock().now().nanoseconds)

    def report_fault(self, reason: str, detail: str) -> None:
        """Have the supervisor stop and disarm the chair."""
        fault = Fault(reason=reason, detail=detail)
        fault.header.stamp = stamp(self.now_ns())
        self._faults.publish(fault)

    def status(self, part: str, level: bytes, message: str, **values: object) -> DiagnosticStatus:
        """Describe this node, or one part of it, for `diagnose`."""
        return DiagnosticStatus(
            level=level,
            name=f"{self.get_name()}: {part}",
            message=message,
            hardware_id=part,
            values=[KeyValue(key=key, value=str(value)) for key, value in values.items()],
        )

    def diagnose(self, *statuses: DiagnosticStatus) -> None:
        report = DiagnosticArray(status=list(statuses))
        report.header.stamp = stamp(self.now_ns())
        self._diagnostics.publish(report)

    def _on_connections(self, _request: Any, response: Any) -> Any:
        """Tell a roll call what this node subscribes to, and how many listeners its links reach."""
        reached = {each.topic_name: each.get_subscription_count() for each in self._linked}
        wanted = [each.topic_name for each in self.subscriptions]
        response.success, response.message = True, json.dumps([wanted, reached])
        return response

    def _local(self, topic: str) -> LocalTopic:
        return self.process.topics.setdefault(self.resolve_topic_name(topic), LocalTopic())

    def _subscribe_either_way(
        self, message_type: Any, topic: str, callback: Callable[[Any], None]
    ) -> None:
        """Subscribe reliably, and fall back on best effort if that is all a publisher offers."""

        def fall_back(_event: object) -> None:
            if self.destroy_subscription(reliable):
                self.create_subscription(message_type, topic, callback, BEST_EFFORT)

        events = SubscriptionEventCallbacks(incompatible_qos=fall_back)
        reliable = self.create_subscription(
            message_type, topic, callback, _DEPTH, event_callbacks=events
        )
