"""Turns the readings of sonars and other rangers into sights (conventions of REP 117)."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from emg_common.arrays import FloatArray
from wheelchair_hmi.settings import Settings
from wheelchair_hmi.surroundings.laser import Mount
from wheelchair_hmi.surroundings.lookout import Sight
from wheelchair_hmi.surroundings.memory import GRAIN_M, UNSEEN_S, Memory
from wheelchair_hmi.surroundings.track import NO_POINTS, Points, Trail

_LAYER = "sonars"
_CONE = np.linspace(-0.5, 0.5, 9)
#: A cone is so wide further out that its arc would wall in free floor.
_REMEMBERED_M = 2.0


class Echo(NamedTuple):
    range_m: float
    field_rad: float
    limits_m: tuple[float, float]

    def arc(self) -> Points:
        """Return points across the whole cone, as the echo may come from anywhere in it."""
        nearest_m, farthest_m = self.limits_m
        if self.range_m >= max(nearest_m, farthest_m or math.inf):  # some drivers give 0
            return NO_POINTS
        return np.asarray(max(self.range_m, nearest_m) * np.exp(1j * self.field_rad * _CONE))

    def spares(self, points: Points, age_s: FloatArray) -> NDArray[np.bool_]:
        """Tell which remembered points, in the sonar's frame, are not in its cone's free part."""
        nearest_m, farthest_m = self.limits_m
        range_m, in_cone = abs(points), abs(np.angle(points)) <= self.field_rad / 2
        free_m = min(self.range_m, farthest_m or math.inf) - GRAIN_M
        too_near = range_m < (nearest_m if nearest_m < farthest_m else 0)
        return (age_s < UNSEEN_S) & (too_near | ~in_cone | (range_m > free_m))


class Sonars:
    """All of `sonar_topics`. They share a memory, since one may look where another did."""

    def __init__(self, settings: Settings) -> None:
        poses = np.reshape(settings.sonar_poses, (-1, 3)).tolist()
        topics = settings.sonar_topics
        self._mounts = {name: Mount(*pose) for name, pose in zip(topics, poses, strict=True)}
        self._timeout_s = settings.sensor_timeout_s
        self._memory = Memory(settings)
        self._arcs: dict[str, Points] = {}
        self._measured_s = dict.fromkeys(topics, math.inf)

    def see(self, name: str, echo: Echo, trail: Trail, now_s: float) -> Sight:
        memory, place, mount = self._memory, trail.place_at(now_s), self._mounts[name]
        sound = math.isfinite(echo.field_rad + echo.limits_m[0]) and not math.isnan(echo.range_m)
        if sound:
            self._arcs[name] = place.outward(mount.to_chair(echo.arc()))
            self._measured_s[name] = now_s
            from_sonar = mount.from_chair(place.inward(memory.points))
            memory.keep(place, echo.spares(from_sonar, now_s - memory.seen_s))
            if echo.range_m < _REMEMBERED_M:
                memory.add(self._arcs[name], now_s)
        return Sight(
            name,
            _LAYER,
            now_s,
            self._timeout_s,
            complaint="" if sound else f"{name} measures nothing",
            points=np.concatenate([memory.points, *self._arcs.values()]),
            measured_s=self._measured_s[name],
        )
