"""Homes made from a seed: six rooms, narrow doors, furniture, a table, a lift and a person.

This knows nothing of `Course`, which is built from what it gives. Points are complex numbers.
"""

import random
from dataclasses import dataclass, field
from itertools import pairwise, product

DOOR_WIDTHS_M = (0.76, 0.81, 0.86, 0.9)
WALL_M = 0.12
_COLUMNS, _ROWS, _ROOMS_ON_THE_WAY = 3, 2, 4
_STEPS = (1, 1j, -1, -1j)
_LIFT_WIDTH_M, _LIFT_DEPTH_M = 1.1, 1.4
#: Furniture leaves this much on each side of the way, and of a corner to turn on.
_WAY_M, _TURNING_M = 0.65, 0.95


@dataclass
class Layout:
    #: The ends of each box's centre line, and its thickness and height.
    boxes: list[tuple[complex, complex, float, float]] = field(default_factory=list)
    route: list[complex] = field(default_factory=list)
    doorways: list[complex] = field(default_factory=list)
    walk: tuple[complex, complex] = (0j, 0j)

    def wall(self, start: complex, end: complex) -> None:
        self.boxes.append((start, end, WALL_M, 2.0))


class _Rooms:
    """A room is named by its column + row * 1j, and a side by the step that crosses it."""

    def __init__(self, rng: random.Random) -> None:
        self._xs_m, self._ys_m = [0.0], [0.0]
        for edges_m, count in ((self._xs_m, _COLUMNS), (self._ys_m, _ROWS)):
            for _ in range(count):
                edges_m.append(edges_m[-1] + rng.uniform(3.4, 4.8))
        self.all = [complex(x, y) for x, y in product(range(_COLUMNS), range(_ROWS))]

    def spot(self, room: complex, share: complex = 0j) -> complex:
        """Return a point of a room. Each part of `share` runs from -1 to 1."""
        x, y = int(room.real), int(room.imag)
        (left, right), (low, high) = self._xs_m[x : x + 2], self._ys_m[y : y + 2]
        x_m, y_m = (
            left + (right - left) * (1 + share.real) / 2,
            low + (high - low) * (1 + share.imag) / 2,
        )
        return complex(x_m, y_m)

    def side(self, room: complex, step: complex) -> tuple[complex, complex]:
        return self.spot(room, step * (1 - 1j)), self.spot(room, step * (1 + 1j))

    def crossing(self, room: complex, step: complex, start: complex, way: complex) -> complex:
        """Return where a line from `start` meets a side."""
        return start + way * ((self.spot(room, step) - start) / step).real / (way / step).real


def lay_out(seed: int) -> Layout:
    """The way ends in the lift for an even seed, and at the table for an odd one."""
    rng, home = random.Random(seed), Layout()
    rooms = _Rooms(rng)
    visited = _visit(rooms.all, rng)
    home.route = [rooms.spot(room, _jitter(rng, 0.2)) for room in visited]
    widths_m = rng.sample(DOOR_WIDTHS_M[:3], 3)
    doors: dict[tuple[complex, complex], tuple[complex, float]] = {}
    for (room, onward), (start, end) in zip(pairwise(visited), pairwise(home.route), strict=True):
        home.doorways.append(rooms.crossing(room, onward - room, start, end - start))
        doors[room, onward - room] = doors[onward, room - onward] = (
            home.doorways[-1],
            widths_m.pop(),
        )

    last, corner = visited[-1], home.route[-1]
    outward = rng.choice([step for step in _STEPS if last + step not in rooms.all])
    lift_door = rooms.crossing(last, outward, corner, outward)
    doors[last, outward] = lift_door, DOOR_WIDTHS_M[3]
    _add_lift(home, lift_door, outward)
    to_table = rng.choice([step for step in _STEPS if (last, step) not in doors])
    edge = rooms.crossing(last, to_table, corner, to_table) - 0.66 * to_table
    home.boxes.append((edge + to_table * (0.3 - 0.6j), edge + to_table * (0.3 + 0.6j), 0.6, 0.75))
    ends = lift_door + outward * _LIFT_DEPTH_M / 2, edge - 0.6 * to_table

    for room, step in product(rooms.all, _STEPS):
        if step in (1, 1j) or room + step not in rooms.all:
            _add_side(home, *rooms.side(room, step), doors.get((room, step)))
    ways = [*pairwise(home.route), *((corner, end) for end in ends)]
    for room, step in product(visited[:-1], _STEPS):
        _furnish(home, rooms.side(room, step), ways, rng)
    home.route.append(ends[seed % 2])
    home.doorways += [lift_door] * (seed % 2 == 0)
    along = home.route[2] - home.route[1]
    along /= abs(along)
    home.walk = home.route[1] + along * (0.9 - 1j), home.route[1] + along * (0.9 + 1j)
    return home


def _jitter(rng: random.Random, most: float) -> complex:
    return complex(rng.uniform(-most, most), rng.uniform(-most, most))


def _visit(rooms: list[complex], rng: random.Random) -> list[complex]:
    while True:
        visited = [rng.choice(rooms)]
        for _ in range(_ROOMS_ON_THE_WAY - 1):
            visited.append(visited[-1] + rng.choice(_STEPS))
        if len({*visited} & {*rooms}) == _ROOMS_ON_THE_WAY:
            return visited


def _add_side(
    home: Layout, start: complex, end: complex, door: tuple[complex, float] | None
) -> None:
    along = (end - start) / abs(end - start)
    start, end = start - along * WALL_M / 2, end + along * WALL_M / 2
    if door:
        middle, width_m = door
        home.wall(start, middle - along * width_m / 2)
        start = middle + along * width_m / 2
    home.wall(start, end)


def _add_lift(home: Layout, door: complex, outward: complex) -> None:
    across, depth = outward * 1j * (_LIFT_WIDTH_M + WALL_M) / 2, outward * (_LIFT_DEPTH_M + WALL_M)
    corners = door - across, door - across + depth, door + across + depth, door + across
    for start, end in pairwise(corners):
        _add_side(home, start, end, None)


def _furnish(
    home: Layout,
    side: tuple[complex, complex],
    ways: list[tuple[complex, complex]],
    rng: random.Random,
) -> None:
    """Stand a cupboard, a sofa or a lamp by a wall, unless it would be in the way."""
    along = (side[1] - side[0]) / abs(side[1] - side[0])
    length_m, depth_m = rng.choice([(1.0, 0.45), (1.8, 0.85), (0.05, 0.05)])
    start = side[0] + along * rng.uniform(0.1, abs(side[1] - side[0]) - length_m - 0.1)
    start += along * 1j * (WALL_M / 2 + max(depth_m / 2, 0.3))
    rim = [
        start + along * complex(length_m * x / 6, depth_m * y)
        for x in range(7)
        for y in (-0.5, 0.5)
    ]
    if all(
        _gap_m(point, *way) > _WAY_M and abs(point - way[0]) > _TURNING_M
        for point, way in product(rim, ways)
    ):
        home.boxes.append((start, start + along * length_m, depth_m, 0.8))


def _gap_m(point: complex, start: complex, end: complex) -> float:
    share = min(max(((point - start) / (end - start)).real, 0.0), 1.0)
    return abs(point - start - share * (end - start))
