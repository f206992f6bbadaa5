"""Indoor courses as plain data, for the built-in simulator and the Gazebo world alike."""

import math
import re
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from emg_common.errors import UserError
from wheelchair_base.homes import lay_out

Point = tuple[float, float]


class Pose(NamedTuple):
    """The middle of the drive axle, and the heading anticlockwise from the x axis."""

    x_m: float
    y_m: float
    yaw_rad: float


@dataclass(frozen=True)
class Wall:
    """A box whose centre line runs from `start` to `end`. Furniture is a thick, low wall."""

    start: Point
    end: Point
    thickness_m: float = 0.12
    height_m: float = 2.0

    @property
    def length_m(self) -> float:
        return math.dist(self.start, self.end)

    @property
    def centre(self) -> Pose:
        (x0, y0), (x1, y1) = self.start, self.end
        return Pose((x0 + x1) / 2, (y0 + y1) / 2, math.atan2(y1 - y0, x1 - x0))

    @property
    def corners(self) -> list[Point]:
        return box_corners(self.centre, self.length_m / 2, self.length_m / 2, self.thickness_m)


@dataclass(frozen=True)
class Course:
    name: str
    description: str
    walls: tuple[Wall, ...]
    #: The way to go, from the start to the goal.
    route: tuple[Point, ...]
    #: The middle of each doorway on the route.
    doorways: tuple[Point, ...] = ()
    goal_radius_m: float = 0.5
    #: For each person who is about, the two ends of their walk.
    walks: tuple[tuple[Point, Point], ...] = ()

    @property
    def start(self) -> Pose:
        (x0, y0), (x1, y1) = self.route[:2]
        return Pose(x0, y0, math.atan2(y1 - y0, x1 - x0))

    @property
    def goal(self) -> Point:
        return self.route[-1]

    def at_goal(self, pose: Pose) -> bool:
        return math.dist(pose[:2], self.goal) <= self.goal_radius_m


def box_corners(pose: Pose, ahead_m: float, behind_m: float, width_m: float) -> list[Point]:
    """Return the corners of a box about `pose`, anticlockwise from the front left."""
    cos, sin, half_m = math.cos(pose.yaw_rad), math.sin(pose.yaw_rad), width_m / 2
    local = ((ahead_m, half_m), (-behind_m, half_m), (-behind_m, -half_m), (ahead_m, -half_m))
    return [(pose.x_m + x * cos - y * sin, pose.y_m + x * sin + y * cos) for x, y in local]


def _room(*corners: Point) -> tuple[Wall, ...]:
    """Join the corners with walls, each long enough to close the corner it ends in."""
    walls = []
    for start, end in pairwise((*corners, corners[0])):
        stretch = Wall.thickness_m / 2 / math.dist(start, end)
        beyond = (end[0] + (end[0] - start[0]) * stretch, end[1] + (end[1] - start[1]) * stretch)
        walls.append(Wall(start, beyond))
    return tuple(walls)


_FLAT = Course(
    name="flat",
    description="Two furnished rooms: a left turn, a 0.9 m doorway and a right turn",
    walls=(
        *_room(
            (0, 0), (8.5, 0), (8.5, 5.5), (14, 5.5), (14, 10.5), (4.5, 10.5), (4.5, 5.5), (0, 5.5)
        ),
        Wall((4.5, 5.5), (6.05, 5.5)),
        Wall((6.95, 5.5), (8.5, 5.5)),
        Wall((2.6, 3.7), (4.9, 3.7), thickness_m=1.4, height_m=0.75),
        Wall((8.1, 7.0), (10.6, 7.0), thickness_m=1.0, height_m=0.8),
    ),
    route=((1.5, 1.5), (6.5, 1.5), (6.5, 8.6), (12.3, 9.0)),
    doorways=((6.5, 5.5),),
)

_HALL = Course(
    name="hall",
    description="A wide hall for a first drive: a slalom round three pillars",
    walls=(
        *_room((0, 0), (20, 0), (20, 8), (0, 8)),
        Wall((5.7, 4.4), (6.3, 4.4), thickness_m=0.6),
        Wall((9.7, 3.6), (10.3, 3.6), thickness_m=0.6),
        Wall((13.7, 4.4), (14.3, 4.4), thickness_m=0.6),
    ),
    route=((1.5, 2.7), (6.5, 2.7), (10.0, 5.5), (14.0, 2.5), (18.0, 4.0)),
)

_CORRIDOR = Course(
    name="corridor",
    description="A 2 m corridor with two right turns, and a 0.9 m doorway at its end",
    walls=(
        *_room((0, 0), (10, 0), (10, 7), (0, 7)),
        Wall((0, 3.5), (7.88, 3.5), thickness_m=2.76),
        Wall((4, 0), (4, 0.61)),
        Wall((4, 1.51), (4, 2.12)),
    ),
    route=((1.5, 5.94), (8.94, 5.94), (8.94, 1.06), (1.5, 1.06)),
    doorways=((4, 1.06),),
)

COURSES = {course.name: course for course in (_FLAT, _HALL, _CORRIDOR)}
DEFAULT_COURSE = _FLAT.name


def find_course(name: str = DEFAULT_COURSE) -> Course:
    """Return one of `COURSES`, `home`, or `home:SEED` for another home."""
    if named := re.fullmatch(r"home(?::([0-9]{1,9}))?", name):
        return _home(name, int(named[1] or 0))
    if name not in COURSES:
        raise UserError(
            f"unknown course {name!r}; choose from {', '.join(COURSES)}, home and home:SEED"
        )
    return COURSES[name]


def _home(name: str, seed: int) -> Course:
    def plain(point: complex) -> Point:
        return point.real, point.imag

    home = lay_out(seed)
    end = "up to a table" if seed % 2 else "into a lift"
    return Course(
        name,
        f"A home: past a person, through doors of 0.76 to 0.9 m, and {end}",
        tuple(Wall(plain(start), plain(end), *size) for start, end, *size in home.boxes),
        tuple(map(plain, home.route)),
        tuple(map(plain, home.doorways)),
        walks=((plain(home.walk[0]), plain(home.walk[1])),),
    )
