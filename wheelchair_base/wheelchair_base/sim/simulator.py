"""A differential-drive chair among walls, with a laser and sonars. Time is passed in."""

import math
from dataclasses import dataclass, field

import numpy as np

from emg_common.arrays import FloatArray
from wheelchair_base.course import Course, Pose
from wheelchair_base.sim.floor_plan import FloorPlan, Footprint
from wheelchair_base.sim.walker import Walker

SCAN_ANGLES_RAD = np.linspace(-math.pi, math.pi, 360, endpoint=False)
SCAN_RANGE_M = 12.0

SONAR_FIELD_RAD = math.radians(30)
SONAR_RANGE_M = 3.0
#: Where each sonar sits and looks, in the chair's frame.
SONARS = {
    "front_left": Pose(0.55, 0.25, 0.3),
    "front": Pose(0.55, 0.0, 0.0),
    "front_right": Pose(0.55, -0.25, -0.3),
    "left": Pose(0.05, 0.32, math.pi / 2),
    "right": Pose(0.05, -0.32, -math.pi / 2),
    "rear": Pose(-0.45, 0.0, math.pi),
}

_SONAR_RAYS_RAD = np.linspace(-SONAR_FIELD_RAD / 2, SONAR_FIELD_RAD / 2, 15)
_LONGEST_STEP_S = 0.02
CONTACT_ENDS_M = 0.04  # more than one step at top speed, so that nudging closer is no new contact


@dataclass(frozen=True)
class Chassis:
    """What the motors can do. The supervisor's own limits are gentler."""

    max_speed_mps: float = 1.7
    max_turn_radps: float = 2.0
    acceleration_mps2: float = 1.5
    turn_acceleration_radps2: float = 3.0
    command_timeout_s: float = 0.25
    footprint: Footprint = field(default_factory=Footprint)


class Simulator:
    """Call `command`, then `step`. Odometry is exact, and in the course's frame."""

    def __init__(
        self, course: Course, chassis: Chassis | None = None, start: Pose | None = None
    ) -> None:
        self.course = course
        self.chassis = chassis or Chassis()
        self.pose = start or course.start
        self.linear_mps = 0.0
        self.angular_radps = 0.0
        self.distance_m = 0.0
        #: Counts contacts: pressing on against a wall is still the same one.
        self.collisions = 0
        self.in_contact = False
        self._plan = FloorPlan(course.walls)
        self.walkers = [Walker(ends) for ends in course.walks]
        self._target = (0.0, 0.0)
        self._command_age_s = math.inf
        self._reach_m = max(math.hypot(*c) for c in self.chassis.footprint.corners(Pose(0, 0, 0)))
        self._free_m = 0.0

    @property
    def timed_out(self) -> bool:
        return self._command_age_s >= self.chassis.command_timeout_s

    def command(self, linear_mps: float, angular_radps: float) -> bool:
        """Set the wanted velocity. For NaN or infinity, brake and return False."""
        if not (math.isfinite(linear_mps) and math.isfinite(angular_radps)):
            self._target = (0.0, 0.0)
            return False
        self._target = (
            _clip(linear_mps, self.chassis.max_speed_mps),
            _clip(angular_radps, self.chassis.max_turn_radps),
        )
        self._command_age_s = 0.0
        return True

    def step(self, dt_s: float) -> None:
        """Let `dt_s` pass. Time that stands still or runs backward moves nothing."""
        if not 0 < dt_s < math.inf:
            return
        for walker in self.walkers:
            walker.step(dt_s, self.pose, self.chassis.footprint, self.linear_mps)
        count = math.ceil(dt_s / _LONGEST_STEP_S)
        for _ in range(count):
            if self.timed_out and not (self.linear_mps or self.angular_radps):
                return
            self._advance(dt_s / count)

    def clearance_m(self) -> float:
        """Return the gap between the footprint and the nearest wall or person."""
        walls_m = self._plan.clearance_m(self.pose, self.chassis.footprint)
        return min(walls_m, self._people_m(self.pose))

    def scan(self) -> FloatArray:
        """Return the laser's range from the axle at `SCAN_ANGLES_RAD`: infinity for no return."""
        ranges_m = self.cast(Pose(0, 0, 0), SCAN_ANGLES_RAD)
        return np.where(ranges_m <= SCAN_RANGE_M, ranges_m, np.inf)

    def sonar_ranges(self) -> dict[str, float]:
        """Return the nearest echo in the cone of each of `SONARS`: infinity for none."""
        ranges_m = {}
        for name, mount in SONARS.items():
            echo_m = float(self.cast(mount, _SONAR_RAYS_RAD).min())
            ranges_m[name] = echo_m if echo_m <= SONAR_RANGE_M else math.inf
        return ranges_m

    def cast(self, mount: Pose, angles_rad: FloatArray) -> FloatArray:
        at = complex(*self.pose[:2]) + complex(*mount[:2]) * np.exp(1j * self.pose.yaw_rad)
        angles_rad = self.pose.yaw_rad + mount.yaw_rad + angles_rad
        things: list[FloorPlan | Walker] = [self._plan, *self.walkers]
        return np.min([each.cast((at.real, at.imag), angles_rad) for each in things], axis=0)

    def _people_m(self, pose: Pose) -> float:
        footprint = self.chassis.footprint
        return min((each.gap_m(pose, footprint) for each in self.walkers), default=math.inf)

    def _advance(self, dt_s: float) -> None:
        chassis = self.chassis
        self._command_age_s += dt_s
        target_mps, target_radps = (0.0, 0.0) if self.timed_out else self._target
        gain_mps = _clip(target_mps - self.linear_mps, chassis.acceleration_mps2 * dt_s)
        gain_radps = _clip(
            target_radps - self.angular_radps, chassis.turn_acceleration_radps2 * dt_s
        )
        travel_m = (self.linear_mps + gain_mps / 2) * dt_s
        turn_rad = (self.angular_radps + gain_radps / 2) * dt_s
        self.linear_mps += gain_mps
        self.angular_radps += gain_radps
        if travel_m or turn_rad:
            self._move(travel_m, turn_rad)

    def _move(self, travel_m: float, turn_rad: float) -> None:
        x_m, y_m, yaw_rad = self.pose
        pose = Pose(
            x_m + travel_m * math.cos(yaw_rad + turn_rad / 2),
            y_m + travel_m * math.sin(yaw_rad + turn_rad / 2),
            math.remainder(yaw_rad + turn_rad, math.tau),
        )
        # No wall can be touched until some corner has used up the last measured gap.
        self._free_m -= abs(travel_m) + abs(turn_rad) * self._reach_m
        people_m = self._people_m(pose)
        if min(self._free_m, people_m) <= 0:
            self._free_m = min(self._plan.clearance_m(pose, self.chassis.footprint), people_m)
            if self._free_m == 0:
                self.collisions += not self.in_contact
                self.in_contact = True
                self.linear_mps = self.angular_radps = 0.0
                return
            if self._free_m > CONTACT_ENDS_M:
                self.in_contact = False
            if self.in_contact:
                self._free_m = 0.0
        self.pose = pose
        self.distance_m += abs(travel_m)


def _clip(value: float, limit: float) -> float:
    return max(-limit, min(limit, value))
