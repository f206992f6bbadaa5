"""Publishes a base's `tf`, and the simulated chair's `tf_static`."""

from geometry_msgs.msg import TransformStamped
from nav_msgs.msg import Odometry
from rclpy.node import Node

from emg_common.ros.node import LATCHED
from emg_common.ros.tf import TFMessage, level_transform
from wheelchair_base.course import Pose
from wheelchair_base.sim.simulator import SONARS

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


def publish_sensor_frames(node: Node, laser: Pose = SENSOR_FRAMES["laser"]) -> None:
    """Say where the simulated chair's sensors sit."""
    if TFMessage is None:
        return
    frames = [
        level_transform("base_link", name, (x_m, y_m, SENSOR_HEIGHT_M), yaw_rad)
        for name, (x_m, y_m, yaw_rad) in (SENSOR_FRAMES | {"laser": laser}).items()
    ]
    node.create_publisher(TFMessage, "tf_static", LATCHED).publish(TFMessage(transforms=frames))
