"""Gathers what the sensors see into one picture of what is around the chair now."""

import math
from collections import deque
from dataclasses import dataclass

import numpy as np

from emg_common.arrays import FloatArray
from wheelchair_hmi.settings import Settings
from wheelchair_hmi.surroundings.laser import (
    LONGEST_TURN_S,
    Mount,
    Scan,
    guessed_mount,
    said_mount,
)
from wheelchair_hmi.surroundings.mask import Mask, depth_m
from wheelchair_hmi.surroundings.memory import Echo, Memory, outlast_echo, outlast_scan
from wheelchair_hmi.surroundings.ranging import sonar_points
from wheelchair_hmi.surroundings.track import NO_POINTS, Place, Points, Track

LASER = "scan"
#: Nothing further matters to the guard or the steering, and memory keeps only what is nearer still.
_SIGHT_M, _MEMORY_M = 5.0, 2.5
#: A sonar's cone is so wide further out that its arc would wall in free floor.
_SONAR_MEMORY_M = 2.0
#: A lone return is real if one of the last scans had a return this near.
_AGAIN_M, _AGAIN_SCANS = 0.15, 3
_FEWEST_RETURNS = 3
#: A remembered point this far under the chair was misplaced.
_UNDER_M = 0.03
_LEARN_SCANS, _LASTING_SCANS = 20, 5
#: A scan's points are moved by the chair's own motion. This share of its age allows for the error.
_AGE_SHARE = 0.3


@dataclass(frozen=True, eq=False)
class Sighting:
    """One scan's returns in the chair's frame, sorted by what they are."""

    around: Points
    #: Within the outline: the chair's or the rider's own, and those that no mask explains.
    own: Points
    inside: Points


class Lookout:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self.track = Track(settings)
        self.mount = guessed_mount(settings)
        #: Whether anyone has said how the laser is mounted.
        self.mounted = said_mount(settings) is not None
        #: When the last scan came, and why it counted for nothing.
        self.scanned_s, self._complaint = -math.inf, ""
        self._inside_scans = 0
        #: The last scan that counted, and where the chair was for it.
        self._last: tuple[Scan, Place] | None = None
        self.mask = Mask(self.mount)
        self.sighting = Sighting(NO_POINTS, NO_POINTS, NO_POINTS)
        self._within: deque[Points] = deque(maxlen=_LEARN_SCANS)
        self._lately: deque[Points] = deque(maxlen=_AGAIN_SCANS)
        self._scanned, self._echoed = Memory(), Memory()
        self._given: dict[str, Points] = {}
        self._ages: dict[str, tuple[float, float]] = {}

    @property
    def may_help(self) -> bool:
        """Help takes the chair where its rider did not aim, and no laser sees a drop there."""
        return self._settings.assist and self._settings.level_floor and self.mounted

    def set_mount(self, said: Mount | None, sure: bool = True) -> None:
        mount = said or guessed_mount(self._settings)
        if not mount.agrees_with(self.mount):
            self._scanned.seen_s[:] = -math.inf  # they stay until the next scan replaces them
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

    def forget(self, sensor: str) -> None:
        """Drop all that a sensor which has gone saw. Only the laser comes unasked."""
        self._given.pop(sensor, None)
        self._ages.pop(sensor, None)
        self._scanned, self.sighting = Memory(), Sighting(NO_POINTS, NO_POINTS, NO_POINTS)

    def see_points(self, sensor: str, points: FloatArray, now_s: float) -> None:
        self.track.advance(now_s)
        self._given[sensor] = self.track.place.outward(points[:, 0] + 1j * points[:, 1])
        self._ages[sensor] = now_s, 1.0

    def see_echo(self, sensor: str, echo: Echo, now_s: float) -> str:
        """Take a reading of one of `sonar_topics`. Return why it counts for nothing, or ""."""
        x_m, y_m, yaw_rad = pose = self._settings._sonar_pose(sensor)
        if (arc := sonar_points(*echo, pose)) is None:
            return f"{sensor} measures nothing"
        self.see_points(sensor, arc, now_s)
        memory, points = self._echoed, self.track.place.inward(self._echoed.points)
        from_sonar = Mount(x_m, y_m, yaw_rad).from_chair(points)
        memory.keep(self._near(points) & outlast_echo(echo, from_sonar, now_s - memory.seen_s))
        if echo.range_m < _SONAR_MEMORY_M:
            memory.add(self._given[sensor], now_s)
        return ""

    def see_scan(self, scan: Scan, now_s: float) -> str:
        """Take a scan. Return why it counts for nothing, or ""."""
        self.scanned_s, self._complaint = now_s, self._take(scan, now_s)
        return self._complaint

    def notes(self) -> list[str]:
        """Return what a helper should mend."""
        notes = [self._complaint]
        if self._inside_scans >= _LASTING_SCANS:
            notes.append(
                "the laser sees something inside the chair's outline, which bars that side. "
                "If it is the chair itself or its rider, learn the mask"
            )
        if self.mask.spots and not self.mask.mount.agrees_with(self.mount):
            notes.append("the mask is for another mounting, and is not used: learn it again")
        return list(filter(None, notes))

    def _take(self, scan: Scan, now_s: float) -> str:
        if not scan.sound:
            return "the laser's scan has no beams, or no angles"
        if scan.age_s > self._settings._scan_timeout_s + LONGEST_TURN_S:
            return "each scan is too old when it comes: the laser's driver lags, or its clock does"
        self.track.advance(now_s)
        place = self.track.place_at(now_s - scan.age_s)
        self.sighting = sighting = self._sort(scan, place)
        self._inside_scans = self._inside_scans + 1 if len(sighting.inside) else 0
        open_ground = self._settings.open_ground
        if len(sighting.around) < _FEWEST_RETURNS and not open_ground:
            return (
                "the laser's scan is empty: uncover it, or set open_ground if nothing is in range"
            )
        memory, points = self._scanned, place.inward(self._scanned.points)
        from_laser, age_s = self.mount.from_chair(points), now_s - memory.seen_s
        memory.keep(self._near(points) & outlast_scan(scan, from_laser, age_s, open_ground))
        memory.add(place.outward(sighting.around[abs(sighting.around) < _SIGHT_M]), now_s)
        self._ages[LASER], self._last = (now_s - scan.age_s, _AGE_SHARE), (scan, place)
        return ""

    def sees(self, points: Points) -> bool:
        """Say whether the laser's beams toward these points, in the track's frame, came back."""
        if not self._last:  # points that were given, and have no beams
            return True
        scan, place = self._last
        return scan.answers(self.mount.from_chair(place.inward(points)))

    def scanned(self) -> Points:
        """Return what the laser sees and has seen, in the track's frame."""
        return np.concatenate([self._scanned.points, self._given.get(LASER, NO_POINTS)])

    def obstacles(self) -> FloatArray:
        """Return all that is around the chair now, as rows of x and y in its own frame."""
        fixed = [self._scanned.points, self._echoed.points, *self._given.values()]
        points = self.sighting.inside
        if any(map(len, fixed)):
            points = np.concatenate([self.track.place.inward(np.concatenate(fixed)), points])
        return points.view(np.float64).reshape(-1, 2)

    def doubt_s(self, now_s: float) -> float:
        """Return how long the chair may have gone on beyond what `obstacles` shows."""
        least = 0.0 if self.track.plausible else 1.0
        ages_s = (max(share, least) * (now_s - t_s) for t_s, share in self._ages.values())
        return max(ages_s, default=0.0)

    def _sort(self, scan: Scan, place: Place) -> Sighting:
        points, alone = scan.points()
        points = self.mount.to_chair(points)
        within = depth_m(points, self._settings) > 0
        self._within.append(points[within])
        own = np.zeros(len(points), bool)
        if self.mask.spots and self.mask.mount.agrees_with(self.mount):
            own[within] = self.mask.covers(points[within])
        fixed, real = place.outward(points), ~own
        if (lone := alone & real).any():
            lately = np.concatenate([NO_POINTS, *self._lately])
            real[lone] = abs(fixed[lone, None] - lately).min(axis=1, initial=math.inf) < _AGAIN_M
        self._lately.append(fixed[~own])
        return Sighting(points[real & ~within], points[own], points[real & within])

    def _near(self, points: Points) -> np.ndarray:
        return np.asarray((abs(points) < _MEMORY_M) & (depth_m(points, self._settings) < _UNDER_M))
