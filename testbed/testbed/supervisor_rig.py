"""A supervisor with a clock, a rider and sensors that a test works by hand."""

import numpy as np

from wheelchair_hmi.intent import Intent
from wheelchair_hmi.settings import Settings
from wheelchair_hmi.supervision.supervisor import TICK_S, Supervisor

ALL = ("SU", "SD", "ST", "TL", "TR")
NO_BROW = ("SU", "TL", "TR")
#: For `give`: the two raises that change the direction.
REVERSE = "reverse"
OPEN = np.empty((0, 2))


class Rig:
    def __init__(self, available=ALL, **settings):
        self.settings = Settings(**{"use_scan": True, "watch_base": True, **settings})
        self.core = Supervisor(self.settings)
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

    def step(self, **fields):
        self.now_s += TICK_S
        if "scan" not in self.silent:
            self.core.on_obstacles("scan", self.points, self.now_s)
        if "base" not in self.silent:
            self.core.on_base(self.now_s)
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
