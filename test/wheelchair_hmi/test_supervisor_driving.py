import numpy as np
import pytest
from supervisor_rig import NO_BROW, OPEN, Rig

from wheelchair_hmi.ranging import scan_points, sonar_points


def wall(x_m):
    return np.column_stack([np.full(41, x_m), np.linspace(-1, 1, 41)])


def armed(*arguments, **settings):
    rig = Rig(*arguments, **settings)
    assert rig.arm() == ""
    return rig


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


def test_slowing_down_at_a_standstill_selects_reverse_and_moves_nothing():
    rig = armed()
    rig.give("SD", pause_s=2)
    assert rig.state.reverse
    assert not rig.moved_since(0)
    rig.give("SU", "SU")
    assert rig.velocity == (-0.2, 0)
    rig.give("ST")
    assert not rig.state.reverse


def test_a_stop_heard_as_two_raises_does_not_select_reverse():
    rig = armed()
    rig.give("SU", "SD", "SD", pause_s=1)
    assert (rig.state.reverse, rig.velocity) == (False, (0, 0))


def test_reverse_lapses_when_it_is_not_used():
    rig = armed()
    rig.give("SD", pause_s=9)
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
    rig.sequence("TR", "TR", "TL", "TL")
    rig.hold("SU", 1)
    assert rig.velocity == (-0.2, 0)

    rig = armed(("SU", "RV", "ARM"))
    rig.hold("RV", 1)
    assert rig.velocity == (-0.2, 0)


def test_an_obstacle_first_slows_the_chair():
    rig = Rig().speeding()
    rig.points = wall(1.3)
    rig.wait(1)
    assert 0.1 < rig.state.linear_mps < 0.45


def test_a_sudden_obstacle_stops_it_and_it_stays_stopped_when_the_way_clears():
    rig = Rig().speeding()
    rig.points = wall(0.75)
    rig.step()
    assert (rig.state.blocked, rig.velocity) == (True, (0, 0))
    stopped = len(rig.states)
    rig.points = OPEN
    rig.wait(3)
    assert not rig.moved_since(stopped)
    rig.give("SU")
    assert not rig.state.blocked
    assert rig.state.linear_mps > 0


@pytest.mark.parametrize(
    ("points", "barred", "free"),
    [
        (wall(0.58), ("SU",), ("SD", "SU")),
        (wall(-0.48), ("SD", "SU"), ("SU",)),
        (np.array([[0.2, 0.0]]), ("SU",), ("SD", "SU")),
        (np.array([[0.5, 0.36]]), ("TL",), ("TR",)),
    ],
)
def test_only_motion_toward_an_obstacle_is_barred(points, barred, free):
    for commands, moves in ((barred, False), (free, True)):
        rig = armed()
        rig.points = points
        rig.give(*commands)
        assert rig.moved_since(0) == moves


def test_laser_readings_follow_the_ros_conventions():
    ranges_m = np.array([1.0, np.inf, np.nan, 0.0, -np.inf])
    points = scan_points(ranges_m, np.zeros(5), (0.1, 10), (0.5, 0, np.pi / 2))
    assert points == pytest.approx(np.array([[0.5, 1.0], [0.5, 0.1]]))
    assert len(scan_points(np.full(5, np.inf), np.zeros(5), (0.1, 10), (0, 0, 0))) == 0
    assert scan_points(np.full(5, np.nan), np.zeros(5), (0.1, 10), (0, 0, 0)) is None


def test_a_sonar_echo_fills_its_cone():
    points = sonar_points(1.0, np.pi / 3, (0.2, 3), (0, 0, 0))
    assert (points[:, 1].min(), points[:, 1].max()) == pytest.approx((-0.5, 0.5))
    assert np.hypot(*sonar_points(0.05, 0.5, (0.2, 3), (0, 0, 0)).T) == pytest.approx(0.2)
    assert len(sonar_points(3.0, 0.5, (0.2, 3), (0, 0, 0))) == 0
    assert sonar_points(np.nan, 0.5, (0.2, 3), (0, 0, 0)) is None


def test_reverse_stays_selected_while_it_is_used():
    rig = armed()
    rig.give("SD", "SU")
    rig.wait(12)
    rig.give("SD", "SU")
    assert rig.state.linear_mps < 0


def test_slowing_down_ends_a_momentary_hold():
    rig = armed(momentary=True)
    rig.hold("SU", 2)
    rig.step(command="SD", held="SU")
    rig.wait(1, held="SU")
    assert rig.velocity == (0, 0)
