"""The obstacle guard with the real supervisor, laser and simulator, in simulated time."""

import math
import random
from dataclasses import replace

import pytest

from emgchair.closed_loop import SIMULATED, TICK_S, SimulatedChair
from testbed.riders.face import FIVE_COMMANDS, SONARS_ONLY, cluttered, shortest_way_m, wander
from wheelchair_base.course import Course, Pose, Wall, find_course
from wheelchair_hmi.intent import Intent

FLAT = find_course()


def give(chair, command="", seconds=0.2, held=False):
    """Give `command`, and return the state `seconds` later."""
    for step in range(round(seconds / TICK_S)):
        intent = Intent(chair.now_s, FIVE_COMMANDS, "" if step else command, command * held)
        state = chair.tick([intent])
    return state


def at_full_speed(start, settings=SIMULATED):
    chair = SimulatedChair(FLAT, settings, start)
    give(chair)
    assert chair.supervisor.arm(chair.now_s) == ""
    for _ in range(3):
        give(chair, "SU")
    return chair


@pytest.mark.parametrize(
    ("seed", "momentary", "cheap"), [(0, False, False), (1, False, True), (2, True, True)]
)
def test_a_random_rider_comes_near_walls_and_never_hits_one(seed, momentary, cheap):
    course = cluttered(FLAT, random.Random(seed))
    result = wander(course, replace(SIMULATED, momentary=momentary), seed, 400, cheap=cheap)
    assert result.collisions == 0
    assert 0.015 < result.closest_m < 0.08
    assert result.approaches >= 3
    assert result.distance_m > 10
    assert result.reversed_m > 1


def test_the_same_rider_hits_walls_with_no_laser():
    course = cluttered(FLAT, random.Random(0))
    assert wander(course, replace(SIMULATED, use_scan=False), 0, 400).collisions >= 3


@pytest.mark.parametrize("aside_m", [-0.08, 0, 0.08])
def test_it_passes_a_doorway_of_90_cm(aside_m):
    chair = at_full_speed(Pose(6.5 + aside_m, 3, math.pi / 2))
    assert not give(chair, seconds=8).blocked
    assert chair.simulator.pose.y_m > 6.5
    assert chair.simulator.collisions == 0


def test_without_help_it_stops_short_of_a_door_frame():
    chair = at_full_speed(Pose(6.65, 3, math.pi / 2), replace(SIMULATED, assist=False))
    assert give(chair, seconds=10).blocked
    assert chair.simulator.pose.y_m < 5.44 - 0.55
    assert chair.simulator.collisions == 0


def test_sonars_alone_stop_it_at_a_wall_ahead():
    chair = at_full_speed(Pose(5, 1.5, 0), SONARS_ONLY)
    assert give(chair, seconds=12).blocked
    assert 0.02 < chair.simulator.clearance_m() < 0.15


def test_it_stops_at_a_wall_and_backs_away():
    chair = at_full_speed(Pose(5, 1.5, 0))
    assert give(chair, seconds=12).blocked
    for command in ("SU", "TL", "TR") * 10:
        give(chair, command, 1, held=True)
    assert 0.02 < chair.simulator.clearance_m() < 0.1
    give(chair, seconds=2)
    give(chair, "SD", 2)
    assert give(chair, "SD").reverse
    give(chair, "SU", 4)
    assert chair.simulator.clearance_m() > 0.6
    assert chair.simulator.collisions == 0


def test_the_joystick_s_shortest_way():
    route = ((0, 0), (10, 0))
    assert shortest_way_m(Course("", "", (Wall((5, 2), (5, 3)),), route)) == pytest.approx(9.5)
    # Two tangents and an arc, round the end of a screen.
    screen = Wall((5, -20), (5, 3), thickness_m=0.001)
    reach_m = math.hypot(5, 3)
    arc_m = 0.32 * (math.atan2(3, 5) + math.asin(0.32 / reach_m))
    expected_m = 2 * (math.sqrt(reach_m**2 - 0.32**2) + arc_m) - 0.5
    assert shortest_way_m(Course("", "", (screen,), route)) == pytest.approx(expected_m, abs=0.02)
