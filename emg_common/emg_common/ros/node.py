"""The base of the suite's nodes, and the links that carry dataclasses between them.

A link is an ordinary topic. As with rclcpp's intra-process transport, a subscriber in the
publisher's own process is handed the value directly, and a message is built only when someone
outside listens. Such a subscriber still has a subscription, so that ROS's tools show the link.
"""

import json
from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any, TypeVar

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from rclpy.clock import Clock, ClockType
from rclpy.event_handler import SubscriptionEventCallbacks
from rclpy.experimental.events_executor import EventsExecutor
from rclpy.node import Node
from rclpy.parameter import Parameter
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from std_srvs.srv import Trigger

from emg_common.ros.codec import Origin, from_message, shared_fields, stamp, to_message
from emg_common.ros.mailbox import Mailbox
from emg_common.ros.process import Ending, LocalTopic, Process
from emg_interfaces.msg import Fault

T = TypeVar("T")
#: Settings by name, for a node that is made in code.
Parameters = Mapping[str, Any] | None

_DEPTH = 200
_STEADY = Clock(clock_type=ClockType.STEADY_TIME)
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
BEST_EFFORT = QoSProfile(depth=_DEPTH, reliability=ReliabilityPolicy.BEST_EFFORT)
#: Matches a publisher of either reliability, and never queues an old reading.
LATEST = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)
#: For a subscription that will be destroyed, as the executor can crash on its event handlers.
QUIETLY = SubscriptionEventCallbacks(use_default_callbacks=False)


def with_info(callback: Callable[[Any, Mapping[str, Any]], None]) -> Callable[..., None]:
    """Adapt a callback that takes a message and what ROS knows of it. They may come as a pair."""

    @wraps(callback)  # rclpy goes by its signature
    def call(*taken: Any) -> None:
        callback(*(taken[0] if len(taken) == 1 else taken))

    return call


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
        self,
        name: str,
        process: Process,
        parameters: Parameters = None,
        **options: Any,
    ) -> None:
        overrides = [Parameter(key, value=value) for key, value in (parameters or {}).items()]
        super().__init__(name, parameter_overrides=overrides, **options)
        self.process = process
        self._wanted: list[tuple[str, Any, Callable[[], None]]] = []
        self._linked: list[Any] = []
        self._urgent: list[LocalTopic] = []
        # The usual executor walks all that a node has at each wake, for many times the work.
        self.executor = self._executor = EventsExecutor()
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
            self._urgent.append(self.local_topic(topic))
        publisher = self.create_publisher(message_type, topic, LATCHED if latched else _DEPTH)
        self._linked.append(publisher)
        return Link(publisher, self.local_topic(topic))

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
            self._attempt(callback, *from_message(value_type, message))

        def subscribe() -> None:
            if latched:
                self.create_subscription(message_type, topic, receive, LATCHED)
            else:
                self._subscribe_either_way(message_type, topic, receive)

        self.local_topic(topic).listeners.append(callback)
        self._wanted.append((topic, message_type, subscribe))

    def notice(self, message_type: Any, topic: str, callback: Callable[[], None]) -> None:
        """Learn only that a link carried something, which costs no decoding."""

        def subscribe() -> None:
            self.create_subscription(
                message_type, topic, lambda _bytes: callback(), BEST_EFFORT, raw=True
            )

        # First, so that it is noticed even if the next stage hangs.
        self.local_topic(topic).listeners.insert(0, lambda _value, _origin: callback())
        self._wanted.append((topic, message_type, subscribe))

    def repeat(self, period_s: float, callback: Callable[[], None]) -> Any:
        """Return a timer that goes on when simulated time stands still."""
        return self.create_timer(period_s, callback, clock=_STEADY)

    def post(self, callback: Callable[..., None], *arguments: Any) -> None:
        """Have this node's own thread make a call. Any thread may post, and none waits."""
        self._executor.create_task(self._attempt, callback, *arguments)

    def is_published(self, topic: str) -> bool:
        return bool(self.count_publishers(self.resolve_topic_name(topic)))

    def connect(self) -> None:
        """Subscribe to the links that no node of this process publishes."""
        within = {}
        for topic, message_type, subscribe in self._wanted:
            if self.local_topic(topic).published:
                within[topic] = message_type
            else:
                subscribe()
        for topic, message_type in within.items():
            self.local_topic(topic).shown += 1
            self.create_subscription(message_type, topic, lambda _: None, LATEST, raw=True)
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

    def _attempt(self, callback: Callable[..., None], *arguments: Any) -> None:
        """The executor would crash on a task that raises, and show a user's slip as a traceback."""
        try:
            callback(*arguments)
        except Exception as error:
            self.process.fail(error)

    def _on_connections(self, _request: Any, response: Any) -> Any:
        """Tell a roll call what this node subscribes to, and how many listeners its links reach."""
        reached = {each.topic_name: each.get_subscription_count() for each in self._linked}
        wanted = [each.topic_name for each in self.subscriptions]
        response.success, response.message = True, json.dumps([wanted, reached])
        return response

    def local_topic(self, topic: str) -> LocalTopic:
        return self.process.topics.setdefault(self.resolve_topic_name(topic), LocalTopic())

    def _subscribe_either_way(
        self, message_type: Any, topic: str, callback: Callable[[Any], None]
    ) -> None:
        """Subscribe reliably, and fall back on best effort if that is all a publisher offers."""

        fallen_back = False

        def fall_back(_event: object) -> None:
            nonlocal fallen_back
            if not fallen_back:
                fallen_back = True
                self.create_subscription(message_type, topic, callback, BEST_EFFORT)

        def receive(message: Any) -> None:
            if not fallen_back:  # or it would be heard twice
                callback(message)

        events = SubscriptionEventCallbacks(incompatible_qos=fall_back)
        self.create_subscription(message_type, topic, receive, _DEPTH, event_callbacks=events)
