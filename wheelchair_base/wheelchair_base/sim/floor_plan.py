"""Distances to the walls of a course: along rays, and from the chair's footprint."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from emg_common.arrays import FloatArray
from wheelchair_base.course import Point, Pose, Wall, box_corners


@dataclass(frozen=True)
class Footprint:
    """The chair seen from above, about the middle of its drive axle."""

    ahead_m: float = 0.55
    behind_m: float = 0.45
    width_m: float = 0.64

    def corners(self, pose: Pose) -> list[Point]:
        return box_corners(pose, self.ahead_m, self.behind_m, self.width_m)


class FloorPlan:
    """Points are complex numbers here, so that turning one is a multiplication."""

    def __init__(self, walls: Sequence[Wall]) -> None:
        corners = [[complex(*corner) for corner in wall.corners] for wall in walls]
        self._corners = np.array(corners, dtype=complex).reshape(-1, 4)
        self._edges = (np.roll(self._corners, -1, axis=1) - self._corners).ravel()
        self._centres = self._corners.mean(axis=1, keepdims=True)
        self._to_wall = np.exp([-1j * wall.centre.yaw_rad for wall in walls]).reshape(-1, 1)
        halves = [complex(wall.length_m, wall.thickness_m) / 2 for wall in walls]
        self._halves = np.array(halves, dtype=complex).reshape(-1, 1)

    def cast(self, origin: Point, angles_rad: FloatArray) -> FloatArray:
        """Return the distance to the first wall along each angle, or infinity."""
        starts = self._corners.ravel() - complex(*origin)
        turn = (starts.conj() * self._edges).imag
        facing = turn < 0  # corners run anticlockwise, so the other edges are seen from behind
        starts, edges = starts[facing], self._edges[facing]
        rays = np.array([np.cos(angles_rad), np.sin(angles_rad)])
        past_start, past_end = _cross(starts, rays), _cross(starts + edges, rays)
        # The tolerance keeps a ray from slipping between two edges at their corner.
        hits = (past_start <= 1e-9) & (past_end >= -1e-9)
        nearness = hits * (past_start - past_end) / turn[facing, None]
        with np.errstate(divide="ignore"):
            ranges_m: FloatArray = 1 / np.abs(nearness.max(axis=0, initial=0))
        return ranges_m

    def clearance_m(self, pose: Pose, footprint: Footprint) -> float:
        """Return the gap between the footprint and the nearest wall: 0 when they touch."""
        chair = np.array([complex(*corner) for corner in footprint.corners(pose)])
        half = np.array(complex(footprint.ahead_m + footprint.behind_m, footprint.width_m) / 2)
        walls_from_chair = (self._corners - chair.mean()) * np.exp(-1j * pose.yaw_rad)
        chair_from_walls = (chair - self._centres) * self._to_wall
        if not (_apart(walls_from_chair, half) | _apart(chair_from_walls, self._halves)).all():
            return 0.0
        return min(_nearest_m(walls_from_chair, half), _nearest_m(chair_from_walls, self._halves))


def _cross(points: NDArray[np.complex128], rays: FloatArray) -> FloatArray:
    return np.array([-points.imag, points.real]).T @ rays


def _apart(corners: NDArray[np.complex128], half: NDArray[np.complex128]) -> NDArray[np.bool_]:
    """For each row of corners: do they all lie beyond one side of the box about the origin?"""
    x, y = corners.real, corners.imag
    beyond = np.array([x > half.real, x < -half.real, y > half.imag, y < -half.imag])
    return np.asarray(beyond.all(axis=2).any(axis=0))


def _nearest_m(corners: NDArray[np.complex128], half: NDArray[np.complex128]) -> float:
    x_m = np.maximum(np.abs(corners.real) - half.real, 0)
    y_m = np.maximum(np.abs(corners.imag) - half.imag, 0)
    return float(np.hypot(x_m, y_m).min(initial=np.inf))
