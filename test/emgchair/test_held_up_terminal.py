"""Ctrl-S, Ctrl-Z and a full pipe hold up neither a stop nor the opening of a relay."""

import os
import pty
import sys
import termios
import threading
from contextlib import suppress

import pytest
from geometry_msgs.msg import TwistStamped
from std_msgs.msg import Bool

from emg_common.outlet import Outlet
from emg_interfaces.msg import State
from testbed.access_kit import RELAY_CLOSE, RELAY_OPEN, emulated_relay, signal_and_profile
from testbed.live_face import LiveFace
from testbed.ros_kit import LOOSE_FLAGS, ON_A_ROS_BASE, wait_until


@pytest.fixture(params=["Ctrl-S", "a full pipe"])
def output(request):
    """Give a descriptor to write to, and the function that holds it up."""
    ours, theirs = pty.openpty() if request.param == "Ctrl-S" else os.pipe()

    def hold_up():
        if request.param == "Ctrl-S":
            return termios.tcflow(theirs, termios.TCOOFF)
        filler = os.open(f"/proc/self/fd/{theirs}", os.O_WRONLY | os.O_NONBLOCK)
        with suppress(BlockingIOError):
            while True:
                os.write(filler, b"x")
        os.close(filler)

    yield theirs, hold_up
    os.close(ours)
    os.close(theirs)


def start(ros, descriptor, *words):
    command = [sys.executable, "-P", "-m", "emgchair", *words, "--headless"]
    return ros.spawn(command, stdout=descriptor, stderr=descriptor)


def test_the_chair_stops_for_the_button_and_for_sigterm(ros, output):
    descriptor, hold_up = output
    ros.watch(TwistStamped, "cmd_vel")
    ros.watch(State, "hmi/state")
    face = LiveFace(ros)
    estop = ros.node.create_publisher(Bool, "estop", 1)
    drive = start(ros, descriptor, "drive", *ON_A_ROS_BASE, *LOOSE_FLAGS)
    ros.wait_for("cmd_vel")
    hold_up()
    face.set_off()
    at_s, _ = ros.wait_for("cmd_vel", lambda m: m.twist.linear.x > 0.1)
    estop.publish(Bool(data=True))
    at_s, _ = ros.wait_for("hmi/state", lambda m: m.reason == "estop", at_s)
    estop.publish(Bool(data=False))
    face.set_off()
    at_s, _ = ros.wait_for("hmi/state", lambda m: m.linear_mps > 0.1, at_s)
    drive.terminate()
    ros.wait_for("hmi/state", lambda m: m.reason == "shutdown", at_s)
    wait_until(lambda: ros.messages("cmd_vel")[-1].twist.linear.x == 0, "a zero")


def test_a_relay_follows_the_face_while_nothing_can_be_printed(ros, output, tmp_path):
    descriptor, hold_up = output
    source, profile = signal_and_profile(tmp_path, "switch", "rest:1,jaw:0.7," * 20 + "rest:1")
    with emulated_relay() as (spec, last_frame):
        flags = ("--source", source, "--profile", profile, "--signal-timeout", 5, "--output", spec)
        start(ros, descriptor, "access", *flags)
        wait_until(lambda: last_frame() == RELAY_CLOSE, "the relay to close")
        hold_up()
        for frame in (RELAY_OPEN, RELAY_CLOSE) * 2 + (RELAY_OPEN,):
            wait_until(lambda frame=frame: last_frame() == frame, "the relay to follow")


def test_what_does_not_fit_is_counted_and_the_rest_keeps_its_order(monkeypatch):
    monkeypatch.setattr("emg_common.outlet._MOST_WAITING", 3)
    free, written, lost = threading.Event(), [], []
    outlet = Outlet(lambda item: (written.append(item), free.wait()), lost.append)
    outlet.put(0)
    wait_until(lambda: written)
    for item in range(1, 10):
        outlet.put(item)
    free.set()
    outlet.close()
    assert (written, lost) == ([0, 1, 2, 3], [6])
