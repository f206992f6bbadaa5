"""Riders for the course benchmark and its tests: a random one, a perfect face and a joystick."""

import math
import random
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np
from scipy.sparse.csgraph import dijkstra

from emgchair.closed_loop import SIMULATED, TICK_S, SimulatedChair
from wheelchair_base.course import Course, Wall
from wheelchair_base.sim.floor_plan import FloorPlan, Footprint
from wheelchair_base.sim.simulator import SONARS
from wheelchair_hmi.intent import Intent

FIVE_COMMANDS = ("SU", "SD", "ST", "TL", "TR")
SONARS_ONLY = replace(
    SIMULATED,
    use_scan=False,
    sonar_topics=tuple(SONARS),
    sonar_poses=tuple(value for mount in SONARS.values() for value in mount),
)


def commands_used(ride):
    """Return the commands of a ride, leaving out an SD that was only the first half of a stop."""
    following = [*ride.commands[1:], (math.inf, "")]
    return {
        command
        for (t_s, command), (next_s, then) in zip(ride.commands, following, strict=False)
        if not (command == "SD" and then == "ST" and next_s - t_s < 0.9)
    }


class PerfectFace:
    """Stands in for samples and decoder: each label becomes its command, after the usual delay."""

    _HEARD: ClassVar = {  # label: command, and seconds from the onset
        "jaw": ("SU", 0.55),
        "left_wink": ("TL", 0.42),
        "right_wink": ("TR", 0.42),
        "brow": ("SD", 0.4),
        "brow_double": ("ST", 0.82),
    }
    _RELEASE_S = 0.2

    def __init__(self, seed=0, miss=0.0):
        self._rng, self._miss = random.Random(seed), miss
        self._now_s = self._released_s = 0.0
        self._coming, self._held = None, ""

    def act(self, label):
        if self._coming and self._coming[0] in ("SU", "TL", "TR"):
            self._coming = None  # let go too soon
        self._released_s = min(self._released_s, self._now_s + self._RELEASE_S)
        if label in self._HEARD and self._rng.random() >= self._miss:
            command, delay_s = self._HEARD[label]
            self._coming = (command, self._now_s + delay_s + self._rng.uniform(-0.04, 0.04))

    def intents(self, until_s):
        self._now_s, command = until_s, ""
        if until_s >= self._released_s:
            self._held = ""
        if self._coming and until_s >= self._coming[1]:
            command, self._coming = self._coming[0], None
            if command in ("SU", "TL", "TR"):
                self._held, self._released_s = command, math.inf
        neutral = not (command or self._held or self._coming)
        return [Intent(until_s, FIVE_COMMANDS, command, self._held, neutral)]


def random_intents(rng, available=FIVE_COMMANDS):
    """Yield an intent for every tick: any command, for any time, with no regard for walls."""
    weights = {"SU": 6, "SD": 2, "ST": 1, "TL": 2, "TR": 2, "RV": 2}
    tick = 0
    while True:
        (command,) = rng.choices(available, [weights[name] for name in available])
        holds = command not in ("SD", "ST")
        held_ticks = 1 + holds * int(rng.expovariate(TICK_S / 1.5))
        first_raise = [round(1.6 / TICK_S)] * (command == "SD" and rng.random() < 0.8)  # to reverse
        for ticks in (*first_raise, held_ticks + 1 + int(rng.expovariate(TICK_S / 0.8))):
            for step in range(ticks):
                tick += 1
                during = step < held_ticks
                held = command if during and holds else ""
                yield Intent(tick * TICK_S, available, "" if step else command, held, not during)


def cluttered(course, rng):
    """Return `course` with posts, thin screens and boxes at any angle, clear of the start."""
    xs, ys = np.transpose([corner for wall in course.walls for corner in wall.corners])
    extra = []
    while len(extra) < 20:
        x, y = rng.uniform(min(xs), max(xs)), rng.uniform(min(ys), max(ys))
        length, angle = rng.choice([0.05, 0.4, 1.2]), rng.uniform(0, math.tau)
        end = (x + length * math.cos(angle), y + length * math.sin(angle))
        wall = Wall((x, y), end, rng.choice([0.05, 0.4]))
        if FloorPlan([wall]).clearance_m(course.start, Footprint()) > 0.8:
            extra.append(wall)
    return replace(course, walls=(*course.walls, *extra))


@dataclass
class Wander:
    collisions: int = 0
    distance_m: float = 0.0
    reversed_m: float = 0.0
    turned_rad: float = 0.0
    top_speed_mps: float = 0.0
    #: Times that the gap to a wall fell from over 0.3 m to under 0.15 m.
    approaches: int = 0
    closest_m: float = math.inf


def wander(course: Course, settings, seed, seconds, available=FIVE_COMMANDS, cheap=False):
    """Let a random rider loose, with an attendant who arms the chair whenever it is disarmed."""
    chair, result, near = (
        SimulatedChair(course, settings, None, seed if cheap else None),
        Wander(),
        False,
    )
    simulator, intents = chair.simulator, random_intents(random.Random(seed), available)
    gap_m = 0.0
    while chair.now_s < seconds:
        if not chair.tick([next(intents)]).armed:
            chair.supervisor.arm(chair.now_s)
        speed_mps, turn_radps = simulator.linear_mps, abs(simulator.angular_radps)
        result.reversed_m += max(-speed_mps, 0) * TICK_S
        result.turned_rad += turn_radps * TICK_S
        result.top_speed_mps = max(result.top_speed_mps, speed_mps)
        moved_m = (abs(speed_mps) + 0.64 * turn_radps) * TICK_S
        gap_m -= moved_m
        if moved_m and (near or gap_m < 0.15):
            gap_m = simulator.clearance_m()
            result.closest_m = min(result.closest_m, gap_m)
            result.approaches += gap_m < 0.15 and not near
            near = gap_m < (0.3 if near else 0.15)
    result.collisions, result.distance_m = simulator.collisions, simulator.distance_m
    return result


def shortest_way_m(course: Course):
    """Return the length of a string drawn taut from the start to the rim of the goal.

    It keeps only half the chair's width from the walls, so no path of the axle is shorter.
    """
    grown = np.array([_grown(wall, Footprint().width_m / 2) for wall in course.walls])
    rim = complex(*course.goal) + course.goal_radius_m * np.exp(1j * np.radians(range(0, 360, 5)))
    nodes = np.concatenate([[complex(*course.route[0])], rim, grown.ravel()])
    lengths = np.abs(nodes[:, None] - nodes)
    for outline in grown:
        lengths[_cuts(nodes, outline)] = 0  # no edge
    return float(dijkstra(lengths, indices=0)[1 : 1 + len(rim)].min())


def ideal_joystick_s(course: Course, settings, braking_mps2=1.5):
    """Return a time that no joystick can beat under the same limits on speed and acceleration.

    It follows the taut string at top speed, loses nothing in turns, and brakes as hard as the base.
    """
    top_mps = settings.max_speed_mps
    ramps_s = top_mps / 2 * (1 / settings.accel_mps2 + 1 / braking_mps2)
    return shortest_way_m(course) / top_mps + ramps_s


def _grown(wall, by_m):
    """Return the wall's outline, anticlockwise, grown by `by_m` with rounded corners."""
    quarter = np.linspace(0, math.pi / 2, 4)
    return np.concatenate(
        [
            complex(*corner) + by_m * np.exp(1j * (wall.centre.yaw_rad + i * math.pi / 2 + quarter))
            for i, corner in enumerate(wall.corners)
        ]
    )


def _cuts(nodes, outline):
    """For each pair of nodes: does the line between them enter the convex `outline`?"""
    edges = np.roll(outline, -1) - outline
    depth = ((nodes[:, None] - outline) * (edges / np.abs(edges)).conj()).imag - 1e-6
    start, end = depth[:, None], depth[None]
    with np.errstate(divide="ignore", invalid="ignore"):
        crossing = start / (start - end)
    enters = np.where((start < 0) & (end > 0), crossing, 0).max(axis=2)
    leaves = np.where((start > 0) & (end < 0), crossing, 1).min(axis=2)
    return (enters < leaves) & ~((start <= 0) & (end <= 0)).any(axis=2)
