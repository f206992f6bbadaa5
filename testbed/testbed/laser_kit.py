"""Scans made by hand, for the lookout alone and for a live supervisor."""

import math
import time

import numpy as np
from sensor_msgs.msg import LaserScan

from emg_common.ros.codec import stamp
from wheelchair_hmi.surroundings.laser import Scan

ANGLES_RAD = np.radians(np.arange(-180, 180))
STEP_RAD = math.radians(1)


def room(ahead_m=4.0):
    """Return the ranges in a round room of 4 m, with a wall across it `ahead_m` away."""
    return np.minimum(4.0, ahead_m / np.maximum(np.cos(ANGLES_RAD), 1e-6))


def with_thing(ranges_m, angle_rad, range_m, half_width_rad=0.1):
    return np.where(abs(ANGLES_RAD - angle_rad) < half_width_rad, range_m, ranges_m)


def scan(ranges_m, age_s=0.0, limits_m=(0.05, 12.0)):
    return Scan(np.asarray(ranges_m, float), -math.pi, STEP_RAD, limits_m, age_s)


def publish_scans(ros, ranges, age_s=0.0):
    """Publish what `ranges()` gives, ten times a second. Return the timer."""
    publisher = ros.node.create_publisher(LaserScan, "scan", 1)

    def publish():
        message = LaserScan(
            angle_min=-math.pi,
            angle_max=math.pi - STEP_RAD,
            angle_increment=STEP_RAD,
            range_min=0.05,
            range_max=12.0,
            ranges=ranges().tolist(),
        )
        message.header.frame_id = "laser"
        message.header.stamp = stamp(time.time_ns() - round(age_s * 1e9))
        publisher.publish(message)

    return ros.node.create_timer(0.1, publish)
