"""A laser's scan, as cheap lasers really send it, and where the laser sits."""

import cmath
import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from emg_common.arrays import FloatArray
from wheelchair_hmi.settings import Settings
from wheelchair_hmi.surroundings.track import Points

#: A cheap laser measures nothing nearer, whatever it says of its own range.
_NEAREST_M = 0.15
#: Neighbouring returns that differ by less lie on one surface.
_SMOOTH_M = 0.04
_SPIKE_M = 0.1
#: Beams get lost at random. Where this share fails, this far to each side, something is dark.
_DARK_SHARE, _DARK_SPREAD_RAD = 0.7, math.radians(2)
LONGEST_TURN_S = 0.2
#: Twice the densest real laser's.
MOST_BEAMS = 50_000
#: A denser scan is thinned to this many directions, which bounds the work of the guard.
_MOST_DIRECTIONS = 1440
#: A stamp this old is on another clock, such as a simulator's.
_OTHER_CLOCK_S = 3600.0


class Mount(NamedTuple):
    x_m: float = 0.0
    y_m: float = 0.0
    yaw_rad: float = 0.0
    upside_down: bool = False

    def to_chair(self, points: Points) -> Points:
        points = points.conj() if self.upside_down else points
        return complex(self.x_m, self.y_m) + cmath.rect(1, self.yaw_rad) * points

    def from_chair(self, points: Points) -> Points:
        points = (points - complex(self.x_m, self.y_m)) * cmath.rect(1, -self.yaw_rad)
        return points.conj() if self.upside_down else points

    def agrees_with(self, other: "Mount") -> bool:
        turn_rad = math.remainder(self.yaw_rad - other.yaw_rad, math.tau)
        near = math.dist(self[:2], other[:2]) < 0.03 and abs(turn_rad) < 0.05
        return near and self.upside_down == other.upside_down


def said_mount(settings: Settings) -> Mount | None:
    if not settings.scan_pose:
        return None
    x_m, y_m, yaw_rad = settings.scan_pose
    return Mount(x_m, y_m, yaw_rad, settings.scan_upside_down)


def scan_age_s(since_stamp_s: float | None, turn_s: float) -> float:
    """A scan's stamp is its first ray. With none that means anything, that was one turn ago."""
    if since_stamp_s is not None and 0 <= since_stamp_s < _OTHER_CLOCK_S:
        return since_stamp_s
    return min(turn_s, 2 * LONGEST_TURN_S) if turn_s > 0 else 0.0


@dataclass(frozen=True, eq=False)
class Scan:
    ranges_m: FloatArray
    first_rad: float
    step_rad: float
    limits_m: tuple[float, float]
    #: The time since its first ray.
    age_s: float = 0.0

    @property
    def sound(self) -> bool:
        return len(self.ranges_m) > 0 and math.isfinite(self.first_rad + self.step_rad)

    @property
    def blind_m(self) -> float:
        return max(self.limits_m[0], _NEAREST_M)

    @cached_property
    def returns_m(self) -> FloatArray:
        """Each beam's range, or infinity where it failed: drivers send inf, 0 or NaN for that."""
        nearest_m, farthest_m = max(self.limits_m[0], 1e-3), self.limits_m[1]
        if not farthest_m > nearest_m:  # some drivers give 0
            farthest_m = math.inf
        ranges_m = np.where(self.ranges_m == -np.inf, nearest_m, self.ranges_m)
        return np.where((ranges_m >= nearest_m) & (ranges_m < farthest_m), ranges_m, np.inf)

    def points(self) -> tuple[Points, NDArray[np.bool_]]:
        """Return the returns in the laser's frame, and which of them stand out alone."""
        (hit,) = np.nonzero(self.returns_m < np.inf)
        padded_m = np.concatenate([[np.inf], self.returns_m, [np.inf]])
        before_m, ranges_m, after_m = padded_m[hit], padded_m[hit + 1], padded_m[hit + 2]
        alone = np.minimum(before_m, after_m) - ranges_m > _SPIKE_M
        smooth = np.maximum(abs(before_m - ranges_m), abs(after_m - ranges_m)) < _SMOOTH_M
        ranges_m = np.where(smooth, (before_m + ranges_m + after_m) / 3, ranges_m)
        if (together := math.ceil(len(self.ranges_m) / _MOST_DIRECTIONS)) > 1:
            # The nearest of each direction stays. A lone one may be stray, and so hides no other.
            groups = hit // together * 2 + alone
            nearest_m = np.full(2 * _MOST_DIRECTIONS, np.inf)
            np.minimum.at(nearest_m, groups, ranges_m)
            (kept,) = np.nonzero(ranges_m == nearest_m[groups])
            kept = kept[np.unique(groups[kept], return_index=True)[1]]
            hit, ranges_m, alone = hit[kept], ranges_m[kept], alone[kept]
        return ranges_m * np.exp(1j * (self.first_rad + self.step_rad * hit)), alone

    def answers(self, points: Points) -> bool:
        """Say whether beams came back from the direction of each point of the laser's frame."""
        beams, step_rad = self.beams_at(points), abs(self.step_rad or math.tau)
        reach = min(max(round(_DARK_SPREAD_RAD / step_rad), 1), len(self.ranges_m))
        near_m = self.returns_m.take(beams[:, None] + np.arange(-reach, reach + 1), mode="wrap")
        return bool(beams.min() >= 0 and (near_m == np.inf).mean(axis=1).max() < _DARK_SHARE)

    def beams_at(self, points: Points) -> NDArray[np.intp]:
        """Return the beam nearest to each point of the laser's frame, or -1 outside its view."""
        step_rad = self.step_rad or math.tau
        turned_rad = (np.angle(points) - self.first_rad + step_rad / 2) * np.sign(step_rad)
        beams = turned_rad % math.tau / abs(step_rad)
        return np.where(beams < len(self.ranges_m), beams, -1).astype(np.intp)
