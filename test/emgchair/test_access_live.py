"""The real command, with a relay on a pseudo-terminal and a window on a private X server."""

import json
import os
import shutil
import signal

import pytest
from rcl_interfaces.srv import GetParameters
from std_msgs.msg import Bool, String

from emg_access.morse_code.model import TEXT_CODES
from emg_common.ros.codec import Origin, to_message
from emg_interfaces import msg
from testbed.access_kit import (
    RELAY_CLOSE,
    RELAY_OPEN,
    act,
    emulated_relay,
    keyed,
    signal_and_profile,
)
from testbed.launch_kit import commands, make_plan
from testbed.riders.one_switch import switch_profile
from testbed.ros_kit import LOOSE_FLAGS, wait_until
from testbed.x_window import Window


@pytest.fixture
def window(ros):
    if not shutil.which("Xvfb"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Xvfb is not installed")
    with Window() as window:
        ros.env["DISPLAY"] = window.name
        yield window


@pytest.fixture
def relay():
    with emulated_relay() as emulated:
        yield emulated


def access(ros, source, profile, *flags):
    common = ["--source", source, "--profile", profile, "--headless"]
    return ros.emgchair("access", *common, *flags)


def test_morse_moves_clicks_and_types_in_a_real_window(ros, window, tmp_path):
    keys = [TEXT_CODES[key] for key in ("h", "e", "backspace", "i")]
    script = (
        f"rest:1,{keyed('-.', '...', pause_units=4)},jaw:1.8,rest:0.6,{keyed(*keys, pause_units=4)}"
    )
    x_px, y_px = window.pointer
    process = access(
        ros, *signal_and_profile(tmp_path, "morse", script), "--output", "x11", "--json"
    )
    sent = [each["command"] for each in json.loads(process.communicate(timeout=120)[0])["commands"]]
    assert sent == ["right", "double_click", "text", "h", "e", "backspace", "i"]
    assert (window.text, window.clicks, window.anything_down) == ("hi", 2, False)
    assert window.pointer[0] > x_px + 100
    assert window.pointer[1] == y_px


@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGTSTP, signal.SIGKILL])
def test_latched_outputs_open_however_it_ends(ros, window, relay, tmp_path, ending):
    spec, last_frame = relay
    flags = ["--output", spec, "--output", "x11:a", "--mode", "latched"]
    process = access(
        ros, *signal_and_profile(tmp_path, "switch", "rest:1,jaw:0.5,rest:100"), *flags
    )
    wait_until(lambda: last_frame() == RELAY_CLOSE and window.anything_down, "the outputs to close")
    process.send_signal(ending)
    wait_until(
        lambda: last_frame() == RELAY_OPEN and not window.anything_down, "the outputs to open"
    )
    assert window.text == "a"


def test_beside_a_chair_it_clicks_only_after_the_handover(ros, window, relay, tmp_path):
    spec, last_frame = relay
    profile = signal_and_profile(tmp_path, "click", "rest:1")[1]
    ros.watch(String, "access/status")
    ros.watch(Bool, "access/switch")
    raw = ros.node.create_publisher(msg.Samples, "emg/raw", 200)
    states = ros.node.create_publisher(msg.State, "hmi/state", 200)
    state = msg.State(armed=True)
    ros.node.create_timer(0.02, lambda: states.publish(state))
    values = {"source": "chair", "profile": profile, "output": f"x11,{spec}", "mode": "latched"}
    (command,) = commands(make_plan("access", tmp_path, **values)).values()
    ros.spawn(command)
    wait_until(lambda: raw.get_subscription_count() and ros.node.count_publishers("access/status"))
    block = act("rest:1,jaw:0.5,rest:1,jaw:0.5")

    def clench(number):
        """Each block holds one clench, so no pause between blocks can spoil it."""
        part = block.cut(384 * number, 384 * (number + 1))
        raw.publish(to_message(msg.Samples, part, Origin(0)))

    ros.wait_for("access/status", lambda m: json.loads(m.data)["waiting"].endswith("has the face"))
    clench(0)
    ros.wait_for("access/switch", lambda m: m.data)
    wait_until(lambda: last_frame() == RELAY_OPEN, "silence to open the latched relay")
    assert window.clicks == 0
    state.armed, state.computer = False, True
    ros.wait_for("access/status", lambda m: json.loads(m.data)["live"])
    clench(1)
    assert wait_until(lambda: window.clicks, "a click") == 1


def test_a_switch_drives_through_the_supervisor(ros, tmp_path):
    source, profile = signal_and_profile(tmp_path, "switch", "rest:0.8,jaw:0.7," * 120 + "rest:1")
    ros.watch(msg.State, "hmi/state")
    ros.emgchair("drive", "--source", source, "--profile", profile, "--headless", *LOOSE_FLAGS)
    ros.arm()
    _, state = ros.wait_for("hmi/state", lambda state: state.linear_mps > 0)
    assert (state.last_command, state.momentary) == ("SU", True)


def test_the_synthetic_person_steers_by_the_switch_at_the_pace_that_is_set(ros, tmp_path):
    switch_profile(0).save(profile := tmp_path / "switch.json")
    ros.watch(msg.State, "hmi/state")
    ros.emgchair("drive", "--profile", profile, "--headless", "--set", "dwell_s=1.5", *LOOSE_FLAGS)
    _, state = ros.wait_for("hmi/state", lambda each: each.linear_mps > 0.2)
    assert (state.last_command, state.momentary) == ("SU", True)
    request = GetParameters.Request(names=["dwell_s"])
    assert ros.call(GetParameters, "scan/get_parameters", request).values[0].double_value == 1.5
