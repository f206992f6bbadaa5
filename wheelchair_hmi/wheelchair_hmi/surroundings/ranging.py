"""Laser and sonar readings as obstacle points in the chair's frame (conventions of REP 117)."""

import math
from collections.abc import Sequence

import numpy as np

from emg_common.arrays import FloatArray

_CONE_POINTS = 9


def scan_points(
    ranges_m: FloatArray,
    angles_rad: FloatArray,
    limits_m: tuple[float, float],
    pose: Sequence[float],
) -> FloatArray | None:
    """Return the points, or None if the sensor measured nothing, not even free space."""
    nearest_m, farthest_m = limits_m
    farthest_m = farthest_m or math.inf  # some drivers give 0
    too_near = ranges_m == -np.inf
    ranges_m = np.where(too_near, nearest_m, ranges_m)
    measured = (ranges_m >= nearest_m) & np.isfinite(angles_rad)
    if not measured.any():
        return None
    hit = measured & (too_near | (ranges_m < farthest_m))
    x_m, y_m, yaw_rad = pose
    ranges_m, angles_rad = ranges_m[hit], angles_rad[hit] + yaw_rad
    return np.column_stack(
        [x_m + ranges_m * np.cos(angles_rad), y_m + ranges_m * np.sin(angles_rad)]
    )


def sonar_points(
    range_m: float, field_rad: float, limits_m: tuple[float, float], pose: Sequence[float]
) -> FloatArray | None:
    """Return an arc across the whole cone, as the echo may come from anywhere in it."""
    if math.isnan(range_m):
        return None
    ranges_m = np.full(_CONE_POINTS, -math.inf if range_m < limits_m[0] else range_m)
    angles_rad = np.linspace(-field_rad / 2, field_rad / 2, _CONE_POINTS)
    return scan_points(ranges_m, angles_rad, limits_m, pose)
