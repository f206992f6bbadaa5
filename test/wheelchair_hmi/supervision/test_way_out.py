"""Backing out, for riders who cannot raise a brow; and steering that must stay steering."""

from itertools import product

import numpy as np
import pytest

from emg_access.listener import Reading
from emg_access.scanning.scanner import Scanner
from emgchair.closed_loop import TICK_S, SimulatedChair
from testbed.laser_kit import room, scan
from testbed.riders.holding_forward import hall, hold_forward
from testbed.supervisor_rig import ALL, NO_BROW, OPEN, Rig, armed
from wheelchair_base.course import Pose, Wall
from wheelchair_hmi.intent import Intent

WALL_AHEAD = np.column_stack([np.full(41, 0.58), np.linspace(-1, 1, 41)])
#: A passage that is too narrow to turn in.
DEAD_END = hall(Wall((-1, 0.5), (0.1, 0.5)), Wall((-1, -0.5), (0.1, -0.5)), Wall((0, -1), (0, 1)))
OUT_M = -1.06 - 0.55
HEARD_S, RELAX_S = 0.55, 0.8


def stuck() -> SimulatedChair:
    run = hold_forward(DEAD_END, Pose(-3, 0, 0), cheap_seed=0)
    assert run.chair.state.blocked
    assert run.pose.x_m > -0.8
    return run.chair


def test_a_clench_alone_backs_out_of_a_dead_end_in_under_15_s():
    def clench(until):
        for _ in range(round((RELAX_S + HEARD_S) / TICK_S)):
            chair.tick([Intent(chair.now_s, NO_BROW)])
        command = "SU"
        while not until() and chair.now_s < stuck_s + 15:
            chair.tick([Intent(chair.now_s, NO_BROW, command, "SU", neutral=False)])
            command = ""

    chair = stuck()
    stuck_s = chair.now_s
    clench(lambda: chair.state.reverse)
    clench(lambda: chair.simulator.pose.x_m < OUT_M)
    assert chair.simulator.pose.x_m < OUT_M
    assert chair.simulator.collisions == 0


def test_one_switch_backs_out_of_a_dead_end_in_under_15_s():
    chair, scanner, pressed = stuck(), Scanner(), False
    stuck_s = chair.now_s
    while chair.simulator.pose.x_m > OUT_M:
        assert chair.now_s < stuck_s + 15
        press = not pressed and scanner.choice == "reverse" and chair.now_s > scanner.offer[1] + 0.6
        pressed |= press
        reading = Reading(chair.now_s, 2.0 * pressed, pressed, "press" * press)
        chair.tick([scanner.push(reading, True, False)])


def at_a_wall(available=NO_BROW):
    rig = armed(available)
    rig.points = WALL_AHEAD
    rig.hold("SU", 5)  # the clench that ran into it
    rig.wait(0.6)
    assert (rig.state.blocked, rig.state.reverse) == (True, False)
    return rig


def test_pushing_on_selects_reverse_and_moves_nothing_and_a_rest_selects_forward():
    rig = at_a_wall()
    rig.hold("SU", 6)
    assert rig.state.reverse
    assert not rig.moved_since(0)
    rig.wait(5)
    rig.hold("SU", 1.5)
    assert rig.velocity == (-0.2, 0)
    rig.wait(2)
    rig.hold("TL", 2)
    rig.wait(2.8)
    assert rig.state.reverse
    rig.wait(0.4)
    assert not rig.state.reverse


def test_nothing_less_than_a_long_clean_push_selects_it():
    rig = at_a_wall()
    for _ in range(5):
        rig.hold("SU", 1.7)
        rig.wait(0.4)
    rig.hold("SU", 1)
    rig.wait(0.2, held="SU", signal="doubtful")
    rig.wait(3, held="SU")
    rig.wait(2)
    rig.points = OPEN  # they stepped aside
    rig.hold("SU", 4)
    assert not any(state.reverse for state in rig.states)

    rig = at_a_wall(ALL)
    rig.hold("SU", 6)
    assert not rig.state.reverse


@pytest.mark.parametrize("count", [1, 2, 3, 4])
def test_no_few_nudges_and_a_look_around_form_a_sequence(count):
    for nudges in product(("TL", "TR"), repeat=count):
        rig = armed(NO_BROW)
        rig.hold("SU", 2)
        rig.wait(3)
        # With no look between them, these four are the call for help.
        rig.give(*nudges, pause_s=1.3 if nudges == rig.state.call_sequence else 0.6)
        rig.wait(4.5)
        rig.hold("SU", 1)
        assert rig.state.linear_mps > 0, nudges


def test_the_winks_that_disarm_still_do_after_a_ride_with_a_longer_rest():
    rig = armed(NO_BROW)
    rig.hold("SU", 2)
    rig.sequence("TL", "TR", "TL")
    rig.wait(3.5)
    assert (rig.state.armed, rig.state.reason) == (False, "rider")


def test_a_blind_laser_and_a_failed_sonar_pause_it_and_say_why():
    for sensor, words in (("scan", "uncover it"), ("front", "front measures nothing")):
        rig = Rig(sonar_topics=("front",), sonar_poses=(0.5, 0, 0))
        rig.silent.add("scan")
        for step in range(20):
            failed = sensor * (step > 5)
            rig.look(scan(room() * (failed != "scan")))
            rig.ping("front", np.nan if failed == "front" else 3.0)
            rig.step()
            rig.arm()
        assert (rig.state.armed, rig.state.pause_reason) == (True, "sensor_stale")
        assert words in rig.state.pause_detail
