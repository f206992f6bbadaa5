"""The WHILL's pose and velocity, from its wheels."""

import math

from wheelchair_base.course import Pose
from wheelchair_base.whill.protocol import TREAD_M, WHEEL_RADIUS_M, Report

#: In a longer silence a wheel could turn more than half a turn, which the angles cannot show.
_LONGEST_GAP_S = 0.5


class WhillOdometry:
    def __init__(self) -> None:
        self.pose = Pose(0.0, 0.0, 0.0)
        self.linear_mps = self.angular_radps = 0.0
        self._last: Report | None = None
        self._last_s = -math.inf

    def push(self, report: Report, now_s: float) -> None:
        last = self._last if self._last and now_s - self._last_s < _LONGEST_GAP_S else report
        self._last, self._last_s = report, now_s
        right_m = math.remainder(report.right_rad - last.right_rad, math.tau) * WHEEL_RADIUS_M
        left_m = math.remainder(report.left_rad - last.left_rad, math.tau) * WHEEL_RADIUS_M
        ahead_m, turn_rad = (right_m + left_m) / 2, (right_m - left_m) / TREAD_M
        heading_rad = self.pose.yaw_rad + turn_rad / 2
        self.pose = Pose(
            self.pose.x_m + ahead_m * math.cos(heading_rad),
            self.pose.y_m + ahead_m * math.sin(heading_rad),
            math.remainder(self.pose.yaw_rad + turn_rad, math.tau),
        )
        right_mps = math.copysign(report.right_mps, right_m)
        left_mps = math.copysign(report.left_mps, left_m)
        self.linear_mps = (right_mps + left_mps) / 2
        self.angular_radps = (right_mps - left_mps) / TREAD_M
