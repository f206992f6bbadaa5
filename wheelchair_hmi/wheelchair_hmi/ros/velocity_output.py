"""The supervisor node's publisher of the velocity."""

import time

from geometry_msgs.msg import Twist, TwistStamped
from rclpy.node import Node

#: A real base listens only to the first, and a simulated one only to the second.
REAL_TOPIC, SIMULATED_TOPIC = "cmd_vel", "sim/cmd_vel"
_DISCOVERY_S = 5.0


def velocity_topic(simulated: bool) -> str:
    return SIMULATED_TOPIC if simulated else REAL_TOPIC


class VelocityOutput:
    def __init__(self, node: Node, stamped: bool, topic: str) -> None:
        self._node, self._made_s = node, time.monotonic()
        self._type = TwistStamped if stamped else Twist
        # No queue: a base that was held up must get the newest velocity, not the ones it missed.
        self._publisher = node.create_publisher(self._type, topic, 1)
        self._stamped = TwistStamped()
        self._stamped.header.frame_id = "base_link"
        self._message = self._stamped if stamped else self._stamped.twist

    def send(self, linear_mps: float, angular_radps: float, now_ns: int) -> None:
        stamp = self._stamped.header.stamp
        stamp.sec, stamp.nanosec = divmod(now_ns, 1_000_000_000)
        self._stamped.twist.linear.x = float(linear_mps)
        self._stamped.twist.angular.z = float(angular_radps)
        self._publisher.publish(self._message)

    def problem(self) -> str:
        """Return what is wrong with the topic's other ends, or ""."""
        topic, ours = self._publisher.topic_name, self._type.__name__
        listeners = self._node.get_subscriptions_info_by_topic(topic)
        for other in listeners:
            theirs = other.topic_type.rpartition("/")[2]
            if theirs != ours:
                return (
                    f"{other.node_name} subscribes to {topic} as {theirs}, but it is sent as "
                    f"{ours}: set stamped to {str(theirs == 'TwistStamped').lower()}"
                )
        deaf = all(other.node_name.endswith("recorder") for other in listeners)
        if deaf and time.monotonic() - self._made_s > _DISCOVERY_S:
            return f"nothing listens to {topic}: start the base, and check its topic and domain"
        return self.rival()

    def rival(self) -> str:
        topic = self._publisher.topic_name
        if self._node.count_publishers(topic) > 1:
            return f"something else publishes {topic} too, and the supervisor cannot stop that"
        return ""
