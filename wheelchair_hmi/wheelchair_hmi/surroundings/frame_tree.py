"""Finds a laser's mounting in the transforms of tf."""

import math
from collections.abc import Sequence

import numpy as np

from emg_common.arrays import FloatArray
from wheelchair_hmi.surroundings.laser import Mount

_MOST_TILT_RAD = math.radians(10)


class TiltedError(ValueError):
    """The laser does not scan a level plane."""


class FrameTree:
    def __init__(self) -> None:
        self._parents: dict[str, tuple[str, FloatArray]] = {}

    def __contains__(self, child: str) -> bool:
        return _name(child) in self._parents

    def add(self, parent: str, child: str, shift_m: Sequence[float], xyzw: Sequence[float]) -> None:
        """A transform that is not made of numbers, or has no rotation, says nothing."""
        length = math.hypot(*xyzw)
        if not (math.isfinite(sum(shift_m) + length) and length > 0):
            return
        x, y, z, w = (part / length for part in xyzw)
        cross, matrix = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]]), np.eye(4)
        matrix[:3, :3] += 2 * w * cross + 2 * cross @ cross
        matrix[:3, 3] = shift_m
        self._parents[_name(child)] = _name(parent), matrix

    def mount(self, base: str, laser: str) -> Mount | None:
        """Return None unless they are two frames of one tree."""
        above_base = self._ancestors(base)
        for name, from_laser in self._ancestors(laser).items():
            if name in above_base and _name(base) != _name(laser):
                matrix = np.linalg.inv(above_base[name]) @ from_laser
                if abs(matrix[2, 2]) < math.cos(_MOST_TILT_RAD):
                    raise TiltedError
                yaw_rad = math.atan2(matrix[1, 0], matrix[0, 0])
                x_m, y_m = matrix[:2, 3].tolist()
                return Mount(x_m, y_m, yaw_rad, upside_down=bool(matrix[2, 2] < 0))
        return None

    def _ancestors(self, frame: str) -> dict[str, FloatArray]:
        found = {(name := _name(frame)): np.eye(4)}
        while name in self._parents and self._parents[name][0] not in found:
            parent, matrix = self._parents[name]
            found[parent], name = matrix @ found[name], parent
        return found


def _name(frame: str) -> str:
    return frame.removeprefix("/")
