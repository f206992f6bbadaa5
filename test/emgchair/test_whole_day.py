"""A day with no helper: the commands of the units in deploy/, and the synthetic face alone."""

import os
import shlex
import shutil
import subprocess
import time
from pathlib import Path
from string import Template

import pytest
from nav_msgs.msg import Odometry
from std_msgs.msg import Bool, String
from std_srvs.srv import SetBool

from emg_classifier.profile import load_profile
from emg_common.ros.node import LATCHED
from emg_interfaces.msg import SimStatus, State
from emgchair.page.profile_folder import ProfileFolder
from testbed.access_kit import RELAY_CLOSE, RELAY_OPEN, emulated_relay, guided_profile
from testbed.live_face import REST_BEFORE_S, LiveFace
from testbed.page_kit import fake_player
from testbed.ros_kit import LOOSE_FLAGS, ON_A_ROS_BASE, wait_until
from testbed.x_window import Window
from wheelchair_base.course import find_course

_DEPLOY = Path(__file__).parents[2] / "deploy"
_ARM, _COMPUTER = (
    ("left_wink", "right_wink", "left_wink"),
    ("right_wink", "left_wink", "right_wink"),
)


def _start(ros, unit, **values):
    (line,) = (each for each in (_DEPLOY / unit).read_text().splitlines() if "ExecStart=" in each)
    return ros.emgchair(*shlex.split(Template(line).substitute(values))[1:])


def _key(face, worked, *codes):
    for code in codes:
        time.sleep(1.0)
        for symbol in code:
            face.make("jaw", seconds=0.2 if symbol == "." else 0.6, rest_s=0.2)
    wait_until(worked, f"{codes} to work", timeout_s=5)


@pytest.mark.skipif(not shutil.which("Xvfb") and "CI" not in os.environ, reason="no Xvfb")
def test_from_a_cold_start_through_the_mouse_and_a_call_back_to_driving(ros, tmp_path):
    shelf = ProfileFolder(Path(ros.env["XDG_DATA_HOME"], "emgchair/profiles"))
    driving = shelf.add(load_profile("demo").to_json(), "Rider")
    morse = shelf.add(guided_profile("morse", tmp_path).to_json(), "rider")
    for path in (driving, morse):
        shelf.confirm(path.stem, True)
    shelf.add(load_profile("demo").adjusted(bindings={"jaw": "none"}).to_json(), "Rider")
    face, played = LiveFace(ros), fake_player(ros, tmp_path)
    ros.watch(Odometry, "odom")
    ros.watch(SimStatus, "sim/status")
    ros.watch(Bool, "hmi/call", LATCHED)
    ros.watch(String, "emg/profile_path", LATCHED)

    with Window() as window, emulated_relay() as (relay, last_frame):
        ros.env["DISPLAY"] = window.name
        options = ["--port=0", "--no-browser", f"--call-relay={relay[6:]}", *LOOSE_FLAGS]
        chair = {
            "SOURCE": "synthetic",
            "PROFILE": "",
            "BASE": "sim",
            "OPTIONS": shlex.join(options),
        }
        programs = [
            _start(ros, "emgchair.service", **chair),
            _start(
                ros, "emgchair-access.service", ACCESS_OPTIONS="--output x11 --signal-timeout 2"
            ),
        ]
        assert ros.wait_for("emg/profile_path")[1].data == str(driving)
        assert not ros.wait_for("hmi/state")[1].armed

        # The synthetic person arms the chair by winks, and drives through the doorway.
        (_, door_y_m), *_ = find_course().doorways
        ros.wait_for("odom", lambda at: at.pose.pose.position.y > door_y_m + 1.0, timeout_s=150)
        face.take_over()
        face.achieve(lambda state: not state.linear_mps and not state.speed_mps, "brow_double")
        time.sleep(1.5)
        face.achieve(lambda state: state.sequence == "reverse", "brow")
        time.sleep(0.5)
        face.achieve(lambda state: state.reverse, "brow")
        face.achieve(lambda state: state.linear_mps < -0.1, "jaw")
        face.achieve(lambda state: state.reason == "rider", "brow_double", "brow_double")

        face.choose("mouse", lambda state: state.tool == "mouse")
        assert (face.state.computer, window.clicks) == (True, 0)
        x_px = window.pointer[0]
        _key(face, lambda: window.pointer[0] > x_px + 50, "-.", ".")
        clicks = window.clicks
        _key(face, lambda: window.clicks > clicks, "-")

        assert last_frame() == RELAY_OPEN
        face.choose("help", lambda state: state.calling)
        wait_until(lambda: last_frame() == RELAY_CLOSE and "calling" in played(), "the call")
        assert ros.messages("hmi/call")[-1].data
        face.choose("keyboard", lambda state: state.tool == "keyboard")
        assert window.text == ""  # not even the end of the wink that chose it
        _key(face, lambda: window.text.endswith("f"), "..-.")

        time.sleep(REST_BEFORE_S)
        face.achieve(lambda state: not state.computer and not state.menu, *_COMPUTER)
        face.achieve(lambda state: state.armed, *_ARM)
        face.achieve(lambda state: state.linear_mps > 0.1, "jaw")
        assert ros.messages("sim/status")[-1].collisions == 0

        assert ros.emgchair("answer").wait(30) == 0
        wait_until(lambda: last_frame() == RELAY_OPEN, "the relay to open")
        for program in programs:
            program.terminate()
            assert program.wait(30) == 0


def test_the_attendant_needs_no_ros2_and_the_lock_survives_a_restart(ros):
    def say(word):
        process = ros.emgchair(word, stderr=subprocess.PIPE)
        return "".join(process.communicate(timeout=60)).strip(), process.returncode

    def start():
        chair = ros.emgchair("drive", "--headless", *ON_A_ROS_BASE, "--json", *LOOSE_FLAGS)
        face.until(lambda state: state.arm_sequence)
        return chair

    face = LiveFace(ros)
    chair = start()
    face.until(lambda state: not state.not_ready)
    assert (say("arm"), face.state.armed) == (("Armed.", 0), True)
    assert (say("stop"), face.state.reason) == (("Disarmed.", 0), "attendant")
    face.set_off()
    assert (say("lock"), face.state.armed) == (("Locked.", 0), False)
    chair.terminate()
    assert '"ended": {"reason": "shutdown", "detail": "ended by SIGTERM"}' in chair.communicate()[0]

    start()
    assert say("arm") == ("emgchair: the chair cannot be armed: the chair is locked", 2)
    ros.node.create_publisher(Bool, "access/switch", 1)
    face.until(lambda state: state.computer_ready)
    time.sleep(REST_BEFORE_S)
    face.achieve(lambda state: state.computer, *_COMPUTER)
    assert not ros.call(SetBool, "hmi/lock", SetBool.Request(data=False)).success
    ros.arm(False)
    assert say("unlock") == ("Unlocked.", 0)
    assert not list(Path(ros.env["XDG_DATA_HOME"]).rglob("*locked"))
    face.set_off()


def test_an_order_that_got_no_answer_is_not_said_to_have_failed(ros):
    asked = []

    def keep_silent(request, response):
        asked.append(request.data)
        wait_until(lambda: process.poll() is not None, "the command to give up")
        return response

    ros.node.create_service(SetBool, "hmi/arm", keep_silent)
    states = ros.node.create_publisher(State, "hmi/state", 1)
    ros.node.create_timer(0.1, lambda: states.publish(State()))
    process = ros.emgchair("arm", stderr=subprocess.PIPE)
    assert "may or may not have obeyed" in process.communicate(timeout=60)[1]
    assert (process.returncode, asked) == (2, [True])
