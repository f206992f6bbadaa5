"""Mistakes in wiring, on live nodes."""

import subprocess
import sys
import time

from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import TwistStamped
from nav_msgs.msg import Odometry
from playwright.sync_api import expect
from rcl_interfaces.msg import Log
from rclpy.qos import DurabilityPolicy, QoSProfile
from std_msgs.msg import Bool
from std_srvs.srv import SetBool

from emg_common.ros.node import LATCHED
from emg_interfaces.msg import State
from testbed.laser_kit import publish_scans, room
from testbed.live_face import LiveFace
from testbed.page_kit import check_screen, chromium_page, press, start_chair
from testbed.ros_kit import LOOSE_FLAGS, ON_A_ROS_BASE, wait_until

STATUS = "hmi/state"
SUPERVISOR = "wheelchair_hmi.supervisor_node"


def drive(ros, *flags, **popen):
    ros.watch(State, STATUS)
    return ros.emgchair("drive", "--headless", *ON_A_ROS_BASE, *LOOSE_FLAGS, *flags, **popen)


def refusal(ros):
    answer = ros.call(SetBool, "hmi/arm", SetBool.Request(data=True))
    assert not answer.success
    return answer.message


def test_one_button_s_release_does_not_release_another_and_the_log_tells_of_it(ros):
    ros.watch(Log, "rosout", QoSProfile(depth=1000, durability=DurabilityPolicy.TRANSIENT_LOCAL))
    drive(ros, "--set", "estop_topics=[own]", "--set", "max_speed_mps=0.25")
    own, first = (ros.node.create_publisher(Bool, topic, LATCHED) for topic in ("own", "estop"))
    ros.arm()
    own.publish(Bool(data=True))
    ros.wait_for(STATUS, lambda state: "pressed on own" in state.not_ready)
    own.publish(Bool(data=False))
    ros.arm()

    first.publish(Bool(data=True))
    ros.wait_for(STATUS, lambda state: state.not_ready.endswith("is pressed"))
    second = ros.node.create_publisher(Bool, "estop", 10)
    ros.node.create_timer(0.1, lambda: second.publish(Bool(data=False)))
    ros.wait_for(STATUS, lambda state: "its own topic" in state.not_ready)
    ros.node.destroy_publisher(first)
    time.sleep(1)
    assert "its own topic" in refusal(ros)
    for start in ("limits: 0.25 m/s", "armed", "disarmed (estop): the emergency stop"):
        ros.wait_for("rosout", lambda line, start=start: line.msg.startswith(start))


def test_a_base_that_runs_away_disarms_it(ros):
    drive(ros, "--set", "watch_base=true")
    odometry, publisher = Odometry(), ros.node.create_publisher(Odometry, "odom", 1)
    ros.node.create_timer(0.04, lambda: publisher.publish(odometry))
    ros.arm()
    odometry.twist.twist.linear.x = -1.0
    _, state = ros.wait_for(STATUS, lambda state: state.reason == "base_disobeys")
    assert "hardware stop" in state.detail


def test_a_topic_that_nobody_hears_or_that_another_publishes_is_named(ros):
    def said(words):
        return lambda report: any(words in status.message for status in report.status)

    ros.watch(DiagnosticArray, "diagnostics")
    drive(ros)
    at_s, _ = ros.wait_for("diagnostics", said("nothing listens to /cmd_vel"))
    ros.arm()
    rival = ros.node.create_publisher(TwistStamped, "cmd_vel", 1)
    ros.wait_for(STATUS, lambda state: state.reason == "second_driver", at_s)
    assert "something else publishes /cmd_vel" in refusal(ros)
    ros.node.destroy_publisher(rival)
    ros.arm()


def test_a_second_chair_is_refused_before_it_publishes_anything(ros):
    drive(ros)
    ros.wait_for(STATUS)
    ros.watch(Odometry, "odom")
    for second in (
        ros.emgchair("demo", "--headless", stderr=subprocess.PIPE),
        ros.run_node(SUPERVISOR, stderr=subprocess.PIPE),
    ):
        message = second.communicate(timeout=60)[1]
        assert (second.returncode, "another ROS_DOMAIN_ID" in message) == (2, True)
    assert not ros.messages("odom")
    assert {state.reason for state in ros.messages(STATUS)} <= {"start", ""}


def test_a_misspelt_setting_is_refused_by_the_node_itself(ros):
    node = ros.run_node(SUPERVISOR, {"max_speed": 0.25}, stderr=subprocess.PIPE)
    assert "did you mean max_speed_mps?" in node.communicate(timeout=60)[1]
    assert node.returncode == 2


def test_ros_s_tools_show_the_chain_as_connected_within_one_process(ros):
    drive(ros)
    for topic, listener in (("/emg/raw", "front_end"), ("/hmi/intent", "supervisor")):
        wait_until(
            lambda topic=topic, listener=listener: (
                listener
                in {each.node_name for each in ros.node.get_subscriptions_info_by_topic(topic)}
            )
        )


def test_an_attendant_dismisses_a_laser_that_was_taken_off(ros, tmp_path):
    ros.watch(State, STATUS)
    timer = publish_scans(ros, room)
    _, (address,) = start_chair(ros, tmp_path, *ON_A_ROS_BASE)
    with chromium_page() as page:
        page.goto(address)
        expect(page.get_by_role("link", name="Laser")).to_be_visible()
        press(page, "Drive")
        timer.cancel()
        expect(page.get_by_role("button", name="Do without the laser")).to_be_visible()
        assert "nothing is arriving on scan" in refusal(ros)
        check_screen(page, "dismiss")
        press(page, "Do without the laser")
        ros.arm()


def test_a_headband_that_may_be_a_stranger_s_can_call_but_never_arms(ros):
    code = (
        "import emgchair.cli, emg_driver.sources as sources, testbed.unblinking as face; "
        "sources.Source.unfit_to_drive = 'it may be anyone'; face.no_blinks().start(); "
        "emgchair.cli.main()"
    )
    ros.spawn([sys.executable, "-Pc", code, "drive", "--headless", *ON_A_ROS_BASE, *LOOSE_FLAGS])
    face = LiveFace(ros)
    face.until(lambda state: state.reason == "unknown_headband" and state.call_sequence)
    time.sleep(1.5)  # for the signal to settle
    face.achieve(lambda state: state.calling, *["brow_double"] * 3)
    assert refusal(ros) == "it may be anyone"
