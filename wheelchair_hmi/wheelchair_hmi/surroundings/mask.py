"""The parts of the chair and its rider that the laser sees."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from emg_common.stored import Number, convert, stored_fields
from wheelchair_hmi.settings import Settings
from wheelchair_hmi.surroundings.laser import Mount
from wheelchair_hmi.surroundings.track import Points

_FORMAT_VERSION = 1
#: Each spot covers this far around itself, since legs do not keep still.
SPOT_M = 0.08
_GRAIN_M = 0.04


def depth_m(points: Points, settings: Settings) -> NDArray[np.float64]:
    """Return how far inside the chair's outline each point lies: negative outside it."""
    along_m = np.minimum(settings.front_m - points.real, settings.rear_m + points.real)
    return np.asarray(np.minimum(along_m, settings.width_m / 2 - abs(points.imag)))


@dataclass(frozen=True)
class _StoredMask:
    mount: tuple[Number, Number, Number, bool]
    spots_m: list[tuple[Number, Number]]


@dataclass(frozen=True)
class Mask:
    """It holds only for the mounting that it was learned with, and only within the outline."""

    mount: Mount
    spots: tuple[complex, ...] = ()

    @classmethod
    def learn(cls, mount: Mount, inside: Sequence[Points]) -> Self:
        """Take what several scans showed within the outline. A spot must show more than once."""
        each = [np.unique(np.round(points / _GRAIN_M)) for points in inside]
        grains, counts = np.unique(np.concatenate(each), return_counts=True)
        return cls(mount, tuple((_GRAIN_M * grains[counts > 1]).tolist()))

    def covers(self, points: Points) -> NDArray[np.bool_]:
        return np.asarray((abs(points[:, None] - np.array(self.spots)) < SPOT_M).any(axis=1))

    def to_json(self) -> str:
        spots = [[round(spot.real, 3), round(spot.imag, 3)] for spot in self.spots]
        body = {"format_version": _FORMAT_VERSION, "mount": self.mount, "spots_m": spots}
        return json.dumps(body) + "\n"

    @classmethod
    def from_json(cls, text: bytes, name: str) -> Self:
        cure = "delete it, and learn the laser's mask again"
        with stored_fields(text, name, _FORMAT_VERSION, cure) as data:
            stored = convert(data, _StoredMask)
        return cls(Mount(*stored.mount), tuple(complex(*spot) for spot in stored.spots_m))
