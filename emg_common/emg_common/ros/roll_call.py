"""Tells when the other nodes of a launch can hear this one, so that nothing is sent unheard."""

import math
import time
from collections.abc import Sequence
from typing import Any

from nav_msgs.msg import Odometry
from rcl_interfaces.srv import GetParameters
from rclpy.node import Node
from rclpy.qos import qos_profile_sensor_data

from emg_common.errors import UserError

_ASK_AGAIN_S = 0.5
# The others may find each other a little later than they find us.
_SETTLE_S = 1.0
_GIVE_UP_S = 90.0


class RollCall:
    """A node answers a service only once it spins, and by then it has subscribed."""

    def __init__(self, node: Node, names: Sequence[str], odometry: bool) -> None:
        self._node = node
        self._clients = {
            name: node.create_client(GetParameters, f"{name}/get_parameters") for name in names
        }
        self._absent = {*names, *["the base's odom"] * odometry}
        self._begun_s = time.monotonic()
        self._asked_s = self._answered_s = -math.inf
        if odometry:
            self._odometry = node.create_subscription(
                Odometry, "odom", self._on_odometry, qos_profile_sensor_data, raw=True
            )

    def complete(self) -> bool:
        """Call this until it is true. It raises `UserError` if a node never answers."""
        now_s = time.monotonic()
        if not (absent := self._absent.copy()):
            return now_s - self._answered_s > _SETTLE_S
        if now_s - self._begun_s > _GIVE_UP_S:
            raise UserError(f"gave up waiting for {', '.join(sorted(absent))}")
        if now_s - self._asked_s > _ASK_AGAIN_S:
            self._asked_s = now_s
            for name, client in self._clients.items():
                if name in absent and client.service_is_ready():
                    answer = client.call_async(GetParameters.Request())
                    answer.add_done_callback(lambda _, name=name: self._present(name))
        return False

    def _on_odometry(self, _serialized: Any) -> None:
        self._present("the base's odom")
        self._node.destroy_subscription(self._odometry)

    def _present(self, name: str) -> None:
        self._answered_s = time.monotonic()
        self._absent.discard(name)
