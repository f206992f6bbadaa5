"""Whether the chair's footprint stays clear of obstacle points along a motion."""

import numpy as np

from emg_common.arrays import FloatArray
from wheelchair_hmi.settings import Settings

_LOOK_AHEAD_S = 2.0
_LOOK_AHEAD_TIMES_S = np.linspace(0.1, _LOOK_AHEAD_S, 14)
_STOP_FRACTIONS = np.linspace(1 / 8, 1, 8)
_CREEP_SHARE = 0.3
_RANGE_NOISE_M = 0.002
#: Points within this of the nearest are one obstacle, and within this of a side are at it.
_ONE_OBSTACLE_M, _AT_A_SIDE_M = 0.03, 0.1
_NUDGE_S = 0.01


class ObstacleGuard:
    """Points are x (ahead) and y (left) in metres from the middle of the drive axle."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._half_length_m = (settings.front_m + settings.rear_m) / 2
        self._middle_m = (settings.front_m - settings.rear_m) / 2
        self._radius_m = float(
            np.hypot(max(settings.front_m, settings.rear_m), settings.width_m / 2)
        )
        self._points: FloatArray = np.empty((0, 2))
        self._clearance_m: FloatArray = np.empty(0)
        self._floor_m: FloatArray = np.empty(0)

    def see(self, points: FloatArray) -> None:
        settings = self._settings
        if not len(points):  # a chair without sensors need not wait for the geometry
            self._points = points
            return
        # A point inside the footprint is moved out to its edge, so that it still bars that side.
        x, y = points.T
        depth = np.maximum(
            np.maximum(x / settings.front_m, -x / settings.rear_m), 2 * abs(y) / settings.width_m
        )
        self._points = points / np.clip(depth, 1e-9, 1.0)[:, None]
        self._clearance_m = self._clearance(*self._points.T)
        # Inside the margin the chair may still slide along a wall or leave it, but not close in.
        nearest_m = self._clearance_m.min() - _RANGE_NOISE_M
        kept_m = min(max(nearest_m, settings.margin_m / 2), settings.margin_m)
        self._floor_m = np.minimum(self._clearance_m - 1e-9, kept_m)

    def allowed_share(self, linear_mps: float, angular_radps: float) -> float:
        """Return the share of a velocity to ask for: 1 in the open, 0 when the way is shut."""
        if not len(self._points):
            return 1.0
        times_s = _LOOK_AHEAD_TIMES_S
        clear = self._clear(linear_mps * times_s, angular_radps * times_s)
        if clear.all():
            return 1.0
        first_hit = int(clear.argmin())
        if first_hit == 0:
            return 0.0
        return max(float(times_s[first_hit - 1]) / _LOOK_AHEAD_S, _CREEP_SHARE)

    def can_stop(self, linear_mps: float, angular_radps: float, sensor_age_s: float) -> bool:
        """Tell whether a chair at this velocity comes to rest in the clear, if stopped next."""
        if not len(self._points):
            return True
        settings = self._settings
        coast_s = settings.reaction_s + sensor_age_s
        linear_s = abs(linear_mps) / settings.base_brake_mps2
        angular_s = abs(angular_radps) / settings.base_brake_radps2
        times_s = _STOP_FRACTIONS * (coast_s + max(linear_s, angular_s))
        distances_m = linear_mps * _full_speed_time_s(times_s, coast_s, linear_s)
        angles_rad = angular_radps * _full_speed_time_s(times_s, coast_s, angular_s)
        return bool(self._clear(distances_m, angles_rad).all())

    def side(self, linear_mps: float, angular_radps: float) -> str:
        """Say where the nearest thing is that this motion closes in on, as in "front left"."""
        settings, (x, y) = self._settings, self._points.T
        ahead_m, turn_rad = _NUDGE_S * linear_mps, _NUDGE_S * angular_radps
        after_m = self._clearance(x - ahead_m + turn_rad * y, y - turn_rad * x)
        gaps_m = np.where(after_m < self._clearance_m - 1e-9, self._clearance_m, np.inf)
        nearest = gaps_m <= gaps_m.min(initial=np.inf) + _ONE_OBSTACLE_M
        x_m, y_m = self._points[nearest].mean(axis=0)
        beyond_m = {
            "front": x_m - settings.front_m,
            "back": -x_m - settings.rear_m,
            "left": y_m - settings.width_m / 2,
            "right": -y_m - settings.width_m / 2,
        }
        return " ".join(side for side, gap_m in beyond_m.items() if gap_m > -_AT_A_SIDE_M)

    def _clear(self, distances_m: FloatArray, angles_rad: FloatArray) -> np.ndarray:
        """Tell, for each pose along an arc, whether no point comes too near."""
        sweep_m = abs(distances_m[-1]) + self._radius_m * abs(angles_rad[-1])
        near = self._clearance_m < sweep_m + self._settings.margin_m
        if not near.any():
            return np.ones(len(distances_m), dtype=bool)
        chords_m = distances_m * np.sinc(angles_rad / (2 * np.pi))
        dx = self._points[near, 0] - (chords_m * np.cos(angles_rad / 2))[:, None]
        dy = self._points[near, 1] - (chords_m * np.sin(angles_rad / 2))[:, None]
        cos, sin = np.cos(angles_rad)[:, None], np.sin(angles_rad)[:, None]
        clearance_m = self._clearance(cos * dx + sin * dy, cos * dy - sin * dx)
        return np.asarray((clearance_m >= self._floor_m[near]).all(axis=1))

    def _clearance(self, x: FloatArray, y: FloatArray) -> FloatArray:
        """Return the distance from the footprint, negative inside it."""
        along = abs(x - self._middle_m) - self._half_length_m
        across = abs(y) - self._settings.width_m / 2
        outside = np.hypot(np.maximum(along, 0), np.maximum(across, 0))
        return outside + np.minimum(np.maximum(along, across), 0)


def _full_speed_time_s(times_s: FloatArray, coast_s: float, brake_s: float) -> FloatArray:
    """Return the time at full speed that covers as much as coasting and then braking does."""
    braking_s = np.clip(times_s - coast_s, 0, brake_s)
    return np.minimum(times_s, coast_s) + braking_s - braking_s**2 / (2 * max(brake_s, 1e-9))
