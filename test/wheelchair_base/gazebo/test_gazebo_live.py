"""Real Gazebo, with the processes of its launch file. Nothing here needs it to keep real time."""

import math
import signal
import time

import numpy as np
import pytest
from geometry_msgs.msg import PoseArray
from nav_msgs.msg import Odometry
from sensor_msgs.msg import LaserScan, Range

from testbed.gazebo_kit import PROCESSES, GazeboRig, Witness
from testbed.ros_kit import LOOSE, Ros, wait_until
from wheelchair_base.course import Pose, find_course
from wheelchair_base.odometry import pose_of
from wheelchair_base.sim.simulator import Simulator
from wheelchair_base.sim.truth import poses_of

#: Where the flat's chair, going straight on, touches the wall.
TOUCHING_X_M = 8.44 - 0.55


@pytest.fixture(scope="module")
def rig(gazebo, tmp_path_factory):
    with Ros() as ros, Witness(ros) as witness:
        ros.watch(Odometry, "odom")
        ros.watch(LaserScan, "scan", 1)
        ros.watch(PoseArray, "sim/truth", 1)
        ros.watch(Range, "sonar/right", 1)
        yield GazeboRig(ros, witness, tmp_path_factory.mktemp("gazebo"), LOOSE, course="hall")


def newest(rig, topic):
    """Return a message that was made after this call, in Gazebo's time."""
    now_s = rig.witness.until(lambda _: True, "odometry").simulated_s

    def later(message):
        return message.header.stamp.sec + message.header.stamp.nanosec / 1e9 > now_s

    return rig.ros.wait_for(topic, later, time.monotonic())[1]


@pytest.mark.parametrize("name", ["flat", "corridor", "home:1"])
def test_each_course_is_sensed_as_in_the_built_in_simulator(rig, name):
    rig.start_over(name)
    course = find_course(name)
    assert pose_of(newest(rig, "odom")) == pytest.approx(course.start, abs=0.01)
    built_in, scan = Simulator(course), newest(rig, "scan")
    assert scan.header.frame_id == "laser"
    errors_m = abs(np.array(scan.ranges) - built_in.scan())
    assert np.percentile(errors_m, 80) < 0.02  # the rest graze a wall, or meet the walker
    assert (np.array(scan.ranges) < built_in.scan() - 0.5).mean() < 0.05  # no wall is left behind
    assert min(scan.ranges) > 0.6  # it does not see the chair or its rider
    echo_m = newest(rig, "sonar/right").range
    assert echo_m == pytest.approx(built_in.sonar_ranges()["right"], abs=0.03)
    assert all(abs(each.twist.twist.linear.x) < 0.05 for each in rig.ros.messages("odom"))


def test_the_person_in_a_home_walks_where_the_map_shows_them(rig):
    course = find_course("home:2")  # its walker is in sight from the start
    rig.start_over(course.name)
    (start, end), chair = course.walks[0], Simulator(course)

    def seen_where_shown():
        _, person = poses_of(newest(rig, "sim/truth"))
        if math.dist(person[:2], start) < 0.7:
            return False
        chair.walkers[0].at = complex(*start)
        before_m = chair.scan()
        chair.walkers[0].at = complex(*person[:2])
        on_them = chair.scan() < before_m - 0.3
        errors_m = abs(np.array(newest(rig, "scan").ranges) - chair.scan())[on_them]
        return on_them.any() and np.median(errors_m) < 0.1

    assert math.dist(start, end) > 1
    wait_until(seen_where_shown, "the laser to see the walker")


def test_the_guard_stops_the_chair_at_a_wall(rig):
    rig.start_over("flat")
    rig.reach_full_speed()
    rig.ros.wait_for("hmi/state", lambda state: state.blocked, time.monotonic())
    rig.gesture("jaw")
    assert TOUCHING_X_M - 0.2 < rig.witness.seen[-1].x_m < TOUCHING_X_M - 0.01
    assert newest(rig, "sim/status").collisions == 0


@pytest.mark.parametrize("number", [signal.SIGSTOP, signal.SIGKILL], ids=["frozen", "killed"])
@pytest.mark.parametrize("name", PROCESSES)
def test_the_chair_stops_whichever_process_fails(rig, name, number):
    if rig.ros.messages("sim/status")[-1:] and rig.ros.messages("sim/status")[-1].course != "hall":
        rig.start_over("hall")
    assert rig.trial(name, number) < 1.2  # bench/gazebo_ride.py holds it to the real limit
    assert Pose(*rig.witness.seen[-1][2:5]).x_m < 17  # so it was no wall that stopped it
