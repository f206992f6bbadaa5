"""Setting a laser up on a live supervisor: tf, the mask, `doctor` and the page."""

import math
import subprocess
import time

import pytest
from playwright.sync_api import expect
from rosbags.highlevel import AnyReader
from rosbags.typesys import Stores, get_typestore
from std_srvs.srv import Trigger
from tf2_msgs.msg import TFMessage

from emg_common.ros.node import LATCHED
from emg_common.ros.tf import level_transform
from emg_interfaces.msg import State, Surroundings
from testbed.laser_kit import publish_scans, room, with_thing
from testbed.page_kit import check_screen, chromium_page, press, start_chair
from testbed.ros_kit import LOOSE_FLAGS, ON_A_ROS_BASE

SUPERVISOR = "wheelchair_hmi.supervisor_node"
VIEW = "hmi/surroundings"
SHINS = with_thing(with_thing(room(1.2), 0.3, 0.42), -0.3, 0.42)


@pytest.fixture(autouse=True)
def data_folder(ros, tmp_path):
    ros.env["XDG_DATA_HOME"] = str(tmp_path)


@pytest.mark.parametrize("topic", ["tf_static", "tf"])
def test_help_is_off_and_it_says_so_until_tf_gives_the_mounting(ros, topic):
    ros.watch(Surroundings, VIEW)
    publish_scans(ros, lambda: with_thing(room(), math.pi / 2, 1.0))
    node = ros.run_node(SUPERVISOR, {"use_scan": True, "level_floor": True}, stderr=subprocess.PIPE)
    _, view = ros.wait_for(VIEW, lambda view: view.notes)
    assert (view.assist, view.mounted_by, "scan_pose" in view.notes[0]) == (False, "", True)

    frames = [level_transform("base_link", "laser", (0, 0, 0.18), math.pi)]
    publisher = ros.node.create_publisher(TFMessage, topic, LATCHED)
    ros.node.create_timer(0.1, lambda: publisher.publish(TFMessage(transforms=frames)))
    at_s, _ = ros.wait_for(VIEW, lambda view: "placeholder" in "".join(view.notes))
    _, view = ros.wait_for(VIEW, since_s=at_s + 0.3)
    assert abs(view.scan_pose[2]) == pytest.approx(math.pi)  # which the guard can still go by
    assert not any(view.assist for view in ros.messages(VIEW))

    frames[0] = level_transform("base_link", "laser", (0.4, 0, 0.2), 0.0, upside_down=True)
    at_s, _ = ros.wait_for(VIEW, lambda view: view.assist)
    _, view = ros.wait_for(VIEW, since_s=at_s + 0.5)
    assert (view.mounted_by, view.notes) == ("tf", [])
    points = map(complex, view.around_m[::2], view.around_m[1::2])
    assert min(points, key=lambda point: abs(point - (0.4 - 1j))) == pytest.approx(
        0.4 - 1j, abs=0.02
    )
    node.terminate()
    assert "scan_pose is not set" in node.communicate(timeout=30)[1]


def test_a_mounting_from_the_settings_is_told_to_tf_and_outranks_a_rival_one(ros):
    ros.watch(Surroundings, VIEW)
    ros.watch(TFMessage, "tf_static", LATCHED)
    publish_scans(ros, room)
    ros.run_node(SUPERVISOR, {"scan_pose": [0.0, 0.0, 0.0], "level_floor": True})
    at_s, told = ros.wait_for("tf_static")
    assert [(f.header.frame_id, f.child_frame_id) for f in told.transforms] == [
        ("base_link", "laser")
    ]
    _, view = ros.wait_for(VIEW, since_s=at_s + 0.5)
    assert (view.assist, view.mounted_by, view.notes) == (True, "settings", [])

    rival = TFMessage(transforms=[level_transform("base_link", "laser", (0.3, 0, 0), math.pi)])
    ros.node.create_publisher(TFMessage, "tf_static", LATCHED).publish(rival)
    _, view = ros.wait_for(VIEW, lambda view: view.notes)
    assert (view.mounted_by, "disagree" in view.notes[0]) == ("settings", True)
    assert list(view.scan_pose) == [0, 0, 0]


def test_old_scans_bar_arming_by_their_stamps(ros):
    ros.watch(State, "hmi/state")
    publish_scans(ros, room, age_s=2.0)
    ros.run_node(SUPERVISOR)
    _, state = ros.wait_for("hmi/state", lambda state: "too old" in state.not_ready)
    assert not state.armed


def test_doctor_draws_the_scan_and_learns_a_mask_that_the_chair_then_uses(ros, tmp_path):
    def doctor(*flags):
        process = ros.emgchair("doctor", *flags, "--set", "scan_pose=[0,0,0]")
        lines = process.communicate(timeout=90)[0].splitlines()
        return process.returncode, "".join(line for line in lines if line.endswith(":"))

    publish_scans(ros, lambda: SHINS)
    status, picture = doctor("--laser")
    assert (status, "!" in picture, "+" in picture) == (2, True, False)
    assert picture.index("#") < picture.index("!") < picture.index("L")
    status, picture = doctor("--learn-mask")
    assert (status, "!" in picture, "+" in picture) == (0, False, True)

    ros.watch(Surroundings, VIEW)
    ros.run_node(SUPERVISOR, {"scan_pose": [0.0, 0.0, 0.0]})
    _, view = ros.wait_for(VIEW)
    assert (len(view.own_m) > 0, len(view.inside_m)) == (True, 0)
    assert (tmp_path / "emgchair/laser-mask.json").is_file()


def test_the_page_shows_the_scan_warns_of_stairs_and_learns_only_while_disarmed(ros, tmp_path):
    publish_scans(ros, lambda: SHINS)
    _, (address,) = start_chair(ros, tmp_path, *ON_A_ROS_BASE, "--set", "scan_pose=[0,0,0]")
    with chromium_page() as page:
        page.goto(address)
        press(page, "Laser")
        expect(page.locator("#laser-notes")).to_contain_text("inside the chair")
        expect(page.get_by_text("cannot see stairs")).to_be_visible()
        expect(page.get_by_text("Steering help is off")).to_be_visible()
        check_screen(page, "laser")
        ros.arm()
        expect(page.locator("#laser-learn")).to_be_disabled()
        refusal = ros.call(Trigger, "hmi/learn_mask", Trigger.Request())
        assert (refusal.success, refusal.message) == (False, "disarm the chair first")
        time.sleep(2)  # for a mask's worth of scans
        ros.arm(False)
        expect(page.locator("#laser-learn")).to_be_enabled()
        press(page, "Learn the mask")
        expect(page.locator("#laser-learned")).to_contain_text("kept in")
        expect(page.locator("#laser-notes")).to_be_empty()
        check_screen(page, "laser-masked")


def test_a_ride_with_the_cheap_laser_is_helped_and_its_bag_shows_the_chair_and_scan(ros, tmp_path):
    ros.watch(State, "hmi/state")
    flags = ("--course", "home", "--laser", "cheap", "--record", tmp_path / "bag", *LOOSE_FLAGS)
    drive = ros.emgchair("drive", "--headless", "--armed", *flags)
    ros.wait_for("hmi/state", lambda state: state.steering_help == "doorway")
    drive.terminate()
    drive.communicate(timeout=30)
    with AnyReader([tmp_path / "bag"]) as reader:
        first = {}
        for connection, _, data in reader.messages():
            first.setdefault(connection.topic, (connection, data))
        heard = {t: reader.deserialize(data, c.msgtype) for t, (c, data) in first.items()}
    links = {
        (frame.header.frame_id, frame.child_frame_id): frame.transform.translation.x
        for topic in ("/tf", "/tf_static")
        for frame in heard[topic].transforms
    }
    assert ("odom", "base_link") in links
    assert links["base_link", heard["/scan"].header.frame_id] == 0.45
    assert (heard["/footprint"].header.frame_id, len(heard["/footprint"].polygon.points)) == (
        "base_link",
        4,
    )
    jazzy = get_typestore(Stores.ROS2_JAZZY)
    assert first["/tf"][0].digest == jazzy.hash_rihs01("tf2_msgs/msg/TFMessage")
