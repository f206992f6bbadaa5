import math

import pytest

from testbed.supervisor_rig import NO_BROW, Rig, armed


def test_speed_goes_up_and_down_in_steps():
    rig = armed()
    speeds = []
    for command in ("SU", "SU", "SU", "SU", "SD", "SD", "SD"):
        rig.give(command, pause_s=1)
        speeds.append(rig.state.linear_mps)
    assert speeds == pytest.approx([0.2, 0.4, 0.6, 0.6, 0.4, 0.2, 0])
    assert (rig.state.last_command, rig.state.command_count) == ("SD", 7)


def test_a_turn_lasts_while_it_is_held_and_is_slower_at_speed():
    rig = armed()
    rig.hold("TL", 1)
    assert rig.velocity == (0, 0.5)
    rig.wait(0.5)
    assert rig.velocity == (0, 0)
    rig.speeding().hold("TR", 1)
    assert rig.velocity == pytest.approx((0.6, -0.3))


def test_two_raises_at_a_standstill_select_reverse_and_move_nothing():
    rig = armed()
    rig.give("SD", pause_s=2)
    assert (rig.state.reverse, rig.state.sequence, rig.state.sequence_done) == (False, "reverse", 1)
    rig.give("SD", pause_s=2)
    assert (rig.state.reverse, rig.state.sequence) == (True, "")
    assert not rig.moved_since(0)
    rig.give("SU", "SU")
    assert rig.velocity == (-0.2, 0)
    rig.give("ST")
    assert not rig.state.reverse


def test_a_stop_heard_as_two_raises_does_not_select_reverse():
    rig = armed()
    rig.give("SU", "SD", "SD", pause_s=1)
    assert (rig.state.reverse, rig.velocity) == (False, (0, 0))


@pytest.mark.parametrize("backward", [False, True])
@pytest.mark.parametrize(
    ("stray", "pause_s"), [("SD", 0.5), ("SD", 3), ("SD", 6), ("SD SD", 0.9), ("SD TL SD", 2)]
)
def test_stray_raises_do_not_change_the_direction(backward, stray, pause_s):
    rig = armed()
    rig.give(*["reverse"] * backward, pause_s=2)
    rig.give(*stray.split(), pause_s=pause_s)
    rig.give("SU")
    assert rig.state.linear_mps * (-1 if backward else 1) > 0


def test_a_raise_is_forgotten_after_five_seconds():
    rig = armed()
    rig.give("SD", "SD", "SD", pause_s=5.1)
    assert not any(state.reverse for state in rig.states)


def test_reverse_lapses_when_it_is_not_used():
    rig = armed()
    rig.give("reverse", pause_s=9)
    assert rig.state.reverse
    rig.wait(2)
    assert not rig.state.reverse


def test_latched_speed_and_a_stuck_hold_lapse():
    rig = Rig(latch_timeout_s=3).speeding()
    rig.hold("TL", 2.8)
    assert all(rig.velocity)
    rig.wait(1.5, held="TL")
    assert (rig.state.armed, rig.velocity) == (True, (0, 0))


def test_doubt_blocks_new_motion_and_soon_ends_latched_speed():
    rig = armed()
    rig.hold("SU", signal="doubtful")
    rig.hold("TL", signal="doubtful")
    assert not rig.moved_since(0)
    rig.step()
    rig.speeding().hold("TL")
    rig.wait(0.6, held="TL", signal="doubtful")
    assert rig.velocity == (0.6, 0)
    rig.wait(0.6, signal="doubtful")
    rig.wait(1.2)
    assert rig.velocity == (0, 0)


@pytest.mark.parametrize("rider", [{"available": NO_BROW}, {"momentary": True}])
def test_momentary_mode_moves_only_while_the_gesture_lasts(rider):
    rig = armed(**rider)
    rig.hold("SU", 2)
    assert (rig.state.momentary, rig.velocity) == (True, (0.3, 0))
    rig.wait(0.8)
    assert rig.velocity == (0, 0)


def test_a_rider_without_a_brow_and_one_with_a_switch_can_reverse():
    rig = armed(NO_BROW)
    rig.sequence("TR", "TL", "TR", "TL", "TR")
    rig.hold("SU", 1)
    assert rig.velocity == (-0.2, 0)

    rig = armed(("SU", "RV", "ARM"))
    rig.hold("RV", 1)
    assert rig.velocity == (-0.2, 0)


def test_reverse_stays_selected_while_it_is_used():
    rig = armed()
    rig.give("reverse", "SU", "SU")
    rig.wait(12)
    rig.give("SD", "SU")
    assert rig.state.linear_mps < 0


def test_slowing_down_ends_a_momentary_hold():
    rig = armed(momentary=True)
    rig.hold("SU", 2)
    rig.step(command="SD", held="SU")
    rig.wait(1, held="SU")
    assert rig.velocity == (0, 0)


def travelled(rig):
    """Return the metres and the degrees of the whole run."""
    metres = 0.04 * sum(abs(state.linear_mps) for state in rig.states)
    return metres, math.degrees(0.04 * sum(abs(state.angular_radps) for state in rig.states))


@pytest.mark.parametrize("good_in", [24, 4, 2])
def test_doubt_that_flickers_ends_latched_speed_too(good_in):
    rig = Rig().speeding()
    for step in range(80):
        rig.step(signal="doubtful" if step % good_in else "good")
    assert (rig.state.speed_mps, rig.state.lapsed) == (0, "doubt")
    rig.step(command="SU", held="SU")
    assert rig.state.speed_mps == 0


def test_a_doubtful_moment_now_and_then_does_not():
    rig = Rig().speeding()
    for _ in range(4):
        rig.wait(0.5, signal="doubtful")
        rig.wait(3)
    assert rig.state.linear_mps == 0.6


@pytest.mark.parametrize("settings", [{}, {"spot_turn_radps": 1.2}, {"turn_decel_radps2": 1}])
def test_one_wink_turns_a_quarter_at_most_and_the_next_goes_on(settings):
    rig = armed(**settings)
    rig.hold("TL", 15)
    assert 85 < travelled(rig)[1] < 93
    assert (rig.state.lapsed, rig.velocity) == ("turn", (0, 0))
    rig.wait(0.5)
    rig.hold("TL", 1)
    assert (rig.state.lapsed, rig.state.angular_radps > 0) == ("", True)


def test_the_end_of_a_turn_leaves_the_latched_speed():
    rig = Rig().speeding()
    rig.hold("TR", 8)
    assert rig.velocity == (0.6, 0)


@pytest.mark.parametrize(
    ("gestures", "pause_s", "least_m", "most_m"),
    [
        ("SU", 0.6, 0.7, 0.82),
        ("SU SU", 0.2, 0.7, 0.85),
        ("SU SU", 0.6, 3.2, 3.5),
        ("SU TL", 0.6, 3.2, 3.5),
        ("SU SU SU", 0.6, 11, 13),
    ],
)
def test_each_further_gesture_lets_a_latched_chair_go_further(gestures, pause_s, least_m, most_m):
    rig = armed()
    rig.wait(15)
    rig.give(*gestures.split(), pause_s=pause_s)
    rig.wait(25)
    assert least_m < travelled(rig)[0] < most_m
    assert rig.state.lapsed == ("time" if most_m > 10 else "distance")


@pytest.mark.parametrize("speed_mps", [0.3, 1.0])
def test_a_held_clench_out_of_the_blue_goes_a_short_way_and_the_next_goes_far(speed_mps):
    rig = armed(NO_BROW, momentary_speed_mps=speed_mps, max_speed_mps=1.0)
    rig.wait(15)
    rig.hold("SU", 0.9)
    assert travelled(rig)[0] < 0.1
    rig.wait(10, held="SU")
    assert 0.7 < travelled(rig)[0] < 0.9
    rig.wait(0.5)
    rig.hold("SU", 15)
    assert rig.state.linear_mps == speed_mps


@pytest.mark.parametrize("idle_s", [0, 3, 15])
def test_a_spasm_takes_a_chair_that_keeps_its_speed_no_further_than_any_clench(idle_s):
    rig = armed()
    rig.wait(idle_s)
    rig.hold("SU", 25)
    assert 0.7 < travelled(rig)[0] < 0.9


def test_a_stop_that_can_no_longer_be_counted_on_ends_the_kept_speed():
    rig = Rig().speeding()
    rig.available = ("SU", "SD", "TL", "TR")
    rig.wait(1)
    assert (rig.velocity, rig.state.lapsed, rig.state.momentary) == ((0, 0), "doubt", True)


def test_a_rider_who_has_just_armed_goes_far_on_one_clench():
    rig = armed(NO_BROW)
    rig.hold("SU", 15)
    assert travelled(rig)[0] > 4
