"""Finds the straight lane that a rider means, when their aim would touch something.

Points are in the frame of the aim: it runs along x, from the chair's axle.
"""

import cmath
import math
from typing import NamedTuple

import numpy as np

from emg_common.arrays import FloatArray
from wheelchair_hmi.settings import Settings
from wheelchair_hmi.surroundings.track import Place, Points

DOORWAY, WALL, CORNER = "doorway", "wall", "corner"

#: How far ahead of the footplate each is looked for. Lining up takes the most room.
_DOORWAY_SIGHT_M, _SIGHT_M = 2.2, 1.1
#: Beyond the guard's margin: what counts as touching, and what is kept where there is room.
_BRUSH_M, _COMFORT_M = 0.03, 0.09

_DOORWAY_AIM_M = 0.42
_WIDEST_SLACK_M = 0.7
_DOORWAY_TURNS_RAD = np.radians(np.arange(-40, 40.1, 2))
_RETAKE_TURNS_RAD = np.radians(np.arange(-10, 10.1, 1))
#: A slanted aim touches the wall beside a doorway before it reaches the gap.
_BEYOND_M = (0.2, 0.0, 0.4)
#: A doorway must be free for this far before it and after it.
_BEFORE_M, _AFTER_M = 0.8, 0.6
_AS_WIDE_M = 0.012

_STEEPEST_WALL_RAD = math.radians(38)
_WALL_PATCH_M, _SHORTEST_WALL_M, _ROUGHEST_M = 0.6, 0.5, 0.025
#: Whatever comes this near the middle of the aim is what the rider is driving up to.
_SQUARELY_M = 0.05
_CORNER_DEPTH_M = 0.5


class Lane(NamedTuple):
    kind: str
    #: Where the chair has to be on it, and its direction.
    line: Place
    #: What it leaves on each side of the chair.
    slack_m: float


def find_lane(points: Points, settings: Settings) -> Lane | None:
    half_m = settings.width_m / 2 + settings.margin_m
    ahead = points[(points.real > settings.front_m) & (abs(points.imag) < half_m + _BRUSH_M)]
    if not len(ahead):
        return None
    first = complex(ahead[ahead.real.argmin()])
    room_m = first.real - settings.front_m
    if room_m > _DOORWAY_SIGHT_M:
        return None
    near = points[abs(points - first.real) < 2.0]
    for beyond_m in _BEYOND_M:
        if doorway := _doorway(near, first.real + beyond_m, _DOORWAY_TURNS_RAD, 0j, settings):
            return doorway._replace(line=doorway.line.then(Place(complex(-beyond_m))))
    if room_m > _SIGHT_M:
        return None
    return _wall(near, first, settings) or _corner(near, first, settings)


def retake_doorway(points: Points, axle: complex, settings: Settings) -> Lane | None:
    """Look again from nearer. Here the points and the axle are in the frame of its lane."""
    turns_rad = _RETAKE_TURNS_RAD if axle.real < -settings.front_m / 2 else np.zeros(1)
    return _doorway(points[abs(points) < 2.0], 0.0, turns_rad, axle, settings)


def _doorway(
    points: Points, at_m: float, turns_rad: FloatArray, axle: complex, settings: Settings
) -> Lane | None:
    """Of the lanes that are wide enough, take the one that needs the least lining up."""
    headings = np.exp(1j * turns_rad)
    left_m, right_m = _sides((points - at_m) * headings.conj()[:, None], -_BEFORE_M, _AFTER_M)
    widths_m = left_m - right_m
    widest_m, least_m = widths_m.max(), settings.width_m + 1.5 * settings.margin_m
    if not least_m < widest_m < settings.width_m + _WIDEST_SLACK_M:
        return None
    enough_m = min(widest_m - _AS_WIDE_M, settings.width_m + 2 * (settings.margin_m + _COMFORT_M))
    middles_m = (left_m + right_m) / 2
    astray_m = abs(((axle - at_m) * headings.conj()).imag - middles_m)
    best = int(np.where(widths_m >= enough_m, astray_m, np.inf).argmin())
    if abs(middles_m[best]) > _DOORWAY_AIM_M:
        return None
    line = Place(complex(at_m + 1j * middles_m[best] * headings[best]), complex(headings[best]))
    return Lane(DOORWAY, line, float(widths_m[best] - settings.width_m) / 2)


def _wall(points: Points, first: complex, settings: Settings) -> Lane | None:
    side = math.copysign(1, first.imag)
    patch = points[(abs(points - first) < _WALL_PATCH_M) & (points.real > first.real - 0.3)]
    middle = complex(patch.mean())
    heading = cmath.sqrt(complex(((patch - middle) ** 2).sum()))  # of the line that fits best
    heading = cmath.rect(1, cmath.phase(heading))
    along = (patch - middle) * heading.conjugate()
    straight = np.ptp(along.real) > _SHORTEST_WALL_M and along.imag.std() < _ROUGHEST_M
    if not (straight and -0.02 < -side * cmath.phase(heading) < _STEEPEST_WALL_RAD):
        return None
    beside = Place(first - 1j * side * heading * settings.width_m / 2, heading)
    return _between(WALL, points, beside, settings)


def _corner(points: Points, first: complex, settings: Settings) -> Lane | None:
    return _between(CORNER, points, Place(complex(first.real)), settings)


def _between(kind: str, points: Points, line: Place, settings: Settings) -> Lane | None:
    """Shift a line aside by no more than it takes to pass in comfort."""
    left_m, right_m = map(float, _sides(line.inward(points), -_CORNER_DEPTH_M, _CORNER_DEPTH_M))
    slack_m = min((left_m - right_m - settings.width_m) / 2, settings.margin_m + _COMFORT_M)
    if slack_m < settings.margin_m or min(left_m, -right_m) < _SQUARELY_M:
        return None
    half_m = settings.width_m / 2 + slack_m
    aside_m = min(max(0.0, right_m + half_m), left_m - half_m)
    return Lane(kind, line.then(Place(1j * aside_m)), slack_m)


def _sides(points: Points, from_m: float, to_m: float) -> tuple[FloatArray, FloatArray]:
    """For each row, return y of the nearest point to the left and the right of a stretch of x."""
    x_m, y_m = points.real, points.imag
    beside = (x_m > from_m) & (x_m < to_m)
    left_m = np.where(beside & (y_m >= 0), y_m, 9.0).min(axis=-1, initial=9.0)
    right_m = np.where(beside & (y_m < 0), y_m, -9.0).max(axis=-1, initial=-9.0)
    return left_m, right_m
