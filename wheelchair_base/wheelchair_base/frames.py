"""Publishes `tf` and `tf_static`. Their type comes only with a ROS installation, not with pip."""

import math

from geometry_msgs.msg import TransformStamped
from nav_msgs.msg import Odometry
from rclpy.node import Node

from emg_common.ros.node import LATCHED
from wheelchair_base.course import Pose
from wheelchair_base.sim.simulator import SONARS

try:
    from tf2_msgs.msg import TFMessage
except ImportError:
    TFMessage = None

#: Above the wheels and below the seat, where the simulated laser sees none of the chair.
SENSOR_HEIGHT_M = 0.4
SENSOR_FRAMES = {"laser": Pose(0, 0, 0)} | {f"sonar_{name}": at for name, at in SONARS.items()}


class Frames:
    """Repeats a base's odometry as the transform from `odom` to `base_link`."""

    def __init__(self, node: Node) -> None:
        self._publisher = TFMessage and node.create_publisher(TFMessage, "tf", 10)

    def publish(self, odometry: Odometry) -> None:
        if not (self._publisher and self._publisher.get_subscription_count()):
            return
        frame = TransformStamped(header=odometry.header, child_frame_id=odometry.child_frame_id)
        place, shift = odometry.pose.pose, frame.transform.translation
        shift.x, shift.y, shift.z = place.position.x, place.position.y, place.position.z
        frame.transform.rotation = place.orientation
        self._publisher.publish(TFMessage(transforms=[frame]))


def publish_sensor_frames(node: Node) -> None:
    """Say where the simulated chair's sensors sit."""
    if TFMessage is None:
        return
    frames = []
    for name, mount in SENSOR_FRAMES.items():
        frame = TransformStamped(child_frame_id=name)
        frame.header.frame_id = "base_link"
        shift, turn = frame.transform.translation, frame.transform.rotation
        shift.x, shift.y, shift.z = float(mount.x_m), float(mount.y_m), SENSOR_HEIGHT_M
        turn.z, turn.w = math.sin(mount.yaw_rad / 2), math.cos(mount.yaw_rad / 2)
        frames.append(frame)
    node.create_publisher(TFMessage, "tf_static", LATCHED).publish(TFMessage(transforms=frames))
