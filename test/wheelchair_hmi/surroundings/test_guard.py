import numpy as np
import pytest

from testbed.supervisor_rig import OPEN, Rig, armed
from wheelchair_hmi.surroundings.ranging import scan_points, sonar_points


def wall(x_m):
    return np.column_stack([np.full(41, x_m), np.linspace(-1, 1, 41)])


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
        (wall(0.58), ("SU",), ("reverse", "SU")),
        (wall(-0.48), ("reverse", "SU"), ("SU",)),
        (np.array([[0.2, 0.0]]), ("SU",), ("reverse", "SU")),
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
