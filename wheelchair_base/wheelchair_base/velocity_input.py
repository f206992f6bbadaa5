"""A base's subscription to the velocity, in either of its two types."""

from collections.abc import Callable

from geometry_msgs.msg import Twist, TwistStamped
from rclpy.node import Node


def subscribe_to_velocity(
    node: Node, topic: str, stamped: bool, callback: Callable[[Twist], None]
) -> None:
    """Keep no queue: a base that was held up must take only the newest."""
    if stamped:
        node.create_subscription(TwistStamped, topic, lambda each: callback(each.twist), 1)
    else:
        node.create_subscription(Twist, topic, callback, 1)
