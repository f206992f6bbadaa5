"""Turns one laser's scans into sights: it masks the rider, drops stray points, and remembers."""

import math
from collections import deque
from dataclasses import dataclass, replace

import numpy as np

from emg_common.arrays import IntArray
from wheelchair_hmi.settings import Settings
from wheelchair_hmi.surroundings.laser import LONGEST_TURN_S, MOST_BEAMS, Mount, Scan, said_mount
from wheelchair_hmi.surroundings.lookout import Sight
from wheelchair_hmi.surroundings.mask import Mask, depth_m
from wheelchair_hmi.surroundings.memory import Memory, outlast_scan
from wheelchair_hmi.surroundings.track import NO_POINTS, Place, Points, Trail

LASER = "scan"
#: Nothing further matters to the guard or the steering.
_SIGHT_M = 5.0
#: A lone return is real if one of the last scans had a return within three cells of it.
_AGAIN_SCANS, _CELL_M, _CELLS_IN_A_ROW = 3, 0.05, 1 << 24
_NEARBY = np.array(
    [x * _CELLS_IN_A_ROW + y for x in range(-3, 4) for y in range(-3, 4) if math.hypot(x, y) <= 3]
)
_FEWEST_RETURNS = 3
_LEARN_SCANS, _LASTING_SCANS = 20, 5
#: A scan's points are moved by the chair's own motion. This share of its age allows for the error.
_AGE_SHARE = 0.3


@dataclass(frozen=True, eq=False)
class Returns:
    """One scan's, in the chair's frame, sorted by what they are."""

    around: Points
    #: Within the outline: the chair's or the rider's own, and those that no mask explains.
    own: Points
    inside: Points


class LaserSensor:
    """It shares nothing with the supervisor, so it can work in a thread of its own."""

    def __init__(self, settings: Settings, name: str = LASER) -> None:
        self._settings = settings
        self._guess = Mount(upside_down=settings.scan_upside_down)
        self.mount = said_mount(settings) or self._guess
        #: Whether anyone has said how the laser is mounted.
        self.mounted = bool(settings.scan_pose)
        self.mask = Mask(self.mount)
        self.returns = Returns(NO_POINTS, NO_POINTS, NO_POINTS)
        self.sight = Sight(name, name, -math.inf, settings.scan_timeout_s, age_share=_AGE_SHARE)
        self._memory = Memory(settings)
        self._within: deque[Points] = deque(maxlen=_LEARN_SCANS)
        self._lately: deque[IntArray] = deque([_cells(NO_POINTS)], maxlen=_AGAIN_SCANS)
        self._inside_scans = 0

    def set_mount(self, said: Mount | None, sure: bool = True) -> None:
        mount = said or self._guess
        if not mount.agrees_with(self.mount):
            self._memory.seen_s[:] = -math.inf  # they stay until the next scan replaces them
            self._within.clear()
        self.mount, self.mounted = mount, sure and said is not None

    def learn_mask(self) -> str:
        """Take what the laser now sees within the outline as the chair's own, or say why not."""
        if not self.mounted:
            return "say how the laser is mounted first, with scan_pose or tf"
        if len(self._within) < _LEARN_SCANS:
            return "too few scans have come"
        self.mask = Mask.learn(self.mount, self._within)
        return ""

    def notes(self) -> list[str]:
        """Return what a helper should mend."""
        notes = [self.sight.complaint]
        if self._inside_scans >= _LASTING_SCANS:
            notes.append(
                "the laser sees something inside the chair's outline, which bars that side. "
                "If it is the chair itself or its rider, learn the mask"
            )
        if self.mask.spots and not self.mask.mount.agrees_with(self.mount):
            notes.append("the mask is for another mounting, and is not used: learn it again")
        return list(filter(None, notes))

    def see(self, scan: Scan, trail: Trail, now_s: float) -> Sight:
        complaint = self._refusal(scan) or self._take(scan, trail, now_s)
        inside = self.returns.inside
        self.sight = replace(self.sight, heard_s=now_s, complaint=complaint, inside=inside)
        return self.sight

    def _refusal(self, scan: Scan) -> str:
        if (beams := len(scan.ranges_m)) > MOST_BEAMS:
            return f"the laser's scan has {beams:,} beams, and may have {MOST_BEAMS:,} at most"
        if not scan.sound:
            return "the laser's scan has no beams, or no angles"
        if scan.age_s > self._settings.scan_timeout_s + LONGEST_TURN_S:
            return "each scan is too old when it comes: the laser's driver lags, or its clock does"
        return ""

    def _take(self, scan: Scan, trail: Trail, now_s: float) -> str:
        place, mount, memory = trail.place_at(now_s - scan.age_s), self.mount, self._memory
        self.returns = self._sort(scan, place)
        self._inside_scans = self._inside_scans + 1 if len(self.returns.inside) else 0
        around, open_ground = self.returns.around, self._settings.open_ground
        if len(around) < _FEWEST_RETURNS and not open_ground:
            return (
                "the laser's scan is empty: uncover it, or set open_ground if nothing is in range"
            )
        from_laser = mount.from_chair(place.inward(memory.points))
        memory.keep(place, outlast_scan(scan, from_laser, now_s - memory.seen_s, open_ground))
        memory.add(place.outward(around[abs(around) < _SIGHT_M]), now_s)

        def answers(points: Points) -> bool:
            return scan.answers(mount.from_chair(place.inward(points)))

        self.sight = replace(
            self.sight,
            points=memory.points,
            measured_s=now_s - scan.age_s,
            answers=answers if self.mounted else None,
        )
        return ""

    def _sort(self, scan: Scan, place: Place) -> Returns:
        points, alone = scan.points()
        points = self.mount.to_chair(points)
        within = depth_m(points, self._settings) > 0
        self._within.append(points[within])
        own = np.zeros(len(points), bool)
        if self.mask.spots and self.mask.mount.agrees_with(self.mount):
            own[within] = self.mask.covers(points[within])
        cells, real = _cells(place.outward(points)), ~own
        if (lone := alone & real).any():
            lately, nearby = np.sort(np.concatenate(self._lately)), cells[lone, None] + _NEARBY
            found = lately.searchsorted(nearby, "right") > lately.searchsorted(nearby)
            real[lone] = found.any(axis=1)
        self._lately.append(cells[~own])
        return Returns(points[real & ~within], points[own], points[real & within])


def _cells(points: Points) -> IntArray:
    """Number the square that each point lies in."""
    rounded = np.round(points.view(np.float64).clip(-1e5, 1e5) / _CELL_M).astype(np.int64)
    return rounded[::2] * _CELLS_IN_A_ROW + rounded[1::2]
