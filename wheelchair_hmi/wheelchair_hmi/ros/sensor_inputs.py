"""The supervisor node's subscriptions to the laser and the sonars."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from rclpy.node import Node
from sensor_msgs.msg import LaserScan, Range

from emg_common.arrays import FloatArray
from emg_common.ros.node import LATEST
from wheelchair_hmi.settings import Settings
from wheelchair_hmi.surroundings.ranging import scan_points, sonar_points


class SensorInputs:
    """Passes on only readings that are new and mean something; the rest count as silence."""

    def __init__(
        self, node: Node, settings: Settings, on_points: Callable[[str, FloatArray], None]
    ) -> None:
        self._on_points = on_points
        self._scan_pose = settings.scan_pose
        self._stamps: dict[str, tuple[int, int]] = {}
        node.create_subscription(LaserScan, "scan", self._on_scan, LATEST)
        for index, topic in enumerate(settings.sonar_topics):
            pose = settings.sonar_poses[3 * index : 3 * index + 3]
            node.create_subscription(Range, topic, partial(self._on_sonar, topic, pose), LATEST)

    def _on_scan(self, scan: LaserScan) -> None:
        ranges_m = np.asarray(scan.ranges, dtype=np.float64)
        angles_rad = scan.angle_min + scan.angle_increment * np.arange(len(ranges_m))
        limits_m = scan.range_min, scan.range_max
        self._pass("scan", scan, scan_points(ranges_m, angles_rad, limits_m, self._scan_pose))

    def _on_sonar(self, topic: str, pose: tuple[float, ...], echo: Range) -> None:
        limits_m = echo.min_range, echo.max_range
        self._pass(topic, echo, sonar_points(echo.range, echo.field_of_view, limits_m, pose))

    def _pass(self, sensor: str, message: Any, points: FloatArray | None) -> None:
        stamp = message.header.stamp.sec, message.header.stamp.nanosec
        repeated = any(stamp) and self._stamps.get(sensor) == stamp
        self._stamps[sensor] = stamp
        if points is not None and not repeated:
            self._on_points(sensor, points)
