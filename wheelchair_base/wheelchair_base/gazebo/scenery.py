"""A course as Gazebo's models: rooms with furniture, and a person who walks about.

Gazebo's laser sees what is drawn, not what can be hit. So at the laser's height each thing is
drawn as exactly the box that it is in the course.
"""

import math
from collections.abc import Iterator
from itertools import count

from wheelchair_base.course import Course, Point, Pose, Wall
from wheelchair_base.sim.walker import RADIUS_M

#: Walls are drawn no higher than this, so that the camera sees over them.
_CUT_AWAY_M = 1.05
_BOARD_M = 0.25
_PLASTER, _WHITE, _WOOD = "0.93 0.9 0.82", "0.97 0.97 0.97", "0.42 0.27 0.15"
_OAK, _SEAM, _LEAF = "0.78 0.62 0.42", "0.7 0.54 0.36", "0.2 0.55 0.28"
_TEAL, _PALE_TEAL, _WINE = "0.13 0.42 0.45", "0.22 0.56 0.58", "0.62 0.17 0.2"
_NAVY, _SKIN, _LIGHT = "0.15 0.2 0.36", "0.8 0.58 0.44", "1 0.92 0.6"
#: The laser, whose mask lacks this bit, need not render such things.
_UNSEEN = "<visibility_flags>1</visibility_flags>"

#: A shape's pose, geometry and colour, and whether the laser sees it.
_Shape = tuple[str, str, str, bool]


def model_names(course: Course, change: int = 0) -> list[str]:
    suffix = f"_{change}" if change else ""
    return [f"walls{suffix}", *[f"walker{suffix}"] * bool(course.walks)]


def course_models(course: Course, change: int = 0) -> list[str]:
    """`change` counts the courses that this world has had before."""
    rooms, *walker = model_names(course, change)
    return [_rooms(rooms, course), *(_walker(name, *course.walks[0]) for name in walker)]


def solid(wall: Wall) -> str:
    x_m, y_m, yaw_rad = wall.centre
    return (
        f"<pose>{x_m:g} {y_m:g} {wall.height_m / 2:g} 0 0 {yaw_rad:g}</pose><geometry><box>"
        f"<size>{wall.length_m:g} {wall.thickness_m:g} {wall.height_m:g}</size></box></geometry>"
    )


def _rooms(name: str, course: Course) -> str:
    names = [f"wall{number}" for number in range(1, len(course.walls) + 1)]
    solids = (
        f'<collision name="{each}">{solid(wall)}{_layer(1)}</collision>'
        for each, wall in zip(names, course.walls, strict=True)
    )
    shapes = [*_floor(course), *(shape for wall in course.walls for shape in _thing(wall, course))]
    link = f'<link name="walls">{"".join(solids)}{_visuals(shapes)}{_feeler(names)}</link>'
    return f'<model name="{name}"><static>true</static>{link}</model>'


def _walker(name: str, start: Point, end: Point) -> str:
    """They slide along their walk, to the distance that is given on /walker."""
    here = Pose(0, 0, 0)
    shapes = [
        _post(here, RADIUS_M, (0.25, 0.95), _WINE, seen=True),  # a skirt
        _block(here, (0, 0), (0.22, 0.36), (0.95, 1.42), _WHITE),
        _ball(here, 0.11, 1.55, _SKIN),
        _ball(Pose(-0.025, 0, 0), 0.112, 1.585, _WOOD),
    ]
    for side in (-1, 1):
        shapes.append(_post(Pose(0, 0.08 * side, 0), 0.05, (0, 0.25), _NAVY))
        shapes.append(_post(Pose(0, 0.22 * side, 0), 0.04, (0.85, 1.4), _WHITE))
    pose, geometry, *_ = _post(here, RADIUS_M, (0.05, 1.6), "")
    x_m, y_m = start
    return f"""<model name="{name}">
      <pose>{x_m} {y_m} 0 0 0 {Wall(start, end).centre.yaw_rad}</pose>
      <link name="body">
        <inertial><mass>70</mass></inertial>
        <collision name="body">{pose}{geometry}{_layer(2)}</collision>
        {_visuals(shapes)}{_feeler(["body"])}
      </link>
      <joint name="walk" type="prismatic">
        <parent>world</parent><child>body</child><axis><xyz>1 0 0</xyz></axis>
      </joint>
      <plugin filename="gz-sim-joint-position-controller-system"
              name="gz::sim::systems::JointPositionController">
        <joint_name>walk</joint_name><topic>/walker</topic>
        <use_velocity_commands>true</use_velocity_commands><cmd_max>1.5</cmd_max>
      </plugin>
    </model>"""


def _layer(bit: int) -> str:
    """Things of different layers pass through each other. The chair is in all."""
    return f"<surface><contact><collide_bitmask>{bit}</collide_bitmask></contact></surface>"


def _feeler(collisions: list[str]) -> str:
    felt = "".join(f"<collision>{name}</collision>" for name in collisions)
    contact = f"<contact>{felt}<topic>/contacts</topic></contact>"
    return f'<sensor name="feeler" type="contact">{contact}</sensor>'


def _visuals(shapes: list[_Shape]) -> str:
    return "".join(
        f'<visual name="part{number}">{pose}{geometry}{"" if seen else _UNSEEN}<material>'
        f"<ambient>{colour} 1</ambient><diffuse>{colour} 1</diffuse></material></visual>"
        for number, (pose, geometry, colour, seen) in zip(count(1), shapes)
    )


def _block(
    at: Pose,
    offset_m: Point,
    size_m: Point,
    heights_m: Point,
    colour: str,
    seen: bool = False,
) -> _Shape:
    middle = complex(*at[:2]) + complex(*offset_m) * math.e ** (1j * at.yaw_rad)
    pose = f"<pose>{middle.real:g} {middle.imag:g} {sum(heights_m) / 2:g} 0 0 {at.yaw_rad:g}</pose>"
    size = f"{size_m[0]:g} {size_m[1]:g} {heights_m[1] - heights_m[0]:g}"
    return pose, f"<geometry><box><size>{size}</size></box></geometry>", colour, seen


def _post(at: Pose, radius_m: float, heights_m: Point, colour: str, seen: bool = False) -> _Shape:
    pose = f"<pose>{at.x_m:g} {at.y_m:g} {sum(heights_m) / 2:g} 0 0 0</pose>"
    size = f"<radius>{radius_m:g}</radius><length>{heights_m[1] - heights_m[0]:g}</length>"
    return pose, f"<geometry><cylinder>{size}</cylinder></geometry>", colour, seen


def _ball(at: Pose, radius_m: float, height_m: float, colour: str) -> _Shape:
    pose = f"<pose>{at.x_m:g} {at.y_m:g} {height_m:g} 0 0 0</pose>"
    sphere = f"<geometry><sphere><radius>{radius_m:g}</radius></sphere></geometry>"
    return pose, sphere, colour, False


def _floor(course: Course) -> Iterator[_Shape]:
    xs_m, ys_m = zip(*(corner for wall in course.walls for corner in wall.corners), strict=True)
    middle = Pose((min(xs_m) + max(xs_m)) / 2, (min(ys_m) + max(ys_m)) / 2, 0)
    length_m, width_m = max(xs_m) - min(xs_m), max(ys_m) - min(ys_m)
    yield _block(middle, (0, 0), (length_m, width_m), (0, 0.002), _OAK)
    for board in range(1, int(width_m / _BOARD_M)):
        across_m = board * _BOARD_M - width_m / 2
        yield _block(middle, (0, across_m), (length_m, 0.025), (0, 0.004), _SEAM)
    yield _post(Pose(*course.goal, 0), course.goal_radius_m, (0, 0.008), _LEAF)


def _thing(wall: Wall, course: Course) -> list[_Shape]:
    """A course gives only boxes, so each is taken for what its size suggests."""
    at, size_m, top_m = wall.centre, (wall.length_m, wall.thickness_m), wall.height_m
    if top_m > _CUT_AWAY_M:
        return _wall(at, size_m)
    if max(size_m) < 0.2:
        return _lamp(at, size_m)
    # Its front is the side that faces the way.
    nearest = min(course.route, key=lambda point: math.dist(point, at[:2]))
    if ((complex(*nearest) - complex(*at[:2])) / math.e ** (1j * at.yaw_rad)).imag < 0:
        at = at._replace(yaw_rad=at.yaw_rad + math.pi)
    kinds = ((1.2, _bed), (0.8, _sofa), (0.55, _table), (0.0, _sideboard))
    return next(draw for least_m, draw in kinds if size_m[1] >= least_m)(at, size_m, top_m)


def _wall(at: Pose, size_m: Point) -> list[_Shape]:
    wider_m = size_m[0] + 0.03, size_m[1] + 0.03
    return [
        _block(at, (0, 0), size_m, (0, _CUT_AWAY_M), _PLASTER, seen=True),
        _block(at, (0, 0), wider_m, (0, 0.1), _WHITE),
        _block(at, (0, 0), wider_m, (_CUT_AWAY_M, _CUT_AWAY_M + 0.02), _WOOD),
    ]


def _lamp(at: Pose, size_m: Point) -> list[_Shape]:
    pole = _block(at, (0, 0), size_m, (0, 1.3), _WOOD, seen=True)
    return [pole, _post(at, 0.16, (1.3, 1.55), _LIGHT)]


def _bed(at: Pose, size_m: Point, top_m: float) -> list[_Shape]:
    length_m, width_m = size_m
    head_m = 0.03 - length_m / 2
    shapes = [
        _block(at, (0, 0), size_m, (0, 0.44), _WOOD, seen=True),
        _block(at, (0, 0), (length_m - 0.08, width_m - 0.06), (0.44, 0.58), _WHITE),
        _block(at, (0.3, 0), (length_m - 0.64, width_m - 0.02), (0.44, 0.61), _NAVY),
        _block(at, (head_m, 0), (0.06, width_m), (0.44, top_m + 0.25), _WOOD),
    ]
    for side in (-1, 1):
        pillow = (head_m + 0.28, side * width_m / 4)
        shapes.append(_block(at, pillow, (0.36, width_m / 2 - 0.14), (0.58, 0.68), _LIGHT))
    return shapes


def _sofa(at: Pose, size_m: Point, top_m: float) -> list[_Shape]:
    length_m, depth_m = size_m
    seat_m = (length_m - 0.36) / 3
    shapes = [
        _block(at, (0, 0), size_m, (0, 0.43), _TEAL, seen=True),
        _block(at, (0, 0.11 - depth_m / 2), (length_m, 0.22), (0.43, top_m + 0.1), _TEAL),
    ]
    for side in (-1, 1):
        arm = (side * (length_m / 2 - 0.09), 0)
        shapes.append(_block(at, arm, (0.18, depth_m), (0.43, 0.66), _TEAL))
    for seat in (-1, 0, 1):
        cushion_m = (seat_m - 0.03, depth_m - 0.24)
        shapes.append(_block(at, (seat * seat_m, 0.1), cushion_m, (0.43, 0.53), _PALE_TEAL))
    return shapes


def _table(at: Pose, size_m: Point, top_m: float) -> list[_Shape]:
    """Its cloth hangs below the laser, which would otherwise see only the legs."""
    shapes = [
        _block(at, (0, 0), size_m, (0.3, top_m), _WINE, seen=True),
        _post(at, 0.05, (top_m, top_m + 0.16), _WHITE),
        _ball(at, 0.1, top_m + 0.24, _LEAF),
    ]
    for x, y in ((-1, -1), (-1, 1), (1, -1), (1, 1)):
        leg = (x * (size_m[0] / 2 - 0.06), y * (size_m[1] / 2 - 0.06))
        shapes.append(_block(at, leg, (0.06, 0.06), (0, 0.3), _WOOD))
    return shapes


def _sideboard(at: Pose, size_m: Point, top_m: float) -> list[_Shape]:
    length_m, front_m = size_m[0], size_m[1] / 2
    shapes = [_block(at, (0, 0), size_m, (0, top_m), _WOOD, seen=True)]
    for side in (-1, 1):
        door_m = (length_m / 2 - 0.05, 0.01)
        shapes.append(
            _block(at, (side * length_m / 4, front_m), door_m, (0.08, top_m - 0.06), _OAK)
        )
        shapes.append(_block(at, (side * 0.07, front_m), (0.02, 0.03), (0.5, 0.62), _WHITE))
    return shapes
