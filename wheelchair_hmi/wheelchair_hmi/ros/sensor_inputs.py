"""The supervisor node's subscriptions to the laser and the sonars."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from rclpy.node import Node
from sensor_msgs.msg import LaserScan, Range

from emg_common.ros.node import LATEST
from wheelchair_hmi.settings import Settings
from wheelchair_hmi.surroundings.laser import Scan, scan_age_s
from wheelchair_hmi.surroundings.memory import Echo


class Readings:
    """Passes on each reading that is new. A repeated one counts as silence."""

    def __init__(
        self,
        node: Node,
        settings: Settings,
        on_scan: Callable[[Scan, str], None],
        on_echo: Callable[[str, Echo], None],
    ) -> None:
        self._clock, self._on_scan, self._on_echo = node.get_clock(), on_scan, on_echo
        self._stamps_ns: dict[str, int] = {}
        node.create_subscription(LaserScan, "scan", self._hear_scan, LATEST)
        for topic in settings.sonar_topics:
            node.create_subscription(Range, topic, partial(self._hear_sonar, topic), LATEST)

    def _hear_scan(self, message: LaserScan) -> None:
        if self._is_new("scan", message):
            since_s = (self._clock.now().nanoseconds - self._stamps_ns["scan"]) / 1e9
            scan = Scan(
                np.asarray(message.ranges, dtype=np.float64),
                message.angle_min,
                message.angle_increment,
                (message.range_min, message.range_max),
                scan_age_s(since_s if self._stamps_ns["scan"] else None, message.scan_time),
            )
            self._on_scan(scan, message.header.frame_id)

    def _hear_sonar(self, topic: str, message: Range) -> None:
        if self._is_new(topic, message):
            limits_m = message.min_range, message.max_range
            self._on_echo(topic, Echo(message.range, message.field_of_view, limits_m))

    def _is_new(self, sensor: str, message: Any) -> bool:
        stamp_ns = message.header.stamp.sec * 10**9 + message.header.stamp.nanosec
        before_ns, self._stamps_ns[sensor] = self._stamps_ns.get(sensor), stamp_ns
        return not stamp_ns or stamp_ns != before_ns
