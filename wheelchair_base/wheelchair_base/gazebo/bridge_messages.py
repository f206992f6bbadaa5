"""ROS messages to and from the plain fields that `_relay` deals in."""

from array import array
from collections.abc import Callable
from typing import Any

from geometry_msgs.msg import Quaternion, TransformStamped, Twist, Vector3
from nav_msgs.msg import Odometry
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import LaserScan
from std_msgs.msg import Empty, Float64, Header

from emg_common.ros.codec import stamp
from emg_common.ros.tf import TFMessage

Fields = dict[str, Any]


def _header(fields: Fields) -> Header:
    return Header(stamp=stamp(fields["ns"]), frame_id=fields.get("frame_id", ""))


def _fill(target: Vector3 | Quaternion, values: list[float]) -> None:
    for name, value in zip("xyzw", values, strict=False):
        setattr(target, name, float(value))


def _odometry(fields: Fields) -> Odometry:
    odometry = Odometry(header=_header(fields), child_frame_id=fields["child_frame_id"])
    _fill(odometry.pose.pose.position, fields["at"])
    _fill(odometry.pose.pose.orientation, fields["turn"])
    _fill(odometry.twist.twist.linear, fields["linear"])
    _fill(odometry.twist.twist.angular, fields["angular"])
    return odometry


def _scan(fields: Fields) -> LaserScan:
    scan = LaserScan(header=_header(fields), ranges=array("f", fields["ranges"]))
    scan.angle_min, scan.angle_max, scan.angle_increment = fields["angles"]
    scan.range_min, scan.range_max = fields["limits"]
    return scan


def _transform(fields: Fields) -> TransformStamped:
    frame = TransformStamped(header=_header(fields), child_frame_id=fields["child_frame_id"])
    _fill(frame.transform.translation, fields["at"])
    _fill(frame.transform.rotation, fields["turn"])
    return frame


def _twist(twist: Twist) -> Fields:
    return {"linear": {"x": twist.linear.x}, "angular": {"z": twist.angular.z}}


#: By the name of Gazebo's type: ROS's type, and the conversion.
TYPES: dict[str, tuple[Any, Callable[[Any], Any]]] = {
    "Clock": (Clock, lambda ns: Clock(clock=stamp(ns))),
    "Empty": (Empty, lambda _: Empty()),
    "LaserScan": (LaserScan, _scan),
    "Odometry": (Odometry, _odometry),
    "Pose_V": (TFMessage, lambda poses: TFMessage(transforms=list(map(_transform, poses)))),
    "Double": (Float64, lambda number: {"data": number.data}),
    "Twist": (Twist, _twist),
}
