"""Follows the chair through a course, from Gazebo's odometry and contacts."""

import math

from wheelchair_base.course import Course, Pose
from wheelchair_base.sim.simulator import CONTACT_ENDS_M, Chassis

#: Gazebo's speeds are a running mean, which takes a placed chair for one that flew there.
_SETTLING_S = 0.5
#: Less than this is the rocking of a chair that stands.
_LEAST_STEP_M = 0.005
_REACH_M = Chassis().footprint.ahead_m


class Score:
    def __init__(self, course: Course) -> None:
        self.course = course
        self.distance_m = 0.0
        self.collisions = 0
        self.pose = course.start
        self._counted: Pose | None = None
        self._touched: Pose | None = None
        self._placed_s = math.inf

    def follow(self, pose: Pose, t_s: float) -> bool:
        """Take the pose at a simulated time. Return whether its speeds can be believed."""
        self._placed_s = min(self._placed_s, t_s)
        if t_s - self._placed_s < _SETTLING_S:
            return False
        self.pose, self._counted = pose, self._counted or pose
        if (step_m := math.dist(pose[:2], self._counted[:2])) >= _LEAST_STEP_M:
            self.distance_m, self._counted = self.distance_m + step_m, pose
        if self._touched and _apart_m(pose, self._touched) > CONTACT_ENDS_M:
            self._touched = None
        return True

    def touch(self) -> None:
        """Pressing on against a wall, or scraping along it, is still the same contact."""
        if self._counted:
            self.collisions += not self._touched
            self._touched = self.pose


def _apart_m(one: Pose, other: Pose) -> float:
    turn_rad = abs(math.remainder(one.yaw_rad - other.yaw_rad, math.tau))
    return math.dist(one[:2], other[:2]) + turn_rad * _REACH_M
