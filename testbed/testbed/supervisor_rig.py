"""A supervisor with a clock, a rider and sensors that a test works by hand."""

import math
from dataclasses import replace

import numpy as np

from wheelchair_hmi.intent import Intent
from wheelchair_hmi.settings import Settings
from wheelchair_hmi.supervision.stop_buttons import ESTOP, Word
from wheelchair_hmi.supervision.supervisor import TICK_S, Supervisor
from wheelchair_hmi.surroundings.laser import Scan
from wheelchair_hmi.surroundings.laser_sensor import LaserSensor
from wheelchair_hmi.surroundings.sonars import Echo, Sonars
from wheelchair_hmi.surroundings.track import Odometry

ALL = ("SU", "SD", "ST", "TL", "TR")
NO_BROW = ("SU", "TL", "TR")
#: For `give`: the two raises that change the direction.
REVERSE = "reverse"
OPEN = np.empty((0, 2))
_BEAMS = 360
_HALL_M = 9.0


def scan_of(points):
    """What a laser at the axle shows of some small things in a large hall."""
    step_rad, ranges_m = math.tau / _BEAMS, np.full(_BEAMS, _HALL_M)
    beams = np.round(np.arctan2(points[:, 1], points[:, 0]) / step_rad).astype(int)
    for beside in (-1, 0, 1):
        np.minimum.at(ranges_m, (beams + beside) % _BEAMS, np.hypot(*points.T))
    return Scan(ranges_m, 0.0, step_rad, (0.02, 12.0))


class Rig:
    def __init__(self, available=ALL, **settings):
        self.settings = Settings(**{"use_scan": True, "watch_base": True, **settings})
        self.core = Supervisor(self.settings)
        self.laser, self.sonars = LaserSensor(self.settings), Sonars(self.settings)
        self.available = available
        self.now_s, self.t_s = 100.0, 0.0
        self.points = OPEN
        self.silent = set()
        self.origin = {"live": True, "age_s": 0.0}
        self.states = []
        #: The intent that came just before a state, by that state's id.
        self.steps = {}
        self._sent = None
        self.wait(0.2)

    @property
    def state(self):
        return self.states[-1]

    @property
    def velocity(self):
        return self.state.linear_mps, self.state.angular_radps

    def tick(self):
        self.states.append(self.core.tick(self.now_s))
        self.steps[id(self.state)], self._sent = self._sent, None

    def send(self, **fields):
        self.t_s += TICK_S
        self._sent = Intent(self.t_s, self.available, **fields)
        self.core.on_intent(self._sent, self.now_s, **self.origin)

    def look(self, scan=None):
        sight, now_s = self.laser.sight, self.now_s
        empty_again = len(self.laser.returns.around) == _BEAMS and not len(sight.points)
        if scan is None and empty_again and not len(self.points):  # spares most tests the geometry
            sight = replace(sight, heard_s=now_s, measured_s=now_s)
        else:
            scan = scan or scan_of(self.points)
            sight = self.laser.see(scan, self.core.lookout.track.trail, now_s)
        self.core.on_sight(sight, now_s)

    def ping(self, sonar, range_m=3.0):
        echo, trail = Echo(range_m, 0.5, (0.02, 3.0)), self.core.lookout.track.trail
        self.core.on_sight(self.sonars.see(sonar, echo, trail, self.now_s), self.now_s)

    def roll(self):
        """The base does as it was told."""
        velocity = self.velocity if self.states else (0, 0)
        self.core.on_odometry(Odometry(0, 0, 0, *velocity), self.now_s)

    def press(self, pressed=True):
        self.core.on_button(Word(ESTOP, pressed), self.now_s)

    def disarm(self):
        self.core.disarm(self.now_s)

    def lock(self, locked=True):
        self.core.lock(self.now_s) if locked else self.core.unlock()

    def step(self, **fields):
        self.now_s += TICK_S
        if "scan" not in self.silent:
            self.look()
        if "base" not in self.silent:
            self.roll()
        if "signal" in self.silent:
            self.t_s += TICK_S
        else:
            self.send(**fields)
        self.tick()

    def wait(self, seconds, **fields):
        for _ in range(round(seconds / TICK_S)):
            self.step(**fields)

    def hold(self, command, seconds=0.4, **fields):
        self.step(command=command, held=command, neutral=False, **fields)
        self.wait(seconds, held=command, neutral=False, **fields)

    def give(self, *commands, pause_s=0.6):
        for command in commands:
            if command in ("SU", "TL", "TR"):
                self.hold(command)
            elif command == REVERSE:
                self.give("SD", pause_s=1.6)
                self.give("SD", pause_s=0)
            else:
                self.step(command=command, neutral=False)
            self.wait(pause_s)

    def sequence(self, *commands):
        self.wait(2.1)
        self.give(*commands)
        self.wait(2.1)

    def arm(self):
        refusal = self.core.arm(self.now_s)
        self.tick()
        return refusal

    def speeding(self):
        assert self.arm() == ""
        self.give("SU", "SU", "SU")
        self.wait(0.6)
        assert self.velocity == (self.settings.max_speed_mps, 0)
        return self

    def moved_since(self, index):
        return any(state.linear_mps or state.angular_radps for state in self.states[index:])


def armed(*arguments, **settings):
    rig = Rig(*arguments, **settings)
    assert rig.arm() == ""
    return rig
