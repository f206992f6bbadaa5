"""The table of modes, and velocities that another source than the face asks for."""

import math

import numpy as np
import pytest

from testbed.supervisor_rig import Rig, armed
from testbed.supervisor_troubles import FAULTS, PASSING
from wheelchair_hmi.supervision.modes import Event, Mode, after
from wheelchair_hmi.supervision.supervisor import TICK_S
from wheelchair_hmi.surroundings.track import Odometry


def test_only_arming_and_the_end_of_a_pause_lead_to_motion():
    ways = {(m, e) for m in Mode for e in Event if m != after(m, e) == Mode.ARMED}
    assert ways == {(Mode.DISARMED, Event.ARM), (Mode.PAUSED, Event.CALM)}


@pytest.mark.parametrize("mode", Mode)
def test_a_stop_and_a_lock_work_in_every_mode_and_only_unlocking_unlocks(mode):
    assert not after(mode, Event.STOP).armed
    assert after(mode, Event.TROUBLE) is not Mode.ARMED
    assert after(mode, Event.LOCK).locked
    assert all(after(mode, e).locked for e in Event if mode.locked and e is not Event.UNLOCK)


def test_the_state_names_the_mode():
    rig = Rig()
    for act, mode in (
        (rig.step, "disarmed"),
        (lambda: rig.sequence("TR", "TL", "TR"), "computer"),
        (rig.lock, "locked"),
        (lambda: rig.lock(False), "locked"),  # the face may have clicked Unlock
        (lambda: (rig.disarm(), rig.lock(False)), "disarmed"),
        (rig.arm, "armed"),
        (lambda: rig.step(signal="lost"), "paused"),
    ):
        act()
        rig.tick()
        assert rig.state.mode == mode


def test_what_has_not_been_heard_yet_is_named():
    rig = Rig(sonar_topics=("front",), sonar_poses=(0.5, 0, 0))
    assert rig.core.watchdogs.unheard == ["front"]
    assert type(rig.core)(rig.settings).watchdogs.unheard == ["front", "scan", "odom"]


def test_broken_odometry_is_ignored_where_the_base_is_not_watched():
    rig = Rig(watch_base=False).speeding()
    rig.core.on_odometry(Odometry(math.nan, 0, 0, 0, 0), rig.now_s)
    rig.step()
    assert rig.velocity == (0.6, 0)


def ask(rig, velocity=(0.4, 0.1), seconds=2, source="trip", **fields):
    for _ in range(round(seconds / TICK_S)):
        rig.core.on_request(source, velocity, rig.now_s)
        rig.step(**fields)
    return rig.velocity


def on_a_trip(**settings):
    rig = armed(**settings)
    assert rig.core.hand_over("trip", rig.now_s)
    return rig


def test_a_source_drives_only_an_armed_chair_that_was_handed_to_it():
    rig = Rig()
    assert not rig.core.hand_over("trip", rig.now_s)
    rig.arm()
    assert ask(rig) == (0, 0)
    assert rig.core.hand_over("trip", rig.now_s)
    assert ask(rig) == (0.4, 0.1)
    assert ask(rig, source="stranger") == (0, 0)


def test_a_source_keeps_to_the_riders_pace_and_to_the_limits():
    rig = on_a_trip(paces_mps=(0.3, 0.6))
    assert ask(rig, (9, -9)) == pytest.approx((0.3, -0.4))
    assert ask(rig, (-9, 0), seconds=3) == (-0.2, 0)


def _block(rig):
    rig.points = np.array([[0.62, 0.0]])
    ask(rig, seconds=0.08)
    rig.points = rig.points[:0]


ENDINGS = {
    **{name: inject for name, (_, inject) in (FAULTS | PASSING).items()},
    **{each: lambda rig, c=each: rig.hold(c, 0.08) for each in ("SU", "SD", "ST", "TL")},
    "obstacle": _block,
    "silence": lambda rig: rig.wait(0.28),
    "no number": lambda rig: ask(rig, (math.nan, 0), 0.28),
    "poor signal": lambda rig: ask(rig, seconds=1.2, signal="doubtful"),
}


@pytest.mark.parametrize("name", ENDINGS)
def test_whatever_stops_a_source_it_does_not_get_the_chair_back_by_asking(name):
    rig = on_a_trip()
    assert ask(rig) == (0.4, 0.1)
    ENDINGS[name](rig)
    assert ask(rig, seconds=0.8) == (0, 0)
    stopped = len(rig.states)
    ask(rig, seconds=1)
    rig.arm()
    ask(rig)
    assert not rig.moved_since(stopped)
