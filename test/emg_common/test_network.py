"""Who can reach the chair. All traffic stays in network namespaces of the test's own."""

import os
import subprocess
import sys
from contextlib import contextmanager

import pytest

from emg_common.errors import UserError
from emg_common.ros.network import ros_environment
from testbed.networks import HERE, THERE, can_isolate, two_computers
from testbed.ros_kit import LOOSE_FLAGS
from wheelchair_base.course import find_course
from wheelchair_base.gazebo.installation import find_installation
from wheelchair_base.gazebo.programs import gazebo_programs

NOBODY = 65534
#: An ordinary ROS program. It presses a stop button, and prints the last refusal that it heard.
VISITOR = """
import os, sys, time, rclpy
from emg_interfaces.msg import State
from std_msgs.msg import Bool
rclpy.init(args=["x", "--ros-args", "--disable-external-lib-logs"])
State.__class__.__import_type_support__(), Bool.__class__.__import_type_support__()
rclpy.get_global_executor()
from rclpy.node import Node  # the other user may not be able to read this Python's own files
os.setuid(int(sys.argv[1]))
node, heard, end_s = Node("visitor"), [""], time.monotonic() + float(sys.argv[2])
node.create_subscription(State, "hmi/state", lambda m: heard.append(m.not_ready or "ready"), 10)
button = node.create_publisher(Bool, "estop", 10)
while time.monotonic() < end_s and "pressed" not in heard[-1]:
    button.publish(Bool(data=True))
    rclpy.spin_once(node, timeout_sec=0.1)
print(heard[-1], flush=True)
os._exit(0)
"""
GAZEBO_NODE = """
import os, time
from gz.msgs.twist_pb2 import Twist
from gz.transport import Node
node, senders = Node(), set()
node.subscribe(Twist, "/cmd_vel", lambda twist: senders.add(twist.linear.x))
publisher = node.advertise("/cmd_vel", Twist)
for _ in range(40):
    publisher.publish(Twist(linear={"x": os.getpid()}))
    time.sleep(0.1)
print(len(senders - {os.getpid()}), flush=True)
os._exit(0)
"""


@pytest.fixture
def computers():
    if not can_isolate():
        pytest.skip("this user cannot make network namespaces")
    with two_computers() as both:
        yield both


def plain_environment(**more):
    ours = ("ROS_", "FASTRTPS_", "GZ_")
    return {key: value for key, value in os.environ.items() if not key.startswith(ours)} | more


@contextmanager
def chair(computer, folder, **variables):
    command = [*computer, sys.executable, "-P", "-m", "emgchair", "drive", "--headless"]
    command += ["--source", "synthetic", "--base", "ros", *LOOSE_FLAGS]
    environment = plain_environment(XDG_DATA_HOME=str(folder), **variables)
    with subprocess.Popen(command, env=environment, stderr=subprocess.PIPE, text=True) as process:
        try:
            assert any("limits:" in line for line in process.stderr)
            yield
        finally:
            process.kill()


def visit(computer, user=0, seconds=30, **variables):
    command = [*computer, sys.executable, "-P", "-c", VISITOR, str(user), str(seconds)]
    return subprocess.check_output(command, env=plain_environment(**variables), text=True).strip()


def test_a_computer_that_names_the_chair_is_let_in_only_as_its_peer(computers, tmp_path):
    here, there = computers
    with chair(here, tmp_path, ROS_AUTOMATIC_DISCOVERY_RANGE="SUBNET", ROS_LOCALHOST_ONLY="1"):
        assert visit(there, seconds=4, ROS_STATIC_PEERS=HERE) == ""
        sockets = subprocess.check_output([*here, "ss", "-Hlntu"], text=True).splitlines()
        assert {line.split()[4].rpartition(":")[0] for line in sockets} == {"127.0.0.1"}
    with chair(here, tmp_path, ROS_STATIC_PEERS=THERE):
        assert "pressed" in visit(there, ROS_STATIC_PEERS=HERE)


@pytest.mark.parametrize("reach", ["SUBNET", "LOCALHOST"])
def test_another_user_s_stop_button_is_heard(computers, tmp_path, reach):
    here, _ = computers
    with chair(here, tmp_path):
        assert "pressed" in visit(here, NOBODY, ROS_AUTOMATIC_DISCOVERY_RANGE=reach)


@pytest.mark.parametrize("knows_the_password", [False, True])
def test_another_computer_cannot_publish_into_gazebo(
    gazebo, computers, tmp_path, knows_the_password
):
    ours = gazebo_programs(tmp_path, find_course(), sensors=False, window=False)[0].environment
    theirs = ours | {"GZ_IP": THERE, "GZ_RELAY": HERE}
    if not knows_the_password:
        del theirs["GZ_TRANSPORT_USERNAME"], theirs["GZ_TRANSPORT_PASSWORD"]
    nodes = [
        subprocess.Popen(
            [*computer, find_installation().python, "-c", GAZEBO_NODE],
            env=plain_environment(**variables),
            stdout=subprocess.PIPE,
        )
        for computer, variables in zip(computers, (ours, theirs), strict=True)
    ]
    assert [int(node.communicate(timeout=60)[0]) for node in nodes] == [knows_the_password, 0]


def test_what_could_let_others_in_is_refused_or_named(monkeypatch, capsys):
    monkeypatch.setenv("FASTRTPS_DEFAULT_PROFILES_FILE", "open.xml")
    assert ros_environment()["FASTRTPS_DEFAULT_PROFILES_FILE"].endswith("network.xml")
    assert "open.xml is not used" in capsys.readouterr().err
    with pytest.raises(UserError, match="3 peers at most"):
        ros_environment("127.0.0.2;127.0.0.3;127.0.0.4;127.0.0.5")
    monkeypatch.setenv("RMW_IMPLEMENTATION", "rmw_cyclonedds_cpp")
    with pytest.raises(UserError, match="rmw_cyclonedds_cpp"):
        ros_environment()
