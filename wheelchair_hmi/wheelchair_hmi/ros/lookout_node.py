"""Works out what the laser and the sonars see, in a thread that no stop waits for."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from sensor_msgs.msg import LaserScan, Range

from emg_common.ros.node import LATEST, SuiteNode
from wheelchair_hmi.ros.laser_setup import LaserSetup
from wheelchair_hmi.settings import Settings
from wheelchair_hmi.supervision.supervisor import Supervisor
from wheelchair_hmi.surroundings.laser import Scan, scan_age_s
from wheelchair_hmi.surroundings.laser_sensor import LASER, LaserSensor
from wheelchair_hmi.surroundings.lookout import Sight
from wheelchair_hmi.surroundings.sonars import Echo, Sonars


class LookoutNode(SuiteNode):
    """It runs in the supervisor's process. Of `core` it only reads the mode and the trail."""

    vital = False

    def __init__(
        self, owner: SuiteNode, settings: Settings, core: Supervisor, post: Callable[[Sight], None]
    ) -> None:
        super().__init__("lookout", owner.process)
        self._owner, self._track, self._post = owner, core.lookout.track, post
        self._laser, self._sonars = LaserSensor(settings), Sonars(settings)
        self._setup = LaserSetup(self, settings, self._laser, lambda: core.mode.armed)
        self._stamps_ns: dict[str, int] = {}
        self.create_subscription(LaserScan, LASER, self._on_scan, LATEST)
        for topic in settings.sonar_topics:
            self.create_subscription(Range, topic, partial(self._on_range, topic), LATEST)

    def now_ns(self) -> int:
        """Only the supervisor is told whether to use simulated time."""
        return self._owner.now_ns()

    def _on_scan(self, message: LaserScan) -> None:
        if not self._is_new(LASER, message):
            return
        now_s, stamp_ns = time.monotonic(), self._stamps_ns[LASER]
        scan = Scan(
            np.asarray(message.ranges, dtype=np.float64),
            message.angle_min,
            message.angle_increment,
            (message.range_min, message.range_max),
            scan_age_s((self.now_ns() - stamp_ns) / 1e9 if stamp_ns else None, message.scan_time),
        )
        self._setup.mounting.on_scan(message.header.frame_id)
        self._post(self._laser.see(scan, self._track.trail, now_s))
        self._setup.show(now_s)

    def _on_range(self, topic: str, message: Range) -> None:
        if self._is_new(topic, message):
            limits_m = message.min_range, message.max_range
            echo = Echo(message.range, message.field_of_view, limits_m)
            self._post(self._sonars.see(topic, echo, self._track.trail, time.monotonic()))

    def _is_new(self, sensor: str, message: Any) -> bool:
        """A reading that is repeated counts as silence."""
        stamp_ns = message.header.stamp.sec * 10**9 + message.header.stamp.nanosec
        before_ns, self._stamps_ns[sensor] = self._stamps_ns.get(sensor), stamp_ns
        return not stamp_ns or stamp_ns != before_ns
