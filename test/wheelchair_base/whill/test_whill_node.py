"""The WHILL's node and `drive --base whill:PORT`, against the emulator on a pty."""

import math
import shlex
import signal
import statistics
import time
from itertools import pairwise
from pathlib import Path
from string import Template

import pytest
from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry
from sensor_msgs.msg import BatteryState

from emg_common.errors import UserError
from emg_interfaces import msg
from testbed.emulators.amplifiers import P2
from testbed.emulators.whill import Whill
from testbed.live_face import LiveFace
from testbed.ros_kit import LOOSE_FLAGS, wait_until
from wheelchair_base.whill.link import WhillLink

UNIT = Path(__file__).parents[3] / "deploy/emgchair.service"


@pytest.fixture
def whill(tmp_path):
    with Whill(tmp_path / "whill") as emulator:
        yield emulator
    assert emulator.chair.violations == []


class Host:
    """Stands where the supervisor does, and sends what it never would."""

    def __init__(self, ros, whill, prelude=""):
        self.armed, self.speed_mps, self.ros, self.chair = False, 0.0, ros, whill.chair
        self._velocity = ros.node.create_publisher(Twist, "cmd_vel", 1)
        self._state = ros.node.create_publisher(msg.State, "hmi/state", 1)
        ros.node.create_timer(0.04, self._tick)
        ros.watch(msg.Fault, "hmi/fault")
        ros.watch(msg.Fault, "hmi/pause")
        ros.watch(Odometry, "odom")
        parameters = {"port": whill.path, "stamped": False, "timeout_s": 1.0}
        self.process = ros.run_node("wheelchair_base.whill.whill_node", parameters, prelude)
        ros.wait_for("odom")
        wait_until(lambda: self.chair.hand_backs, "the first hand-back")
        for publisher in (self._velocity, self._state):
            wait_until(publisher.get_subscription_count, "the node")

    def _tick(self):
        self._state.publish(msg.State(armed=self.armed))
        if self.speed_mps is not None:
            twist = Twist()
            twist.linear.x = self.speed_mps
            self._velocity.publish(twist)

    def drive(self):
        self.armed, self.speed_mps = True, 0.4
        wait_until(lambda: self.chair.speed > 0.39, "the chair to move")
        return time.monotonic()

    def expect_stop(self, reason, since_s):
        self.ros.wait_for("hmi/fault", lambda fault: fault.reason == reason, since_s)
        assert_stopped_and_handed_back(self.chair)
        self.armed, self.speed_mps = False, 0.0
        faults = self.ros.heard["hmi/fault"]
        return lambda: wait_until(lambda: time.monotonic() - faults[-1][0] > 0.4, "no more faults")


def assert_stopped_and_handed_back(chair):
    wait_until(lambda: not chair.host_control, "the joystick to come back")
    assert chair.velocities[-1][1:] == (0, 0)
    assert max(speed for _, speed in chair.hand_backs) < 0.02


def test_it_drives_reports_and_stops_for_each_fault(ros, whill):
    ros.watch(BatteryState, "battery_state")
    host, chair = Host(ros, whill), whill.chair
    assert chair.power_ons >= 3  # the first two got no reply
    assert chair.velocities == []
    power_ons = chair.power_ons

    since_s = host.drive()
    assert statistics.median(b[0] - a[0] for a, b in pairwise(chair.velocities)) < 0.2
    _, odometry = ros.wait_for("odom", lambda odometry: odometry.twist.twist.linear.x > 0.39)
    assert odometry.pose.pose.position.x > 0.04
    assert ros.wait_for("battery_state")[1].percentage == pytest.approx(0.8)
    host.speed_mps = math.nan
    host.expect_stop("not_a_number", since_s)()

    since_s = host.drive()
    host.speed_mps = None  # it asks for a pause first, which this host never gives
    ros.wait_for("hmi/pause", lambda trouble: trouble.reason == "command_lost", since_s)
    host.expect_stop("command_lost", since_s)()

    since_s = host.drive()
    chair.error = 7
    calm = host.expect_stop("base_fault", since_s)
    chair.error = 0
    calm()

    since_s = host.drive()
    whill.plugged = False
    ros.wait_for("hmi/fault", lambda fault: fault.reason == "base_quiet", since_s)
    whill.plugged = True
    host.expect_stop("base_quiet", since_s)()
    assert chair.power_ons == power_ons


CRASH = """
from wheelchair_base.whill.odometry import WhillOdometry
WhillOdometry.push = lambda self, report, now_s: report.right_mps > 0.3 and 1 / 0
"""


def test_a_crash_stops_the_chair_and_gives_the_joystick_back(ros, whill):
    host = Host(ros, whill, CRASH)
    host.armed, host.speed_mps = True, 0.4
    assert host.process.wait(60) == 1
    assert max(front for _, front, _ in whill.chair.velocities) > 270
    assert_stopped_and_handed_back(whill.chair)


def test_the_service_stops_when_killed_and_restarts_disarmed(ros, whill):
    [line] = [line for line in UNIT.read_text().splitlines() if line.startswith("ExecStart=")]
    values = {"SOURCE": "synthetic", "PROFILE": "demo", "BASE": f"whill:{whill.path}"}
    command = Template(line).substitute(values, OPTIONS=shlex.join(["--headless", *LOOSE_FLAGS]))
    chair, face = whill.chair, LiveFace(ros)
    ros.watch(msg.State, "hmi/state")

    for ending in (signal.SIGKILL, signal.SIGTERM):
        sent, since_s = len(chair.velocities), time.monotonic()
        process = ros.emgchair(*shlex.split(command)[1:])
        ros.wait_for("hmi/state", lambda state: not state.not_ready and not state.armed, since_s)
        assert not any(state.armed for state in ros.messages("hmi/state", since_s))
        assert len(chair.velocities) == sent
        face.set_off()
        wait_until(lambda: chair.speed > 0.1, "the WHILL to move")
        process.send_signal(ending)
        assert process.wait(30) == (0 if ending == signal.SIGTERM else -signal.SIGKILL)
        assert_stopped_and_handed_back(chair)
    assert ros.emgchair(*shlex.split(command)[1:], "--armed").wait(60) == 2


def test_with_no_whill_the_rider_can_call_and_it_is_found_later(ros, tmp_path):
    face, port = LiveFace(ros), tmp_path / "whill"
    flags = "--base", f"whill:{port}", "--wait-for-devices", "--call-relay", tmp_path / "relay"
    ros.emgchair("drive", "--headless", "--source", "synthetic", *flags, *LOOSE_FLAGS)
    face.until(lambda state: state.menu_sequence)
    assert "the base is not answering" in face.choose("help", lambda s: s.calling).not_ready
    with Whill(port) as whill:
        face.set_off()
        wait_until(lambda: whill.chair.speed > 0, "the WHILL to move")
    assert whill.chair.violations == []


def test_a_computer_that_was_held_up_pauses_the_whill_and_a_new_gesture_moves_it(ros, whill):
    ros.watch(msg.State, "hmi/state")
    face, flags = LiveFace(ros), ("--source", "synthetic", "--base", f"whill:{whill.path}")
    drive = ros.emgchair("drive", "--headless", *flags, *LOOSE_FLAGS)
    face.set_off()
    wait_until(lambda: whill.chair.speed > 0.1, "the WHILL to move")
    drive.send_signal(signal.SIGSTOP)
    time.sleep(1.5)
    sent, since_s = len(whill.chair.velocities), time.monotonic()
    drive.send_signal(signal.SIGCONT)
    paused_s, _ = ros.wait_for("hmi/state", lambda state: state.paused, since_s)
    resumed_s, _ = ros.wait_for("hmi/state", lambda state: not state.paused, paused_s)
    meanwhile = [each[1:] for each in whill.chair.velocities[sent:] if each[0] < resumed_s]
    assert set(meanwhile) == {(0, 0)}
    face.act("jaw")
    wait_until(lambda: whill.chair.velocities[-1][1] > 90, "the chair to move again")
    assert all(state.armed for state in ros.messages("hmi/state", since_s))


def test_a_port_without_a_whill_is_named_and_is_sent_only_power_on(tmp_path):
    with (
        P2(tmp_path / "port", [[512] * 6]) as other,
        pytest.raises(UserError, match=f"{other.path} does not answer as a WHILL"),
    ):
        WhillLink(other.path, 0.2).wake()
    assert other.commands
    assert not other.commands.replace(bytes.fromhex("af030201af"), b"")
