"""A base's subscription to `cmd_vel`, in either of its two types."""

from collections.abc import Callable

from geometry_msgs.msg import Twist, TwistStamped
from rclpy.node import Node


def subscribe_to_velocity(node: Node, stamped: bool, callback: Callable[[Twist], None]) -> None:
    """Keep no queue: a base that was held up must take only the newest."""
    if stamped:
        node.create_subscription(TwistStamped, "cmd_vel", lambda each: callback(each.twist), 1)
    else:
        node.create_subscription(Twist, "cmd_vel", callback, 1)
