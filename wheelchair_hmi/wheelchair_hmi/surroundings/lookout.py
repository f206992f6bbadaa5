"""Gathers what any number of sensors have seen into one picture of what is around the chair."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from emg_common.arrays import FloatArray
from wheelchair_hmi.settings import Settings
from wheelchair_hmi.surroundings.track import NO_POINTS, Points, Track


@dataclass(frozen=True, eq=False)
class Sight:
    """What a sensor makes of one reading. It passes between threads, so nobody may change it."""

    sensor: str
    #: Its points replace those of this name. Sensors that share a memory share a layer.
    layer: str
    #: When the reading came, and how long after it the next one must.
    heard_s: float
    timeout_s: float
    #: Why the reading counts for nothing, or "".
    complaint: str = ""
    #: All that the layer sees and remembers, in the track's fixed frame.
    points: Points = field(default_factory=NO_POINTS.view)
    #: What is within the chair's outline, in its own frame.
    inside: Points = field(default_factory=NO_POINTS.view)
    #: When the points were measured, and what share of their age the guard must allow for.
    measured_s: float = math.inf
    age_share: float = 1.0
    #: Whether beams toward some points came back. Steering help goes only by sights that can tell.
    answers: Callable[[Points], bool] | None = None


class Lookout:
    def __init__(self, settings: Settings) -> None:
        self.track = Track(settings)
        self._settings = settings
        self._sensors: dict[str, Sight] = {}
        self._layers: dict[str, Sight] = {}

    def take(self, sight: Sight) -> None:
        self._sensors[sight.sensor] = self._layers[sight.layer] = sight

    def forget(self, sensor: str) -> None:
        """Drop all that a sensor which has gone saw."""
        if sight := self._sensors.pop(sensor, None):
            del self._layers[sight.layer]

    @property
    def may_help(self) -> bool:
        return self._settings.helps and any(each.answers for each in self._layers.values())

    def sees(self, points: Points) -> bool:
        """Say whether a laser's beams toward these points, in the track's frame, came back."""
        return any(each.answers(points) for each in self._layers.values() if each.answers)

    def scanned(self) -> Points:
        """Return what steering help may go by, in the track's frame."""
        return np.concatenate([each.points for each in self._layers.values() if each.answers])

    def obstacles(self) -> FloatArray:
        """Return all that is around the chair now, as rows of x and y in its own frame."""
        parts = [NO_POINTS]
        for sight in self._layers.values():
            parts += [self.track.place.inward(sight.points), sight.inside]
        return np.concatenate(parts).view(np.float64).reshape(-1, 2)

    def doubt_s(self, now_s: float) -> float:
        """Return how long the chair may have gone on beyond what `obstacles` shows."""
        least, sights = 0.0 if self.track.plausible else 1.0, self._sensors.values()
        return max([0.0, *(max(s.age_share, least) * (now_s - s.measured_s) for s in sights)])
