"""Review, in real Chromium."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest
from playwright.sync_api import expect
from rcl_interfaces.srv import SetParameters
from rclpy.parameter import Parameter

from emg_classifier.calibrating.calibration import calibrate
from emg_classifier.profile import load_profile
from emg_driver.synthetic import perform, write_clip_folder
from emg_interfaces.msg import Fault
from testbed.live_face import LiveFace
from testbed.page_kit import check_screen, pick, press, save_block, shows, start_page_alone
from testbed.page_rig import PageRig
from testbed.ros_kit import LOOSE_FLAGS, ON_A_ROS_BASE, wait_until

_MARKUP = "<img src=x onerror=boom()>"


def _listed(page):
    page.get_by_role("button", name="Go to: ").click()
    return [
        re.sub(r"^\S+ ", "", each) for each in page.locator("#review-events li").all_inner_texts()
    ]


def _record_a_ride(ros, folder):
    """Its second profile has no left wink, and one clench comes while the chair is disarmed."""
    deaf = folder / "profiles/Deaf.json"
    load_profile("demo").adjusted(bindings={"left_wink": "none"}).save(deaf)
    face, pauses = LiveFace(ros), ros.node.create_publisher(Fault, "hmi/pause", 1)
    flags = "--headless", *ON_A_ROS_BASE, "--record", folder / "ride", *LOOSE_FLAGS
    chair = ros.emgchair("drive", *flags)
    face.set_off()
    face.until(lambda state: state.linear_mps > 0.15)
    pauses.publish(Fault(reason="electrode", detail="left_ear is flat"))
    face.until(lambda state: state.paused)
    face.until(lambda state: not state.paused)
    face.achieve(lambda state: state.last_command == "TL", "left_wink")
    change = Parameter("profile", value=str(deaf)).to_parameter_msg()
    ros.call(SetParameters, "classifier/set_parameters", SetParameters.Request(parameters=[change]))
    face.until(lambda state: not state.armed and not state.not_ready)
    face.make("left_wink", "jaw")
    chair.terminate()
    return chair.communicate()


def test_a_ride_shows_what_happened_and_decoding_afresh_says_what_it_is(ros, page, tmp_path):
    _record_a_ride(ros, tmp_path)
    page.goto(start_page_alone(ros, tmp_path)[0] + "#review")
    pick(page, "Recording", "ride")
    expect(page.locator("#review-note")).to_contain_text("what the chair did. It obeyed 2 commands")
    check_screen(page, "review-ride")
    assert _listed(page) == [
        *("Armed.", "Faster", "Paused. Left ear was flat.", "The pause ended.", "Left"),
        *("The profile was changed.", "Disarmed. The profile changed."),
    ]
    check_screen(page, "review-why")
    pick(page, "View", "its own first profile")
    expect(page.locator("#review-note")).to_contain_text("not a record of what a chair did")
    assert _listed(page) == ["Faster", "Left", "Left", "Faster"]
    pick(page, "View", "Decode afresh with Deaf")
    expect(page.locator("#review-note")).to_contain_text("hears 2 commands")


def test_every_file_is_listed_and_each_refusal_has_a_way_on(ros, page, tmp_path):
    block = perform("rest:3,jaw:1,rest:2", 0)
    load_profile("demo").save(tmp_path / "profiles/Rider.json")
    for number in range(250):
        (tmp_path / f"{number:03}.csv").touch()
    np.savetxt(tmp_path / "OpenBCI-RAW.txt", block.samples, "%.2f", ",")
    (tmp_path / "notes.txt").write_text("Monday went well.\n")
    save_block(tmp_path / f"{_MARKUP}.csv", block)
    page.goto(start_page_alone(ros, tmp_path)[0] + "#review")
    note = page.locator("#review-note")
    expect(note).to_contain_text("The list has 252")

    def search(words):
        page.get_by_role("button", name="Recording: ").click()
        page.get_by_label("Search: Recording").fill(words)
        page.locator("#recordings li button").click()

    search("openbci")
    expect(note).to_contain_text("sample rate")
    check_screen(page, "review-rate")
    page.get_by_label("Samples a second").fill("500")
    press(page, "Open")
    expect(note).to_contain_text("0:06 long")

    search("<img")
    expect(note).to_contain_text("Under View, choose a profile")
    pick(page, "View", "Decode afresh with Rider")
    expect(note).to_contain_text("hears 1 command")
    press(page, "Zoom in")
    check_screen(page, "review-afresh")

    junk = {"name": "list.csv", "mimeType": "text/csv", "buffer": b"milk," * 2000}
    page.locator("#review-file").set_input_files(junk)
    expect(note).to_contain_text("does not look like a recording")


@pytest.fixture
def rig(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with PageRig(tmp_path / "profiles") as made:
        yield made


def test_a_helper_marks_a_ride_in_review_and_retrains(rig, page, tmp_path):
    clips, first = tmp_path / "profiles/clips/monday", tmp_path / "profiles/rider.json"
    write_clip_folder(clips, 3, 5, labels=("rest", "jaw"))
    replace(calibrate(clips)[0], clip_folders=()).save(first)  # as 0.1.0 made it
    save_block(tmp_path / "ride.csv", perform("rest:3,chew:0.6,rest:4", 3, take=1))
    rig.act("use_profile", name="rider")
    page.goto(f"{rig.address}#review")
    pick(page, "Recording", "ride.csv")
    expect(page.locator("#review-note")).to_contain_text("hears 1 command")
    press(page, "Teach…")
    press(page, "Not meant")
    press(page, "Retrain")
    expect(page.locator("#teach-note")).to_contain_text("clips cannot be found")
    check_screen(page, "teach")
    press(page, "Retrain")
    wait_until(lambda: rig.chair.hold, "the chair to be held for training")
    shows(page.locator("#teach-note"), "is no worse")
    assert not rig.chair.hold
    assert list(first.parent.glob("*.json")) == [first]
    press(page, "Use the new profile")
    expect(page.locator("#teach-note")).to_contain_text("The new profile is in use")
    assert len(json.loads(rig.chair.profile_json)["clip_folders"]) == 2
    assert len(list(first.parent.glob("rider*.json"))) == 2
