"""The pilot on the real supervisor and simulator, with a perfect face for a decoder."""

import math
from dataclasses import replace

import pytest

from emgchair.closed_loop import SimulatedChair, ride
from testbed.riders.face import PerfectFace
from wheelchair_base.course import COURSES, Pose, find_course
from wheelchair_base.rider.pilot import Pilot
from wheelchair_base.rider.wayfinding import turn_needed_rad
from wheelchair_hmi.state import State

FLAT = find_course()


@pytest.mark.parametrize("course", COURSES.values(), ids=COURSES)
def test_it_arms_the_chair_and_finishes_every_course(course):
    chair = SimulatedChair(course)
    result = ride(chair, Pilot(course), PerfectFace())
    assert result.finished
    assert result.collisions == 0
    assert chair.simulator.linear_mps == 0
    assert result.commands[-1][1] == "ST"


@pytest.mark.parametrize("seed", range(16, 22))
def test_it_recovers_when_a_fifth_of_its_gestures_are_missed(seed):
    result = ride(SimulatedChair(FLAT), Pilot(FLAT, seed), PerfectFace(seed, miss=0.2))
    assert result.finished
    assert result.collisions == 0


def test_it_reverses_out_when_blocked():
    nose_to_the_wall = Pose(2.5, 0.66, -math.pi / 2)
    chair = SimulatedChair(FLAT, start=nose_to_the_wall)
    result = ride(chair, Pilot(FLAT), PerfectFace())
    assert result.finished
    assert result.collisions == 0
    assert [command for _, command in result.commands[:5]] == ["TL", "SD", "SD", "SU", "ST"]


def test_laps_go_there_and_back():
    pilot = Pilot(FLAT, laps=True)
    result = ride(SimulatedChair(FLAT), pilot, PerfectFace(), limit_s=150)
    at_goal_s = [t_s for t_s, *pose in result.track if FLAT.at_goal(Pose(*pose))]
    home_s = [
        t_s for t_s, x_m, y_m, _ in result.track if math.dist((x_m, y_m), FLAT.route[0]) < 0.5
    ]
    assert min(at_goal_s) < max(home_s) < max(at_goal_s)
    assert not pilot.finished


def test_it_takes_a_human_time_to_react():
    pilot, state, changes = Pilot(FLAT), State(armed=True), {}
    for step in range(250):
        now_s = step / 100
        answered = replace(state, speed_mps=0.2) if now_s >= 2.0 else state
        if label := pilot.step(now_s, FLAT.start, answered):
            changes[label] = now_s
    assert changes["jaw"] < 2.0
    assert 0.2 <= changes["rest"] - 2.0 <= 0.32


def test_the_turn_needed_allows_for_the_arc():
    assert turn_needed_rad(Pose(0, 0, 0), (3, -3), 0) == pytest.approx(-math.pi / 4)
    assert turn_needed_rad(Pose(0, 0, 0), (1, 5), 1) == pytest.approx(math.pi / 2, abs=0.01)
