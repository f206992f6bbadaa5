"""The supervisor's ROS face: parameters, sensors and diagnostics."""

import subprocess
import sys
import time
from dataclasses import fields

import pytest
from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import TwistStamped
from rcl_interfaces.srv import DescribeParameters, SetParameters
from rclpy.parameter import Parameter
from rclpy.qos import qos_profile_sensor_data
from sensor_msgs.msg import Range
from std_msgs.msg import Bool

from emg_classifier.profile import load_profile
from emg_common.ros.node import LATCHED
from emg_interfaces.msg import State
from testbed.laser_kit import publish_scans, room
from testbed.live_face import LiveFace
from testbed.ros_kit import LOOSE_FLAGS, ON_A_ROS_BASE, wait_until
from wheelchair_hmi.settings import Settings

SUPERVISOR = "wheelchair_hmi.supervisor_node"


def set_parameter(ros, node, name, value):
    request = SetParameters.Request(parameters=[Parameter(name, value=value).to_parameter_msg()])
    return ros.call(SetParameters, f"{node}/set_parameters", request).results[0]


def test_settings_are_described_parameters_and_take_whole_numbers(ros):
    ros.run_node(SUPERVISOR, {"max_speed_mps": 1})
    names = [each.name for each in fields(Settings)]
    request = DescribeParameters.Request(names=names)
    described = ros.call(DescribeParameters, "supervisor/describe_parameters", request).descriptors
    assert [each.name for each in described if each.description] == names
    limits = described[names.index("max_speed_mps")].floating_point_range[0]
    assert (limits.from_value, limits.to_value) == (0.05, 1.5)
    assert not set_parameter(ros, "supervisor", "simulated_base", True).successful


@pytest.mark.parametrize("value", ["9.0", "9", "fast"])
def test_an_unsafe_parameter_is_refused_by_name(ros, value):
    node = ros.run_node(SUPERVISOR, {"max_speed_mps": value}, stderr=subprocess.PIPE)
    _, message = node.communicate(timeout=60)
    assert node.returncode == 2
    assert "max_speed_mps must be a number from 0.05 to 1.5" in message
    assert "Traceback" not in message


def test_a_node_that_hangs_as_it_leaves_ros_still_ends(ros):
    hang = (
        "import ctypes, rclpy.node, emg_common.ros.process as process; process._LEAVE_S = 0.2; "
        "rclpy.node.Node.destroy_node = lambda _: ctypes.PyDLL(None).sleep(100)"
    )
    node = ros.run_node(SUPERVISOR, {"max_speed_mps": 9}, prelude=hang, stderr=subprocess.PIPE)
    assert "_leave_ros" in node.communicate(timeout=60)[1]
    assert node.returncode == 1


def test_a_latched_estop_that_was_pressed_before_the_start_counts(ros):
    ros.watch(State, "hmi/state")
    estop = ros.node.create_publisher(Bool, "estop", LATCHED)
    estop.publish(Bool(data=True))
    ros.run_node(SUPERVISOR)
    at_s, _ = ros.wait_for("hmi/state", lambda m: "emergency stop" in m.not_ready)
    estop.publish(Bool(data=False))
    ros.wait_for("hmi/state", lambda m: "emergency stop" not in m.not_ready, since_s=at_s)


def test_a_sonar_a_new_profile_and_a_best_effort_estop_each_stop_the_chair(ros, tmp_path):
    ros.watch(State, "hmi/state")
    ros.watch(DiagnosticArray, "diagnostics")
    echo = Range(field_of_view=0.5, min_range=0.02, max_range=3.0, range=3.0)
    sonar = ros.node.create_publisher(Range, "sonar", qos_profile_sensor_data)
    ros.node.create_timer(0.05, lambda: sonar.publish(echo))
    estop = ros.node.create_publisher(Bool, "estop", qos_profile_sensor_data)
    sonars = ("--set", "sonar_topics=[sonar]", "--set", "sonar_poses=[0.55, 0, 0]")
    ros.emgchair("drive", "--headless", *ON_A_ROS_BASE, *LOOSE_FLAGS, *sonars)

    LiveFace(ros).set_off()
    ros.wait_for("hmi/state", lambda m: m.linear_mps > 0.1)
    echo.range = 0.03
    ros.wait_for("hmi/state", lambda m: m.blocked and m.linear_mps == 0)

    assert "missing" in set_parameter(ros, "classifier", "profile", "missing.json").reason
    other = tmp_path / "other.json"
    load_profile("demo").adjusted(sensitivity={"jaw": 1.2}).save(other)
    assert set_parameter(ros, "classifier", "profile", str(other)).successful
    ros.wait_for("hmi/state", lambda m: m.reason == "profile_changed")

    ros.arm()

    def stopped():
        estop.publish(Bool(data=True))
        time.sleep(0.05)
        return ros.messages("hmi/state")[-1].reason == "estop"

    wait_until(stopped, "the emergency stop")
    ros.wait_for("diagnostics", lambda m: m.status[0].message.startswith("estop"))
    names = {status.name for m in ros.messages("diagnostics") for status in m.status}
    assert "front_end: left_forehead" in names


def test_a_listener_that_hangs_holds_up_neither_the_estop_nor_the_other_listeners(ros):
    ros.watch(State, "hmi/state")
    ros.watch(TwistStamped, "cmd_vel")
    ros.watch(DiagnosticArray, "diagnostics")
    estop = ros.node.create_publisher(Bool, "estop", LATCHED)
    code = (
        "import time, emgchair.cli, emgchair.sounds_node as sounds; "
        "sounds.SoundsNode._on_state = lambda _, state, __: time.sleep(600 * state.armed); "
        "emgchair.cli.main()"
    )
    ros.spawn([sys.executable, "-Pc", code, "drive", "--headless", *ON_A_ROS_BASE, *LOOSE_FLAGS])
    LiveFace(ros).set_off()
    moving_s, _ = ros.wait_for("cmd_vel", lambda m: m.twist.linear.x > 0.1)
    estop.publish(Bool(data=True))
    ros.wait_for("cmd_vel", lambda m: m.twist.linear.x == 0, moving_s)
    ros.wait_for("hmi/state", lambda m: m.reason == "estop", moving_s)
    ros.wait_for("diagnostics", lambda m: m.status[0].message.startswith("estop"), moving_s)


def test_a_scan_that_takes_for_ever_holds_up_neither_the_estop_nor_the_tick(ros):
    ros.watch(TwistStamped, "cmd_vel")
    estop = ros.node.create_publisher(Bool, "estop", LATCHED)
    code = (
        "import time, emgchair.cli; from wheelchair_hmi.surroundings import laser_sensor; "
        "laser_sensor.LaserSensor.see = lambda *_: print(flush=True) or time.sleep(600); "
        "emgchair.cli.main()"
    )
    flags = ("--headless", *ON_A_ROS_BASE, *LOOSE_FLAGS)
    chair = ros.spawn([sys.executable, "-Pc", code, "drive", *flags], stdout=subprocess.PIPE)
    LiveFace(ros).set_off()
    publish_scans(ros, room)
    chair.stdout.readline()
    pressed_s, _ = ros.wait_for("cmd_vel", lambda m: m.twist.linear.x > 0.1, time.monotonic())
    estop.publish(Bool(data=True))
    _, state = ros.wait_for("hmi/state", lambda m: not m.linear_mps, pressed_s, timeout_s=0.5)
    assert state.reason == "estop"
    chair.kill()


def test_an_error_in_what_was_posted_ends_the_chair_with_its_cause(ros):
    ros.watch(State, "hmi/state")
    code = (
        "import emgchair.cli; from wheelchair_hmi.supervision import supervisor; "
        "supervisor.Face.drive = lambda *_: 1 / 0; "
        "emgchair.cli.main()"
    )
    flags = ("--headless", *ON_A_ROS_BASE, *LOOSE_FLAGS)
    chair = ros.spawn([sys.executable, "-Pc", code, "drive", *flags])
    ros.arm()
    _, state = ros.wait_for("hmi/state", lambda m: m.reason == "exception")
    assert ("ZeroDivisionError" in state.detail, chair.wait(30)) == (True, 1)


def test_emgchair_arm_goes_by_the_state_if_its_answer_is_lost(ros):
    code = (
        "import emgchair.cli, rclpy.service; "
        "rclpy.service.Service.send_response = lambda *_: None; emgchair.cli.main()"
    )
    ros.spawn([sys.executable, "-Pc", code, "drive", "--headless", *ON_A_ROS_BASE, *LOOSE_FLAGS])
    ros.watch(State, "hmi/state")
    ros.wait_for("hmi/state", lambda m: not m.not_ready)
    arm = ros.emgchair("arm")
    assert (arm.communicate(timeout=30)[0], arm.returncode) == ("Armed.\n", 0)
