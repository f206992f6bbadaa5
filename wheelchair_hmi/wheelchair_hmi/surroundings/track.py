"""Where the chair is and lately was, so that what a sensor saw can be moved along with it.

Points are complex numbers, x + iy in metres, so that turning one is a multiplication.
"""

import cmath
import math
from collections import deque
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from wheelchair_hmi.settings import Settings

Points = NDArray[np.complex128]
NO_POINTS: Points = np.empty(0, complex)
_Located = TypeVar("_Located", complex, Points)

_HISTORY_S = 2.0
#: Odometry counts for this long. A base that gets no command for as long stops by itself.
_FRESH_S = 0.3
#: No chair is this fast, so odometry that says so has been reset.
_MOST_MPS = _MOST_RADPS = 3.0
_JITTER_S = 0.03
#: A simulated chair that jumps so far has been put at the start.
_LIFTED_M = 1.0
#: In m/s and rad/s together.
_MOST_SURPRISE = 0.25


class Place(NamedTuple):
    """A frame: its origin, and the unit vector along its x axis."""

    at: complex = 0j
    heading: complex = 1 + 0j

    def outward(self, points: _Located) -> _Located:
        return self.at + self.heading * points

    def inward(self, points: _Located) -> _Located:
        return (points - self.at) * self.heading.conjugate()

    def then(self, step: "Place") -> "Place":
        heading = self.heading * step.heading
        return Place(self.outward(step.at), heading / abs(heading))

    def rolled(self, velocity: tuple[float, float], dt_s: float) -> "Place":
        ahead_m, turn_rad = velocity[0] * dt_s, velocity[1] * dt_s
        return self.then(Place(cmath.rect(ahead_m, turn_rad / 2), cmath.rect(1, turn_rad)))

    def seen_from(self, other: "Place") -> "Place":
        return Place(other.inward(self.at), self.heading * other.heading.conjugate())


_FAR_AWAY = Place(100 + 0j)


class Odometry(NamedTuple):
    x_m: float
    y_m: float
    yaw_rad: float
    linear_mps: float
    angular_radps: float


class Trail(NamedTuple):
    """The track as it was at one moment. It never changes, so any thread may read it."""

    past: tuple[tuple[float, Place], ...] = ((0.0, Place()),)
    velocity: tuple[float, float] = 0.0, 0.0

    def place_at(self, t_s: float) -> Place:
        later_s, later = self.past[-1]
        if t_s >= later_s:
            return later.rolled(self.velocity, min(t_s - later_s, _FRESH_S))
        for then_s, then in reversed(self.past):
            if then_s <= t_s:
                share, step = (t_s - then_s) / (later_s - then_s), later.seen_from(then)
                return then.then(Place(share * step.at, step.heading**share))
            later_s, later = then_s, then
        return later


class Track:
    """Follows the base's odometry, or where there is none, the velocity that it was sent."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self.place, self.trail = Place(), Trail()
        self._now_s = self._heard_s = -math.inf
        self._past: deque[tuple[float, Place]] = deque()
        self._sent: deque[tuple[float, float, float]] = deque([(-math.inf, 0.0, 0.0)])
        self._velocity = self._expected = 0.0, 0.0
        self._reported = self._anchor = Place()

    @property
    def plausible(self) -> bool:
        """Whether odometry says about what the base was asked to do."""
        return math.dist(self._velocity, self._expected) < _MOST_SURPRISE

    def advance(self, now_s: float) -> None:
        if now_s <= self._now_s:
            return
        dt_s, self._now_s = min(now_s - self._now_s, _FRESH_S), now_s
        while len(self._sent) > 1 and self._sent[1][0] <= now_s - self._settings.reaction_s:
            self._sent.popleft()
        self._expected = self._expect(dt_s)
        if now_s - self._heard_s > _FRESH_S:
            self._velocity = self._expected
        self.place = self.place.rolled(self._velocity, dt_s)
        self._past.append((now_s, self.place))
        while self._past[0][0] < now_s - _HISTORY_S:
            self._past.popleft()
        self.trail = Trail(tuple(self._past), self._velocity)

    def send(self, linear_mps: float, angular_radps: float) -> None:
        self._sent.append((self._now_s, linear_mps, angular_radps))

    def hear(self, odometry: Odometry, now_s: float) -> None:
        """Go by its pose. Where that jumps, or never changes, go by its velocity."""
        self.advance(now_s)
        reported = Place(complex(odometry.x_m, odometry.y_m), cmath.rect(1, odometry.yaw_rad))
        step, since_s = reported.seen_from(self._reported), now_s - self._heard_s
        pace = max(abs(step.at) / _MOST_MPS, abs(cmath.phase(step.heading)) / _MOST_RADPS)
        if since_s <= _FRESH_S and reported != self._reported and pace <= since_s + _JITTER_S:
            self.place = self._anchor.then(step)
        elif self._settings.simulated_base and since_s < math.inf and abs(step.at) > _LIFTED_M:
            self.place = self.place.then(_FAR_AWAY)  # what it remembers was of another course
        self._past[-1] = self._now_s, self.place
        self._reported, self._anchor, self._heard_s = reported, self.place, now_s
        if abs(odometry.linear_mps) < _MOST_MPS and abs(odometry.angular_radps) < _MOST_RADPS:
            self._velocity = odometry.linear_mps, odometry.angular_radps
        self.trail = Trail(tuple(self._past), self._velocity)

    def _expect(self, dt_s: float) -> tuple[float, float]:
        """A base answers late, and changes its speed no faster than it brakes."""
        _, linear_mps, angular_radps = self._sent[0]
        return (
            _toward(self._expected[0], linear_mps, self._settings.base_brake_mps2 * dt_s),
            _toward(self._expected[1], angular_radps, self._settings.base_brake_radps2 * dt_s),
        )


def _toward(value: float, target: float, most_slowing: float) -> float:
    if target * value >= 0 and abs(target) >= abs(value):
        return target
    return min(max(target, value - most_slowing), value + most_slowing)
