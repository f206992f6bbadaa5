"""What a sensor saw a moment ago and cannot see now is still there."""

import math

import numpy as np
from numpy.typing import NDArray

from emg_common.arrays import FloatArray
from wheelchair_hmi.settings import Settings
from wheelchair_hmi.surroundings.laser import Scan
from wheelchair_hmi.surroundings.mask import depth_m
from wheelchair_hmi.surroundings.track import NO_POINTS, Place, Points

#: Whatever cannot be looked at may have walked off, and must not hold the chair for ever.
UNSEEN_S = 60.0
#: A beam fails on a dark coat, but also where there is nothing to hit.
_FAILED_S, _FAILED_IN_THE_OPEN_S = 10.0, 1.0
_SAME_M = 0.05
#: So near the laser, a little error of odometry is a wide angle.
_BLIND_SPREAD_RAD = 0.2
GRAIN_M = 0.015
_FARTHEST_M = 2.5
#: A remembered point this far under the chair was misplaced.
_UNDER_M = 0.03


class Memory:
    """Points in the track's fixed frame, each with the time at which it was last borne out."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self.points = NO_POINTS
        self.seen_s: FloatArray = np.empty(0)

    def keep(self, chair: Place, kept: NDArray[np.bool_]) -> None:
        """Of the points that are `kept`, drop those that are far from the chair, or under it."""
        points = chair.inward(self.points)
        near = (abs(points) < _FARTHEST_M) & (depth_m(points, self._settings) < _UNDER_M)
        (places,) = np.nonzero(kept & near)
        places = places[::-1]  # so that the newest in each grain stays
        places = places[np.unique(np.round(self.points[places] / GRAIN_M), return_index=True)[1]]
        places.sort()
        self.points, self.seen_s = self.points[places], self.seen_s[places]

    def add(self, points: Points, now_s: float) -> None:
        self.points = np.concatenate([self.points, points])
        self.seen_s = np.concatenate([self.seen_s, np.full(len(points), now_s)])


def outlast_scan(
    scan: Scan, points: Points, age_s: FloatArray, open_ground: bool
) -> NDArray[np.bool_]:
    """Tell which remembered points, in the laser's frame, a scan neither replaces nor disproves."""
    beams, range_m = scan.beams_at(points), abs(points)
    failed = scan.returns_m == np.inf
    hidden = (beams < 0) | (scan.returns_m[beams] < range_m - _SAME_M)
    reach = min(round(_BLIND_SPREAD_RAD / abs(scan.step_rad or math.tau)), len(failed))
    failures = np.concatenate([[0], failed[len(failed) - reach :], failed, failed[:reach]]).cumsum()
    near_a_failure = failures[2 * reach + 1 :] > failures[: len(failed)]
    too_near = (range_m < scan.blind_m + _SAME_M) & near_a_failure[beams]
    unanswered = failed[beams] & (age_s < (_FAILED_IN_THE_OPEN_S if open_ground else _FAILED_S))
    return np.where(hidden, age_s < UNSEEN_S, too_near | unanswered)
