"""A rider who aims roughly and then only holds forward, and the things that they aim at."""

import cmath
import math
import random
from dataclasses import dataclass, field, replace

from emgchair.closed_loop import SIMULATED, TICK_S, SimulatedChair
from wheelchair_base.course import Course, Pose, Wall
from wheelchair_hmi.intent import Intent

_HALL = tuple(
    Wall(start, end)
    for start, end in (
        ((-6, -5), (6, -5)),
        ((6, -5), (6, 5)),
        ((6, 5), (-6, 5)),
        ((-6, 5), (-6, -5)),
    )
)
_COMMANDS = ("SU", "TL", "TR")


def hall(*walls):
    return Course("hall", "", (*_HALL, *walls), ((-3, 0), (0, 0)))


def doorway(width_m, thickness_m=0.12):
    """Return a wall across a hall at x = 0, with a doorway about y = 0."""
    return hall(*(Wall((0, side * width_m / 2), (0, side * 5), thickness_m) for side in (1, -1)))


def aimed(aside_m, angle_rad, distance_m):
    """Return the pose of an axle that looks at (0, `aside_m`)."""
    at = 1j * aside_m - cmath.rect(distance_m, angle_rad)
    return Pose(at.real, at.imag, angle_rad)


@dataclass
class Run:
    chair: SimulatedChair
    seconds: float = 0.0
    helps: set[str] = field(default_factory=set)

    @property
    def pose(self):
        return self.chair.simulator.pose

    @property
    def through(self):
        return self.pose.x_m > 0.55 and not self.chair.simulator.collisions

    @property
    def stopped_straight(self):
        """Close to the obstacle, and with no attempt to go round it."""
        close = 0.015 < self.chair.simulator.clearance_m() < 0.15
        return close and self.chair.state.blocked and not self.helps


def hold_forward(course, start, speed_mps=0.6, cheap_seed=None, until_x_m=0.6, **settings):
    """Give one clench, and hold it until the chair stops or has passed `until_x_m`."""
    settings = replace(SIMULATED, momentary_speed_mps=speed_mps, **settings)
    run = Run(chair := SimulatedChair(course, settings, start, cheap_seed))
    while chair.supervisor.arm(chair.now_s):
        assert chair.now_s < 2, chair.state.not_ready
        chair.tick([Intent(chair.now_s, _COMMANDS)])
    command = "SU"
    while run.pose.x_m < until_x_m and (run.seconds < 0.5 or chair.simulator.linear_mps):
        state = chair.tick([Intent(chair.now_s, _COMMANDS, command, "SU", neutral=False)])
        command, run.seconds = "", run.seconds + TICK_S
        run.helps |= {state.steering_help} - {""}
    return run


def try_doorway(seed, speed_mps, cheap, aside_m=(0.0, 0.3), **settings):
    """Aim at a doorway of 0.8 to 0.95 m, within 25 degrees and from 2 to 3 m away."""
    rng = random.Random(seed)
    course = doorway(rng.uniform(0.8, 0.95), rng.uniform(0.08, 0.25))
    miss_m = rng.choice([-1, 1]) * rng.uniform(*aside_m)
    start = aimed(miss_m, math.radians(rng.uniform(-25, 25)), rng.uniform(2, 3))
    return hold_forward(course, start, speed_mps, seed if cheap else None, **settings)
