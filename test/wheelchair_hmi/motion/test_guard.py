import numpy as np
import pytest

from testbed.supervisor_rig import OPEN, Rig, armed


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
