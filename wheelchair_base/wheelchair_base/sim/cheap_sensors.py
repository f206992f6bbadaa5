"""A laser and wheel odometry with the faults of those that people buy."""

import cmath
import math
from collections import deque
from typing import NamedTuple

import numpy as np

from emg_common.arrays import FloatArray
from wheelchair_base.course import Pose
from wheelchair_base.sim.simulator import SCAN_ANGLES_RAD, SCAN_RANGE_M, Simulator

#: Under the footplate, so that its blind zone reaches past the guard's margin.
MOUNT = Pose(0.45, 0.0, 0.0)
#: Where each of the simulator's lasers sits.
LASERS = {"ideal": Pose(0.0, 0.0, 0.0), "cheap": MOUNT}
#: What it says of itself. It measures nothing nearer than `_BLIND_M`.
LIMITS_M = (0.05, SCAN_RANGE_M)
_BLIND_M = 0.15
_RATES_HZ = (5.5, 10.0)
_SLOW_TURN_EVERY = 5
_DELAY_S = 0.03
_NOISE_M, _NOISE_SHARE = 0.005, 0.005
_DROPOUTS, _STRAYS_A_SCAN = 0.03, 1 / 30
#: The most by which distance and turns are misjudged, and the veer of unequal tyres.
_SCALE_ERROR, _TURN_ERROR, _VEER_RAD_PER_M = 0.03, 0.05, 0.02


class Sweep(NamedTuple):
    #: When its first ray was measured, and how long the turn took.
    began_s: float
    turn_s: float
    ranges_m: FloatArray


class CheapLaser:
    """It turns clockwise, measuring as the chair moves, and publishes when a turn is over."""

    def __init__(self, seed: int = 0) -> None:
        self._rng = np.random.default_rng(seed)
        self._period_s = 1 / self._rng.uniform(*_RATES_HZ)
        self._began_s = math.nan
        self._turns = self._beams = 0
        self._ranges_m = np.empty(len(SCAN_ANGLES_RAD))
        self._coming: deque[Sweep] = deque()

    def poll(self, chair: Simulator, now_s: float) -> Sweep | None:
        """Call it every 40 ms or so. Return a scan if one arrives now."""
        if not now_s - self._began_s < 1.0:  # at the start, or after being held up
            self._began_s, self._beams = now_s, 0
        while self._measure(chair, now_s):
            self._coming.append(Sweep(self._began_s, self._turn_s, self._spoiled()))
            self._began_s += self._turn_s
            self._turns, self._beams = self._turns + 1, 0
        due = self._coming and now_s >= sum(self._coming[0][:2]) + _DELAY_S
        return self._coming.popleft() if due else None

    @property
    def _turn_s(self) -> float:
        return self._period_s * (2 if self._turns % _SLOW_TURN_EVERY == _SLOW_TURN_EVERY - 1 else 1)

    def _measure(self, chair: Simulator, now_s: float) -> bool:
        """Measure the beams that are due, and say whether the turn is over."""
        count = len(SCAN_ANGLES_RAD)
        due = min(int(count * (now_s - self._began_s) / self._turn_s), count)
        beams = slice(count - due, count - self._beams)
        self._ranges_m[beams], self._beams = chair.cast(MOUNT, SCAN_ANGLES_RAD[beams]), due
        return due == count

    def _spoiled(self) -> FloatArray:
        rng, true_m = self._rng, self._ranges_m
        failed = (
            (true_m < _BLIND_M) | (true_m > SCAN_RANGE_M) | (rng.random(len(true_m)) < _DROPOUTS)
        )
        true_m = np.where(failed, 0.0, true_m)
        ranges_m = np.where(failed, np.inf, rng.normal(true_m, _NOISE_M + _NOISE_SHARE * true_m))
        if rng.random() < _STRAYS_A_SCAN:
            ranges_m[rng.integers(len(ranges_m))] = rng.uniform(_BLIND_M, 1.5)
        return ranges_m


class DriftingOdometry:
    def __init__(self, start: Pose, seed: int = 0) -> None:
        errors = np.random.default_rng([seed, 1]).uniform(-1, 1, 3).tolist()
        self._scale, self._turn_scale = 1 + _SCALE_ERROR * errors[0], 1 + _TURN_ERROR * errors[1]
        self._veer_rad_per_m = _VEER_RAD_PER_M * errors[2]
        self._true = self._pose = start

    def read(self, chair: Simulator) -> tuple[Pose, float, float]:
        """Return the pose and the velocity that the wheels would give."""
        before, self._true = self._true, chair.pose
        moved = complex(*self._true[:2]) - complex(*before[:2])
        moved *= cmath.rect(self._scale, self._pose.yaw_rad - before.yaw_rad)
        turn_rad = self._turn_scale * math.remainder(self._true.yaw_rad - before.yaw_rad, math.tau)
        turn_rad += math.copysign(abs(moved), chair.linear_mps) * self._veer_rad_per_m
        x_m, y_m, yaw_rad = self._pose
        self._pose = Pose(
            x_m + moved.real, y_m + moved.imag, math.remainder(yaw_rad + turn_rad, math.tau)
        )
        return self._pose, self._scale * chair.linear_mps, self._turn_scale * chair.angular_radps
