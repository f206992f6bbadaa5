"""Poses to and from `nav_msgs/Odometry`."""

import math

from geometry_msgs.msg import Pose as Place
from nav_msgs.msg import Odometry

from emg_common.ros.codec import stamp
from wheelchair_base.course import Pose


def odometry_message(pose: Pose, linear_mps: float, angular_radps: float, now_ns: int) -> Odometry:
    message = Odometry(child_frame_id="base_link")
    message.header.frame_id = "odom"
    message.header.stamp = stamp(now_ns)
    message.pose.pose = to_place(pose)
    message.twist.twist.linear.x = float(linear_mps)
    message.twist.twist.angular.z = float(angular_radps)
    return message


def pose_of(message: Odometry) -> Pose:
    return from_place(message.pose.pose)


def to_place(pose: Pose) -> Place:
    place = Place()
    place.position.x, place.position.y = float(pose.x_m), float(pose.y_m)
    place.orientation.z = math.sin(pose.yaw_rad / 2)
    place.orientation.w = math.cos(pose.yaw_rad / 2)
    return place


def from_place(place: Place) -> Pose:
    yaw_rad = math.remainder(2 * math.atan2(place.orientation.z, place.orientation.w), math.tau)
    return Pose(place.position.x, place.position.y, yaw_rad)
