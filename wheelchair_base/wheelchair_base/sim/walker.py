"""A person who walks to and fro, and who does not walk into the chair."""

import numpy as np

from emg_common.arrays import FloatArray
from wheelchair_base.course import Point, Pose
from wheelchair_base.sim.floor_plan import Footprint

RADIUS_M = 0.18
_SPEED_MPS = 0.7
_WAIT_S = 3.0
#: They come no nearer to the chair than this, and than it goes in this time.
_BERTH_M, _BERTH_S = 0.2, 1.2


class Walker:
    def __init__(self, ends: tuple[Point, Point]) -> None:
        self._from, self._to = (complex(*end) for end in ends)
        self.at = self._from
        self._wait_s = 0.0

    def step(self, dt_s: float, chair: Pose, footprint: Footprint, speed_mps: float) -> None:
        self._wait_s -= dt_s
        if self._wait_s > 0:
            return
        way, stride_m = self._to - self.at, _SPEED_MPS * dt_s
        arrived = abs(way) <= stride_m
        onward = self._to if arrived else self.at + way / abs(way) * stride_m
        berth_m = min(_BERTH_M + _BERTH_S * abs(speed_mps), self.gap_m(chair, footprint))
        crowded = _gap_m(onward, chair, footprint) < berth_m
        if not crowded:
            self.at = onward
        if arrived or crowded:
            self._from, self._to = self._to, self._from
            self._wait_s = _WAIT_S if arrived else 0.5

    def gap_m(self, chair: Pose, footprint: Footprint) -> float:
        return _gap_m(self.at, chair, footprint)

    def cast(self, origin: Point, angles_rad: FloatArray) -> FloatArray:
        """Return the distance to them along each angle, or infinity."""
        seen = (self.at - complex(*origin)) * np.exp(-1j * angles_rad)
        depth = RADIUS_M**2 - seen.imag**2
        return np.where((depth > 0) & (seen.real > 0), seen.real - np.sqrt(abs(depth)), np.inf)


def _gap_m(at: complex, chair: Pose, footprint: Footprint) -> float:
    seen = (at - complex(*chair[:2])) * np.exp(-1j * chair.yaw_rad)
    along_m = max(seen.real - footprint.ahead_m, -seen.real - footprint.behind_m, 0.0)
    across_m = max(abs(seen.imag) - footprint.width_m / 2, 0.0)
    return max(abs(complex(along_m, across_m)) - RADIUS_M, 0.0)
