"""Where a rider aims next on a course."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

from wheelchair_base.course import Course, Point, Pose

_TAIL_CLEAR_M = 0.5
_LINE_UP_M = 1.8
_OFF_ROUTE_M = 0.4


@dataclass(frozen=True)
class Aim:
    """A corner, a doorway or the goal."""

    point: Point
    #: The route's direction on arriving, and by how much it then bends.
    heading_rad: float
    bend_rad: float = 0.0
    doorway: bool = False

    def ahead_m(self, pose: Pose) -> float:
        """Return how far along the route it still is: negative once passed."""
        dx_m, dy_m = self.point[0] - pose.x_m, self.point[1] - pose.y_m
        return dx_m * math.cos(self.heading_rad) + dy_m * math.sin(self.heading_rad)

    def aside_m(self, pose: Pose) -> float:
        return replace(self, heading_rad=self.heading_rad + math.pi / 2).ahead_m(pose)

    def done(self, pose: Pose, radius_m: float) -> bool:
        """Is it time to head for the next aim, for a chair that turns with this radius?"""
        if self.doorway:
            return self.ahead_m(pose) < -_TAIL_CLEAR_M
        return self.ahead_m(pose) < radius_m * math.tan(abs(self.bend_rad) / 2) + 0.05


def plan_aims(course: Course, backward: bool = False) -> list[Aim]:
    """Return the aims from the start to the goal, or from the goal back to the start."""
    legs = list(pairwise(course.route[::-1] if backward else course.route))
    aims = []
    for number, (start, end) in enumerate(legs, 1):
        heading_rad = _bearing(start, end)
        aims += [Aim(point, heading_rad, doorway=True) for point in _doorways(course, start, end)]
        onward_rad = _bearing(*legs[number]) if number < len(legs) else heading_rad
        aims.append(Aim(end, heading_rad, math.remainder(onward_rad - heading_rad, math.tau)))
    return aims


def aims_left(aims: list[Aim], count: int, pose: Pose) -> list[Aim]:
    """Plan afresh from `pose`, after a mishap with `count` of the aims still to go."""
    first = len(aims) - count
    while first and not aims[first - 1].done(pose, 0.0):
        first -= 1
    aim = aims[first]
    ahead_m, aside_m = aim.ahead_m(pose), abs(aim.aside_m(pose))
    if aim.doorway and aside_m > max(0.15 * ahead_m, 0.08):  # it cannot be taken at a slant
        ahead_m = max(ahead_m, _LINE_UP_M)
    elif aside_m < _OFF_ROUTE_M or ahead_m < _LINE_UP_M:
        return aims[first:]
    rejoin = straight_on(Pose(*aim.point, aim.heading_rad), -ahead_m)[:2]
    return [Aim(rejoin, _bearing(pose[:2], rejoin)), *aims[first:]]


def turn_needed_rad(pose: Pose, point: Point, radius_m: float) -> float:
    """Return the angle of an arc from `pose` after which the chair faces `point`."""
    turn_rad = 0.0
    for _ in range(4):
        # Leaving the arc is like pivoting where its two tangents meet.
        pivot_m = radius_m * math.tan(min(abs(turn_rad), 2.0) / 2)
        pivot = straight_on(pose, min(pivot_m, 0.7 * math.dist(pose[:2], point)))
        turn_rad = math.remainder(_bearing(pivot[:2], point) - pose.yaw_rad, math.tau)
    return turn_rad


def straight_on(pose: Pose, distance_m: float) -> Pose:
    x_m, y_m, yaw_rad = pose
    return Pose(x_m + distance_m * math.cos(yaw_rad), y_m + distance_m * math.sin(yaw_rad), yaw_rad)


def _doorways(course: Course, start: Point, end: Point) -> list[Point]:
    length_m = math.dist(start, end)
    on_leg = [
        p for p in course.doorways if math.dist(start, p) + math.dist(p, end) < length_m + 0.01
    ]
    return sorted(on_leg, key=lambda point: math.dist(start, point))


def _bearing(start: Point, end: Point) -> float:
    return math.atan2(end[1] - start[1], end[0] - start[0])
