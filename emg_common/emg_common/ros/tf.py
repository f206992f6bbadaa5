"""Writes `tf` and `tf_static`, without tf2_ros, which pip does not have."""

import math
from collections.abc import Sequence

from geometry_msgs.msg import TransformStamped

try:
    from tf2_msgs.msg import TFMessage as TFMessage
except ImportError:  # a colcon workspace over a ROS that lacks it
    TFMessage = None


def level_transform(
    parent: str, child: str, at_m: Sequence[float], yaw_rad: float, upside_down: bool = False
) -> TransformStamped:
    frame = TransformStamped(child_frame_id=child)
    frame.header.frame_id = parent
    shift, turn = frame.transform.translation, frame.transform.rotation
    shift.x, shift.y, shift.z = map(float, at_m)
    cos, sin = math.cos(yaw_rad / 2), math.sin(yaw_rad / 2)
    turn.x, turn.y, turn.z, turn.w = (cos, sin, 0.0, 0.0) if upside_down else (0.0, 0.0, sin, cos)
    return frame
