"""The keyboard face and the practice courses, in real Chromium on the live chair."""

import json
import time

from playwright.sync_api import expect
from std_msgs.msg import String

from emg_access.morse_code.model import CURSOR_CODES
from emg_classifier.profile import load_profile
from emg_common.ros.node import LATCHED
from emg_driver.synthetic import perform
from emg_interfaces.msg import Command, Profile
from testbed.access_kit import guided_profile
from testbed.live_face import REST_BEFORE_S, LiveFace
from testbed.page_kit import (
    check_screen,
    pick,
    press,
    save_block,
    start_chair,
    start_command,
)
from testbed.ros_kit import UNBLINKING


def _tap(page, keys, pace_s=1.0, length_s=0.08):
    for key in keys:
        page.keyboard.press(key, delay=1000 * length_s)
        time.sleep(pace_s - length_s)


def test_the_demo_with_no_terminal_is_driven_by_taps(ros, page, tmp_path):
    face = LiveFace(ros)
    ros.watch(Profile, "emg/profile", LATCHED)
    demo, (address,) = start_command(ros, tmp_path, UNBLINKING, "demo")
    page.goto(address)
    expect(page.locator("#map .seat")).to_be_visible()

    face.until(lambda state: state.linear_mps > 0.1)
    press(page, "Let me drive")
    face.until(lambda state: state.armed and not (state.linear_mps or state.speed_mps), 3)

    pick(page, "Course", "Hall")
    expect(page.locator("#course")).to_contain_text("Course: Hall")
    face.until(lambda state: not state.armed and not state.not_ready)
    assert not face.state.last_command
    ticks = page.locator("#practise-guide > li", has_text="Arm").locator(".tick")
    rested_s = time.monotonic() + REST_BEFORE_S
    check_screen(page, "practise")
    time.sleep(max(rested_s - time.monotonic(), 0))
    _tap(page, "ada", pace_s=0.6)
    expect(ticks).to_have_count(3)
    face.until(lambda state: state.armed, 5)

    page.get_by_role("button", name="Course: ").focus()
    page.keyboard.press("ArrowUp")
    face.until(lambda state: state.speed_mps > 0, 5)
    page.get_by_role("button", name="Make Clench easier").focus()
    page.keyboard.press("ArrowDown")
    face.until(lambda state: state.speed_mps == 0 and not state.linear_mps, 5)
    expect(page.locator("#course")).to_contain_text("Course: Hall")
    expect(page.get_by_label("Sensitivity of Clench")).to_have_text("× 1")

    for _ in range(9):
        page.get_by_role("button", name="Make Left wink easier").click()
    press(page, "Apply")
    ros.wait_for(
        "emg/profile", lambda m: json.loads(m.json)["features"]["sensitivity"]["left_wink"] == 4
    )
    assert len(list((tmp_path / "profiles").glob("demo_*.json"))) == 1
    assert load_profile("demo").sensitivity["left_wink"] == 1
    press(page, "Start over")
    expect(page.locator("#score-distance")).to_have_text("0.0 m")
    face.until(lambda state: not state.armed and not state.not_ready)
    press(page, "Arm")
    face.until(lambda state: state.armed, 5)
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
    page.wait_for_timeout(800)  # the page looks twice a second
    expect(page.locator("#practise-hint")).to_contain_text("passes the notch", timeout=1)
    assert not page.locator(".key-button:visible, .guide kbd").count()
    check_screen(page, "practise-real")


def test_morse_is_calibrated_on_the_synthetic_person_and_keyed_by_taps(ros, page, tmp_path):
    profile = guided_profile("morse", tmp_path / "clips")
    assert {path.name for path in (tmp_path / "clips").iterdir()} == {"rest", *CURSOR_CODES}
    profile.save(path := tmp_path / "morse.json")
    ros.watch(Command, "access/command")
    flags = "--source", "synthetic", "--profile", path, "--signal-timeout", 2
    _, (address,) = start_command(ros, tmp_path, UNBLINKING, "access", *flags)
    page.goto(address)
    expect(page.locator("#access-key")).to_contain_text("Hold W")
    page.keyboard.press("Escape")
    expect(page.locator("#access-facts")).to_contain_text("SignalGood")
    time.sleep(1.0)  # of rest
    _tap(page, "ww", pace_s=0.4, length_s=0.2)
    assert ros.wait_for("access/command", timeout_s=5)[1].command == "up"
    expect(page.locator("#alerts")).to_have_text("", use_inner_text=True)
    check_screen(page, "access-morse-live")
