"""The keyboard face and the practice courses, in real Chromium on the live chair."""

import json
import math
import time

from nav_msgs.msg import Odometry
from playwright.sync_api import expect
from std_msgs.msg import String

from emg_access.morse_code.model import CURSOR_CODES
from emg_classifier.profile import load_profile
from emg_common.ros.node import LATCHED
from emg_driver.synthetic import perform
from emg_interfaces.msg import Command, Profile
from testbed.access_kit import guided_profile
from testbed.live_face import LiveFace
from testbed.page_kit import (
    arm,
    check_screen,
    pick,
    press,
    save_block,
    start_chair,
    start_command,
)
from wheelchair_base.odometry import pose_of

#: Counts the times that a meter passes its notch.
_COUNT_FIRINGS = """label => {
    const meter = document.querySelector(`[role=meter][aria-label^="${label}"]`);
    let fired = false;
    (window.firings ??= {})[label] = 0;
    new MutationObserver(() => {
        window.firings[label] += meter.classList.contains("fired") && !fired;
        fired = meter.classList.contains("fired");
    }).observe(meter, {attributes: true});
}"""


def _tap(page, keys, pace_s=1.0, length_s=0.08):
    for key in keys:
        page.keyboard.press(key, delay=1000 * length_s)
        time.sleep(pace_s - length_s)


def test_the_demo_with_no_terminal_is_driven_by_taps(ros, page, tmp_path):
    face = LiveFace(ros)
    ros.watch(Odometry, "odom")
    ros.watch(Command, "hmi/command")
    ros.watch(Profile, "emg/profile", LATCHED)
    demo, (address,) = start_command(ros, tmp_path, "emgchair", "demo")
    page.goto(address)
    expect(page.locator("#map .seat")).to_be_visible()

    face.until(lambda state: state.linear_mps > 0.1)
    press(page, "Let me drive")
    face.until(lambda state: state.armed and not (state.linear_mps or state.speed_mps), 3)

    pick(page, "Course", "Hall")
    expect(page.locator("#course")).to_contain_text("Course: Hall")
    check_screen(page, "practise")
    face.until(lambda state: not state.armed and not state.not_ready)
    assert not face.state.last_command
    ticks = page.locator("#practise-guide > li", has_text="Arm").locator(".tick")
    for tries_left in (2, 1, 0):  # a blink can hide a wink, as it does a real one
        time.sleep(2.2)
        _tap(page, "ada")
        page.wait_for_timeout(600)
        if ticks.count() == 3:
            break
        assert tries_left
    face.until(lambda state: state.armed, 8)

    # Winks vary, and a turn comes in steps of 1.5 degrees, so the finest of a few counts.
    turns_deg = []
    while not any(0.5 < turn_deg < 9 for turn_deg in turns_deg):
        assert len(turns_deg) < 6, turns_deg
        yaw_rad = pose_of(ros.messages("odom")[-1]).yaw_rad
        _tap(page, "a", pace_s=2.0)
        turns_deg.append(math.degrees(pose_of(ros.messages("odom")[-1]).yaw_rad - yaw_rad))
    assert max(turns_deg) < 15

    page.get_by_role("button", name="Course: ").focus()
    page.keyboard.press("ArrowUp")
    face.until(lambda state: state.speed_mps > 0, 5)
    page.get_by_role("button", name="Make Clench easier").focus()
    page.keyboard.press("ArrowDown")
    face.until(lambda state: state.speed_mps == 0 and not state.linear_mps, 5)
    expect(page.locator("#course")).to_contain_text("Course: Hall")
    expect(page.get_by_label("Sensitivity of Clench")).to_have_text("× 1")

    for _ in range(2):
        time.sleep(2)
        _tap(page, "s")
    expect(page.locator("#practise-title")).to_have_text("Reverse")
    expect(page.locator("#practise-why")).to_have_text("The chair will go backward.")
    check_screen(page, "practise-reverse")
    press(page, "Drive")
    expect(page.locator("#drive-state")).to_have_attribute("data-level", "reverse")
    expect(page.locator("#drive-arrow")).to_have_attribute("transform", "rotate(180)")
    _tap(page, "xx")
    face.until(lambda state: state.reason == "rider", 5)

    press(page, "Practise")
    for key, label, command in (("s", "Raise brows", "SD"), ("x", "Brows twice", "ST")):
        page.evaluate(_COUNT_FIRINGS, label)
        since_s = time.monotonic()
        _tap(page, key * 4, pace_s=1.8)
        fired = [each.command for each in ros.messages("hmi/command", since_s)].count(command)
        assert page.evaluate("window.firings")[label] >= fired >= 3

    for _ in range(9):
        page.get_by_role("button", name="Make Left wink easier").click()
    press(page, "Apply")
    ros.wait_for(
        "emg/profile", lambda m: json.loads(m.json)["features"]["sensitivity"]["left_wink"] == 4
    )
    assert len(list((tmp_path / "profiles").glob("demo_*.json"))) == 1
    assert load_profile("demo").sensitivity["left_wink"] == 1
    press(page, "Start over")
    arm(page)
    assert demo.poll() is None


def test_a_recorded_chair_offers_no_keyboard_face(ros, page, tmp_path):
    save_block(ride := tmp_path / "ride.csv", perform("rest:90", 0))
    ros.node.create_publisher(String, "synthetic/face", 1)
    flags = "--source", ride, "--profile", "demo", "--base", "ros", "--record", tmp_path / "bag"
    _, (address,) = start_chair(ros, tmp_path, *flags)
    page.goto(f"{address}#practise")
    expect(page.locator("#meters li")).to_have_count(5)
    while not ros.node.count_subscribers("synthetic/face"):
        page.wait_for_timeout(100)
    page.wait_for_timeout(1500)
    expect(page.locator("#practise-hint")).to_contain_text("passes the notch", timeout=1)
    assert not page.locator(".key-button:visible, .guide kbd").count()
    check_screen(page, "practise-real")


def test_morse_is_calibrated_on_the_synthetic_person_and_keyed_by_taps(ros, page, tmp_path):
    profile = guided_profile("morse", tmp_path / "clips")
    assert {path.name for path in (tmp_path / "clips").iterdir()} == {"rest", *CURSOR_CODES}
    profile.save(path := tmp_path / "morse.json")
    ros.watch(Command, "access/command")
    flags = "--source", "synthetic", "--profile", path, "--signal-timeout", 2
    _, (address,) = start_command(ros, tmp_path, "emgchair", "access", *flags)
    page.goto(address)
    expect(page.locator("#access-key")).to_contain_text("Hold W")
    page.keyboard.press("Escape")

    def key_two_dots():
        time.sleep(1.0)
        since_s = time.monotonic()
        _tap(page, "ww", pace_s=0.4, length_s=0.2)
        return ros.wait_for("access/command", lambda _: True, since_s)[1].command

    assert "up" in (key_two_dots() for _ in range(3))  # a busy machine can stretch a tap
    expect(page.locator("#alerts")).to_have_text("", use_inner_text=True)
    check_screen(page, "access-morse-live")
