"""Things that go wrong around a `supervisor_rig.Rig`, each with the reason that it should give."""

import math

from testbed.supervisor_rig import ALL
from wheelchair_hmi.intent import Intent
from wheelchair_hmi.state import Fault
from wheelchair_hmi.surroundings.track import Odometry


def go_silent(part, seconds=0.28):
    def inject(rig):
        rig.silent.add(part)
        rig.wait(seconds)
        rig.silent.clear()

    return inject


def blame_a_node(rig):
    rig.core.watchdogs.stream.culprit = Fault("node_quiet", "the table node is dead or frozen")
    go_silent("signal")(rig)
    rig.core.watchdogs.stream.culprit = None


def stall(seconds):
    """The link holds its packets back, and then sends them all."""

    def inject(rig):
        go_silent("signal", seconds)(rig)
        rig.t_s -= seconds
        for _ in range(round(seconds / 0.04)):
            rig.send()

    return inject


def jump(seconds):
    def inject(rig):
        rig.step()  # a jump counts from the last step, which a gap may have put long ago
        rig.t_s += seconds
        rig.step()

    return inject


def estop(rig):
    rig.press()
    rig.press(False)


def backlog(rig):
    for _ in range(7):
        rig.send()


def run_late(seconds):
    def inject(rig):
        rig.origin["age_s"] = 0.3
        rig.wait(seconds)
        rig.origin["age_s"] = 0.0

    return inject


def freeze(seconds):
    def inject(rig):
        rig.now_s += seconds
        rig.t_s += seconds
        rig.step()

    return inject


def lose(seconds, **more):
    return lambda rig: rig.wait(seconds, signal="lost", problem="AF7 is flat", **more)


def held_up_elsewhere(seconds):
    def inject(rig):
        for _ in range(round(seconds / 0.04)):
            rig.core.pause(Fault("command_lost", "the base was held up"), rig.now_s)
            rig.step()

    return inject


#: These disarm the chair.
FAULTS = {
    "estop": ("estop", estop),
    "attendant": ("attendant", lambda rig: rig.disarm()),
    "samples stop": ("signal_lost", go_silent("signal", 3.28)),
    "samples late": ("signal_late", run_late(3.2)),
    "backlog": ("backlog", backlog),
    "electrode": ("electrode", lose(3.08)),
    "NaN": ("not_a_number", lambda rig: rig.core.on_intent(Intent(math.nan, ALL), rig.now_s)),
    "NaN odometry": (
        "not_a_number",
        lambda rig: rig.core.on_odometry(Odometry(math.nan, 0, 0, 0, 0), rig.now_s),
    ),
    "jump ahead": ("time_jump", jump(0.5)),
    "jump back": ("time_jump", jump(-5)),
    "repeated step": ("time_jump", jump(-0.041)),
    "frozen": ("frozen", freeze(5)),
    "clock back": ("frozen", lambda rig: rig.core.tick(rig.now_s - 1)),
    "base quiet": ("base_quiet", go_silent("base")),
    "scan stale": ("sensor_stale", go_silent("scan", 3.52)),
    "reported": ("base_fault", lambda rig: rig.core.report(Fault("base_fault", ""), rig.now_s)),
    "asked to pause": ("command_lost", held_up_elsewhere(3.08)),
}
#: These pause it.
PASSING = {
    "gap": ("signal_lost", go_silent("signal")),
    "long gap": ("signal_lost", go_silent("signal", 2.4)),
    "stall": ("signal_lost", stall(0.4)),
    "long stall": ("signal_lost", stall(2.4)),
    "late": ("signal_late", run_late(0.5)),
    "electrode": ("electrode", lose(0.04)),
    "long electrode": ("electrode", lose(2.8)),
    "unknown signal": ("electrode", lambda rig: rig.step(signal="")),
    "lost packets": ("signal_lost", lose(0.2, link_lost=True)),
    "frozen": ("frozen", freeze(1)),
    "scan stale": ("sensor_stale", go_silent("scan", 0.48)),
    "node quiet": ("node_quiet", blame_a_node),
    "asked to pause": ("command_lost", held_up_elsewhere(0.04)),
}
