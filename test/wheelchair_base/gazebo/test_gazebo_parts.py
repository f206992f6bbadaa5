import socket
import time

import pytest

from wheelchair_base.course import Pose, find_course
from wheelchair_base.gazebo import relay
from wheelchair_base.gazebo.score import Score


@pytest.fixture
def score():
    score = Score(find_course("flat"))
    assert [score.follow(Pose(1.5, 1.5, 0), t_s) for t_s in (7.0, 7.2, 7.6)] == [False, False, True]
    return score


def test_a_chair_that_rocks_goes_nowhere_and_one_that_creeps_does(score):
    for step in range(100):
        score.follow(Pose(1.5 + 0.001 * (step % 2), 1.5, 0), 8)
    assert score.distance_m == 0
    for step in range(1001):
        score.follow(Pose(1.5 + 0.001 * step, 1.5, 0), 9)
    assert score.distance_m == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize("away", [Pose(1.4, 1.5, 0), Pose(1.5, 1.5, 0.2)])
def test_a_contact_counts_again_only_once_the_chair_has_left_it(score, away):
    for x_m in (1.5, 1.51, 1.5):
        score.follow(Pose(x_m, 1.5, 0), 8)
        score.touch()
    assert score.collisions == 1
    score.follow(away, 9)
    score.touch()
    assert score.collisions == 2


def test_a_velocity_that_waited_in_a_frozen_bridge_is_never_delivered():
    near, far = socket.socketpair(type=socket.SOCK_SEQPACKET)
    with far:
        with near:
            relay.send(near, "open", "/cmd_vel", "Twist")
            for _ in range(10_000):  # far more than the socket holds
                relay.send(near, "message", "/cmd_vel", {"linear": {"x": 0.6}})
        time.sleep(0.25)
        assert relay.receive(far) == ("open", "/cmd_vel", "Twist")
        assert relay.receive(far) is None
