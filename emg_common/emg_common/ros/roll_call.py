"""Tells when the other nodes of a launch can hear this one, so that nothing is sent unheard."""

import json
import math
import time
from collections import Counter
from collections.abc import Sequence
from functools import partial
from typing import Any

from nav_msgs.msg import Odometry
from rcl_interfaces.srv import GetParameters
from rclpy.node import Node
from std_srvs.srv import Trigger

from emg_common.errors import UserError
from emg_common.ros.node import LATEST, QUIETLY

_ASK_AGAIN_S = 0.5
# The others may find each other a little later than they find us.
_SETTLE_S = 1.0
# A subscriber whose QoS does not fit is never reached, and must not hold the launch for ever.
_CONNECT_S = 15.0
_GIVE_UP_S = 90.0


class RollCall:
    """A node answers a service only once it spins, and by then it has subscribed."""

    def __init__(self, node: Node, names: Sequence[str], odometry: bool) -> None:
        self._node = node
        self._clients = {
            name: node.create_client(GetParameters, f"{name}/get_parameters") for name in names
        }
        self._askers = {name: node.create_client(Trigger, f"{name}/connections") for name in names}
        self._connections: dict[str, tuple[list[str], dict[str, int]]] = {}
        self._absent = {*names, *["the base's odom"] * odometry}
        self._begun_s = time.monotonic()
        self._asked_s = self._answered_s = -math.inf
        if odometry:
            self._odometry = node.create_subscription(
                Odometry, "odom", self._on_odometry, LATEST, event_callbacks=QUIETLY, raw=True
            )

    def complete(self) -> bool:
        """Call this until it is true. It raises `UserError` if a node never answers."""
        now_s = time.monotonic()
        if not (absent := self._absent.copy()):
            waited_s = now_s - self._answered_s
            return waited_s > _CONNECT_S or (self._connected(now_s) and waited_s > _SETTLE_S)
        if now_s - self._begun_s > _GIVE_UP_S:
            raise UserError(f"gave up waiting for {', '.join(sorted(absent))}")
        if now_s - self._asked_s > _ASK_AGAIN_S:
            self._asked_s = now_s
            for name, client in self._clients.items():
                if name in absent and client.service_is_ready():
                    answer = client.call_async(GetParameters.Request())
                    answer.add_done_callback(lambda _, name=name: self._present(name))
        return False

    def _connected(self, now_s: float) -> bool:
        """Say whether the suite's nodes have found each other, which can take seconds longer."""
        ours = {name: asker for name, asker in self._askers.items() if asker.service_is_ready()}
        if now_s - self._asked_s > _ASK_AGAIN_S:
            self._asked_s = now_s
            for name, asker in ours.items():
                asker.call_async(Trigger.Request()).add_done_callback(partial(self._note, name))
        answers = self._connections.copy()
        wanted = Counter(topic for topics, _ in answers.values() for topic in topics)
        return ours.keys() <= answers.keys() and all(
            count >= wanted[topic]
            for _, links in answers.values()
            for topic, count in links.items()
        )

    def _note(self, name: str, answer: Any) -> None:
        self._connections[name] = json.loads(answer.result().message)

    def _on_odometry(self, _serialized: Any) -> None:
        self._present("the base's odom")
        self._node.destroy_subscription(self._odometry)

    def _present(self, name: str) -> None:
        self._answered_s = time.monotonic()
        self._absent.discard(name)
