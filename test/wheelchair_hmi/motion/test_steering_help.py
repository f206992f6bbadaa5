"""Steering help with the real supervisor and guard, on the simulator, in simulated time."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from emgchair.closed_loop import SIMULATED, TICK_S, SimulatedChair
from testbed.riders.holding_forward import aimed, doorway, hall, hold_forward, try_doorway
from testbed.supervisor_rig import armed
from wheelchair_base.course import Pose, Wall
from wheelchair_base.sim.simulator import Simulator
from wheelchair_hmi.intent import Intent
from wheelchair_hmi.motion.steering import Steering
from wheelchair_hmi.settings import Settings
from wheelchair_hmi.state import Fault
from wheelchair_hmi.supervision.stop_buttons import Word

START = Pose(-3, 0, 0)
ASKEW = aimed(0.25, 0.3, 2.2)
LONG_WALL = hall(Wall((-6, 1.06), (6, 1.06)))
ALL = ("SU", "SD", "ST", "TL", "TR")


@pytest.mark.parametrize("seed", range(500, 512))
def test_holding_forward_gets_through_a_doorway(seed):
    run = try_doorway(seed, 0.6, cheap=seed % 2)
    assert run.through


@pytest.mark.parametrize(
    "off",
    [
        {"assist": False},
        {"scan_pose": ()},
        {"scan_pose": (), "scan_upside_down": True},
        {"level_floor": Settings.level_floor},
    ],
)
def test_it_is_off_by_its_setting_and_until_the_mounting_and_the_floor_are_known(off):
    assert hold_forward(doorway(0.85), ASKEW).through
    assert not hold_forward(doorway(0.85), ASKEW, **off).helps


@pytest.mark.parametrize("seed", range(12))
def test_it_does_not_lead_into_a_shut_black_door(seed, monkeypatch):
    cast = Simulator.cast

    def with_the_door_shut(simulator, mount, angles_rad):
        ranges_m, (x_m, _, yaw_rad) = cast(simulator, mount, angles_rad), simulator.pose
        ends_m = x_m + mount.x_m * math.cos(yaw_rad) + ranges_m * np.cos(yaw_rad + angles_rad)
        return np.where(ends_m > 0, np.inf, ranges_m)

    monkeypatch.setattr(Simulator, "cast", with_the_door_shut)
    helped, alone = (
        try_doorway(seed, 0.6, cheap=seed % 2, aside_m=(0.15, 0.5), assist=assist)
        for assist in (True, False)
    )
    assert helped.pose.x_m < max(alone.pose.x_m, -0.55) + 0.1


@pytest.mark.parametrize("degrees", [5, 20, -35])
def test_it_runs_along_a_wall(degrees):
    side = math.copysign(1, degrees)
    course = hall(Wall((-6, 1.06 * side), (6, 1.06 * side)))
    run = hold_forward(course, Pose(-4, 0, math.radians(degrees)), cheap_seed=1, until_x_m=3)
    assert (run.pose.x_m > 3, run.seconds < 15, "wall" in run.helps) == (True, True, True)
    assert run.pose.yaw_rad == pytest.approx(0, abs=0.05)


@pytest.mark.parametrize(
    "thing", [Wall((0, 0.2), (0.05, 0.2), 0.05), Wall((0, -0.6), (1, -0.6), 0.9)]
)
def test_it_passes_a_post_or_a_corner_and_takes_up_the_old_heading(thing):
    run = hold_forward(hall(thing), START, until_x_m=3)
    assert (run.pose.x_m > 3, run.helps) == (True, {"corner"})
    assert run.pose.yaw_rad == pytest.approx(0, abs=0.02)


@pytest.mark.parametrize("cheap_seed", [None, 2])
@pytest.mark.parametrize(
    ("course", "start"),
    [
        (hall(Wall((0, 0.3), (0.8, 0.3), 1.2)), START),  # a table
        (hall(Wall((0, 0.1), (0.12, 0.1)), Wall((0, -0.1), (0.12, -0.1))), START),  # two legs
        (hall(Wall((0, 0), (0.05, 0), 0.05)), START),
        (doorway(0.95), aimed(0.9, 0.4, 2.5)),
        (doorway(0.95), aimed(0.9, -0.4, 2.5)),
        (doorway(0.62), START),
        (LONG_WALL, Pose(-4, -1, math.radians(50))),
    ],
)
def test_it_stops_close_to_what_it_is_aimed_at_and_does_not_swerve(course, start, cheap_seed):
    run = hold_forward(course, start, cheap_seed=cheap_seed)
    assert run.stopped_straight
    assert run.pose.yaw_rad == pytest.approx(start.yaw_rad)


def test_in_the_open_it_goes_straight():
    run = hold_forward(hall(), START, cheap_seed=3)
    assert (run.through, run.helps, run.pose.y_m) == (True, set(), 0)


def test_help_that_steers_at_the_wall_causes_no_collision(monkeypatch):
    monkeypatch.setattr(Steering, "bend", lambda _, wanted, *__: (wanted[0], 0.5, "wall"))
    simulator = hold_forward(LONG_WALL, Pose(-4, 0.4, 0), cheap_seed=4).chair.simulator
    assert (simulator.collisions, simulator.clearance_m() < 0.15) == (0, True)


def armed_chair(course, start, **changes):
    chair = SimulatedChair(course, replace(SIMULATED, **{"momentary": True, **changes}), start)
    give(chair, "", 0.2)
    assert chair.supervisor.arm(chair.now_s) == ""
    return chair


def give(chair, command, seconds):
    held = command * (command in ("SU", "TL", "TR"))
    return [
        chair.tick([Intent(chair.now_s, ALL, "" if step else command, held, not held)])
        for step in range(max(round(seconds / TICK_S), 1))
    ]


@pytest.mark.parametrize(("between", "remembered"), [("", True), ("ST", False)])
def test_a_breath_keeps_the_doorway_in_mind_and_a_stop_does_not(between, remembered):
    chair = armed_chair(doorway(0.8), aimed(0.3, -0.43, 2.0))
    while abs(chair.simulator.pose.yaw_rad) < 0.9:  # by now it faces the wall
        assert give(chair, "SU", 0.6)[-1].steering_help == "doorway"
    give(chair, between, 1.5)
    assert (give(chair, "SU", 0.2)[-1].steering_help == "doorway") == remembered


def test_a_wink_overrides_it():
    chair = armed_chair(doorway(0.85), ASKEW, momentary=False)
    assert give(chair, "SU", 1.0)[-1].steering_help == "doorway"
    states = give(chair, "TL", 1.5)
    assert {state.steering_help for state in states} == {""}
    assert states[-1].angular_radps > 0.1


def test_its_turn_ends_with_the_motion_even_on_a_chair_whose_turns_end_slowly():
    gentle = {"decel_mps2": 2, "jerk_mps3": 10, "turn_decel_radps2": 1, "turn_jerk_radps3": 3}
    chair = armed_chair(doorway(0.8), aimed(0.3, -0.43, 2.0), **gentle)
    assert abs(give(chair, "SU", 1.0)[-1].angular_radps) > 0.3
    assert all(state.linear_mps or not state.angular_radps for state in give(chair, "", 1.0))


def test_far_from_a_wide_doorway_s_middle_it_only_clears_the_frame():
    run = hold_forward(doorway(1.2), aimed(0.5, 0, 2.5))
    assert (run.through, run.helps, run.pose.y_m > 0.1) == (True, {"corner"}, True)


def test_it_passes_one_post_after_another():
    posts = (Wall((x_m, y_m), (x_m + 0.05, y_m), 0.05) for x_m, y_m in ((0, 0.3), (0.9, 0.1)))
    run = hold_forward(hall(*posts), START, until_x_m=3)
    assert (run.pose.x_m > 3, run.pose.y_m < -0.28) == (True, True)


gestures = st.tuples(
    st.sampled_from(["SU", "SU", "SU", "", "TL", "TR", "SD", "ST", "pause", "estop"]),
    st.floats(0.1, 2.5),
)


@settings(max_examples=30)
@given(
    st.sampled_from([(doorway(0.85), ASKEW), (LONG_WALL, Pose(-4, 0.2, 0.4))]),
    st.lists(gestures, max_size=8),
    st.sampled_from([0.1, 0.3, 0.6]),
)
def test_help_never_starts_motion_adds_speed_or_outlasts_a_stop(place, plan, speed_mps):
    chair = armed_chair(*place, momentary_speed_mps=speed_mps)
    assert not any(s.linear_mps or s.angular_radps for s in give(chair, "", 0.5))
    assert any(state.steering_help for state in give(chair, "SU", 0.5))
    winked_s = -math.inf
    for command, seconds in plan:
        if command == "pause":
            chair.supervisor.pause(Fault("electrode", ""), chair.now_s)
        elif command == "estop":
            chair.supervisor.on_button(Word("estop", True), chair.now_s)
        before, began_s = chair.state, chair.now_s
        winked_s = began_s + seconds if command in ("TL", "TR") else winked_s
        for step, state in enumerate(give(chair, command * command.isupper(), seconds)):
            velocity = state.linear_mps, state.angular_radps
            assert state.linear_mps <= speed_mps + 1e-3
            assert abs(state.angular_radps) <= SIMULATED.spot_turn_radps
            assert command == "SU" or not state.steering_help
            if command in ("ST", "pause", "estop") or (not command and step * TICK_S > 1.2):
                assert velocity == (0, 0)
            if began_s + step * TICK_S > winked_s + 0.6:
                assert state.linear_mps > 0 or not state.angular_radps
            if command != "SU" and not before.linear_mps:
                assert not state.linear_mps
    assert chair.simulator.collisions == 0


def test_it_helps_round_a_small_thing():
    rig = armed(scan_pose=(0, 0, 0), level_floor=True)
    rig.points = np.array([[1.4, 0.25], [1.42, 0.25]])
    rig.hold("SU")
    assert rig.state.steering_help == "corner"
