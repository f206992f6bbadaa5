"""Steering help: bends the forward motion that a rider asks for onto the lane that they mean."""

import cmath
import math

import numpy as np

from wheelchair_hmi.motion.lanes import DOORWAY, WALL, Lane, find_lane, retake_doorway
from wheelchair_hmi.settings import Settings
from wheelchair_hmi.surroundings.lookout import Lookout
from wheelchair_hmi.surroundings.track import Place, Points

_LOOK_EVERY_S = 0.1
#: A rider who lets go for less, to take a breath, still means the same doorway.
_BREATH_S = 3.0
#: The chair is no longer turning from a wink.
_STEADY_RADPS = 0.05
_TIGHTEST_M = 0.15
_STEEPEST_RAD = 1.0
_SLOWEST_MPS = 0.07
#: The distance over which the chair closes on its lane, and how near counts as on it.
_CLOSING_M = (0.2, 1.0)
_ON_LANE_M, _ALIGNED_RAD = 0.015, 0.01
#: How fast the heading may be corrected, each second, with a base that answers late.
_HEADING_GAIN = 2.5
#: In a tight place it goes this much faster than its slowest, for each metre of slack.
_MPS_PER_SLACK_M = 5.0
#: A black door looks just like a gap, until one asks whether any beam came back through it.
_SEEN_BEYOND_M = 0.15
_ACROSS = np.linspace(-1, 1, 13)


class Steering:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._lane: Lane | None = None
        self._looked_s = self._asked_s = -math.inf

    def forget(self) -> None:
        self._lane = None

    def bend(
        self,
        wanted: tuple[float, float],
        actual: tuple[float, float],
        lookout: Lookout,
        now_s: float,
    ) -> tuple[float, float, str]:
        """Return the velocity to ask of the guard, and the kind of help in it, or ""."""
        (linear_mps, angular_radps), place = wanted, lookout.track.place
        if angular_radps or linear_mps < 0 or now_s - self._asked_s > _BREATH_S:
            self.forget()
        if angular_radps or linear_mps <= 0:
            return *wanted, ""
        self._asked_s = now_s
        due = now_s - self._looked_s >= _LOOK_EVERY_S
        if due and (self._lane or abs(actual[1]) < _STEADY_RADPS):
            self._looked_s = now_s
            lane = self._look(place, lookout.scanned())
            self._lane = lane if lane and lookout.sees(self._way_ahead(lane, place)) else None
        if not self._lane:
            return *wanted, ""
        return *self._follow(self._lane, place, linear_mps, actual[0]), self._lane.kind

    def _look(self, place: Place, points: Points) -> Lane | None:
        settings, lane = self._settings, self._lane
        if not lane:
            return _placed(find_lane(place.inward(points), settings), place)
        axle, heading = place.seen_from(lane.line)
        aligned = abs(cmath.phase(heading)) < _ALIGNED_RAD
        if lane.kind == DOORWAY:
            if axle.real > settings.rear_m:
                return None
            nearer = retake_doorway(lane.line.inward(points), axle, settings)
            return _placed(nearer, lane.line) or lane
        aim = lane.line.then(Place(complex(axle.real)))
        if onward := _placed(find_lane(aim.inward(points), settings), aim):
            return onward
        return None if axle.real > 0 and aligned else lane

    def _way_ahead(self, lane: Lane, place: Place) -> Points:
        """Return a row of points across the lane, just beyond where it is needed."""
        settings, (axle, _) = self._settings, place.seen_from(lane.line)
        along_m = max(axle.real + settings.front_m, 0.0) + _SEEN_BEYOND_M
        return lane.line.outward(along_m + 0.5j * settings.width_m * _ACROSS)

    def _follow(
        self, lane: Lane, place: Place, wanted_mps: float, actual_mps: float
    ) -> tuple[float, float]:
        settings = self._settings
        axle, heading = place.seen_from(lane.line)
        askew_rad, room_m = cmath.phase(heading), -axle.real - settings.front_m
        tolerance_m = max(lane.slack_m - settings.margin_m, 0.0) / 2 + _ON_LANE_M
        error_m = abs(axle.imag) + abs(askew_rad) * settings.front_m
        closing_m = 1.3 * max(room_m, 0.4) / math.log(1.5 + error_m / tolerance_m)
        closing_m = min(max(closing_m, _CLOSING_M[0]), _CLOSING_M[1])
        steepest_rad = _STEEPEST_RAD
        if lane.kind == WALL:
            # Any sooner would swing the footplate or the tail into it. Nor does it turn toward one.
            closing_m = 2 * settings.front_m
            steepest_rad = abs(askew_rad) if axle.imag * askew_rad < 0 else steepest_rad
        toward_rad = min(max(-math.atan(axle.imag / closing_m), -steepest_rad), steepest_rad)
        # A quarter of the closing distance damps it just enough not to overshoot.
        bend_per_m = (toward_rad - askew_rad) / (closing_m / 4)
        bend_per_m = min(max(bend_per_m, -1 / _TIGHTEST_M), 1 / _TIGHTEST_M)

        most_radps = settings.turn_rate_radps(actual_mps)
        tight_mps = _SLOWEST_MPS + _MPS_PER_SLACK_M * lane.slack_m + max(room_m, 0.0) / 2
        calm_mps = min(_HEADING_GAIN * closing_m / 4, most_radps / (abs(bend_per_m) + 1e-9))
        linear_mps = min(wanted_mps, max(min(tight_mps, calm_mps), _SLOWEST_MPS))
        most_radps = min(most_radps, max(actual_mps, 0.0) / _TIGHTEST_M)
        return linear_mps, min(max(bend_per_m * linear_mps, -most_radps), most_radps)


def _placed(lane: Lane | None, frame: Place) -> Lane | None:
    return lane and lane._replace(line=frame.then(lane.line))
