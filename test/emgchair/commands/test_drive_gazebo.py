"""`demo` and `drive` in real Gazebo. Nothing here needs it to keep real time."""

import json
import signal
import time

import psutil
import pytest
from playwright.sync_api import expect
from std_msgs.msg import String

from emg_interfaces.msg import SimStatus
from emgchair.cli import main
from testbed.gazebo_kit import Witness
from testbed.launch_kit import still_running
from testbed.page_kit import chromium_page, press, start_chair
from testbed.ros_kit import LOOSE_FLAGS, wait_until

pytestmark = pytest.mark.usefixtures("gazebo")
DRIVE = ("drive", "--base", "gazebo", "--headless", *LOOSE_FLAGS)


def family_once_running(ros, process):
    ros.watch(SimStatus, "sim/status")
    ros.wait_for("sim/status")
    family = psutil.Process(process.pid).children(recursive=True)
    assert len(family) >= 5
    return family


@pytest.mark.timeout(400)
def test_the_synthetic_person_rides_the_flat_and_the_bag_replays(ros, tmp_path, capsys):
    bag = tmp_path / "ride"
    flags = ("--headless", "--json", "--record", bag)
    demo = ros.emgchair("demo", "--base", "gazebo", *flags, blinks=True, cwd=tmp_path)
    outcome = json.loads(demo.communicate(timeout=300)[0])
    assert (outcome["at_goal"], outcome["collisions"]) == (True, 0)
    assert outcome["distance_m"] > 10
    assert main(["decode", str(bag), "--profile", str(bag)]) == 0
    replayed = map(json.loads, capsys.readouterr().out.splitlines())
    assert [{"t": each["t"], "command": each["command"]} for each in replayed] == outcome[
        "commands"
    ]


@pytest.mark.parametrize("label", ["jaw", "left_wink"])
def test_a_real_clip_moves_the_chair_its_own_way_and_its_end_leaves_no_process(
    ros, data, muse_profile, label
):
    clip = min((data / "muse/test" / label).iterdir())
    with Witness(ros) as witness:
        drive = ros.emgchair(*DRIVE, "--source", clip, "--profile", muse_profile, "--armed")
        family = family_once_running(ros, drive)
        assert drive.wait(120) == 0
    first, last = witness.seen[0], witness.seen[-1]
    assert (last.x_m - first.x_m > 0.03, last.yaw_rad > 0.03) == (label == "jaw", label != "jaw")
    assert last.yaw_rad > -0.01
    assert not still_running(family)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_no_process_outlives_drive(ros, tmp_path, number):
    ros.env["TMPDIR"] = str(tmp_path)
    drive = ros.emgchair(*DRIVE)
    family = family_once_running(ros, drive)
    drive.send_signal(number)
    wait_until(lambda: not still_running(family), "every program to end")


def test_the_page_shows_a_bump_that_gazebo_felt_and_starts_over(ros, tmp_path):
    ros.watch(SimStatus, "sim/status")
    flags = ("--base", "gazebo", "--course", "home:1", "--set", "use_scan=false")
    _, (address,) = start_chair(ros, tmp_path, *flags, "--set", "speed_step_mps=0.5")
    face = ros.node.create_publisher(String, "synthetic/face", 10)
    with chromium_page() as page:
        page.goto(address)
        expect(page.locator("#map .seat")).to_be_visible(timeout=60_000)
        page.keyboard.press("w")  # takes the face from the pilot
        ros.arm()

        def bumped():
            for label, seconds in (("jaw", 0.7), ("rest", 0.6)):
                face.publish(String(data=label))
                time.sleep(seconds)
            return ros.messages("sim/status")[-1].collisions

        wait_until(bumped, "a bump", timeout_s=120)
        expect(page.locator("#score-bumps")).not_to_have_text("0")
        press(page, "Start over")
        expect(page.locator("#score-bumps")).to_have_text("0", timeout=60_000)
        assert ros.messages("sim/status")[-1].distance_m == 0
