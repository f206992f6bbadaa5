"""Fitting, calibration and the saved profiles, in real Chromium on the live chair."""

import re
import time
from functools import partial

import pytest
from playwright.sync_api import expect
from std_srvs.srv import SetBool

from emg_access.profile import load_access_profile
from emg_classifier.profile import load_profile
from emg_driver.recordings.clips import find_clips
from emg_driver.synthetic import perform, write_clip_folder
from emg_interfaces.msg import State
from emgchair.page.sitting import Sitting
from emgchair.profile_names import rider_of
from testbed.first_ride import first_metre
from testbed.page_kit import check_screen, fake_player, middle, pick, press, save_block, start_chair
from testbed.ros_kit import ON_A_ROS_BASE

_NAME = "आनंदी O'Neil <img src=x onerror=boom()>"
#: The clock picks the tries, and in one round of some thirty, two of this rider's are too weak.
_FAIR_VERDICT = re.compile("(ReliableHeard in [45]|UnreliableHeard in 3) of 5 tries")


@pytest.mark.timeout(600)
def test_from_no_profile_on_an_amplifier_to_the_first_metre(ros, page, tmp_path):
    played = fake_player(ros, tmp_path)

    def look(screen):
        if screen == "fit":
            expect(page.locator("#head .spot.good")).to_have_count(4)
        if screen == "round":
            expect(page.locator("#cue-tries [data-level=good]")).to_have_count(5)
            assert not ros.call(SetBool, "hmi/arm", SetBool.Request(data=True)).success
        if screen == "result":
            expect(page.get_by_label("Clench", exact=True).last).to_contain_text(_FAIR_VERDICT)
        check_screen(page, f"first-{screen}")

    untick = "Raise brows", "Brows twice", "Short round, for a rider who tires"
    skip = "Bite", "Swallow", "Talk", "Look around", "Smile"
    first_metre(ros, page, tmp_path, _NAME, untick, skip, look)

    (kept,) = (tmp_path / "profiles").glob("[!.]*.json")
    assert rider_of(kept.stem) == _NAME
    assert load_profile(kept).bindings == {"jaw": "SU", "left_wink": "TL", "right_wink": "TR"}
    (clips,) = (tmp_path / "profiles/clips").iterdir()
    assert (clips / "jaw/01.csv").read_text().startswith("time,ch1,ch2,ch3,ch4\n")
    tunes = played()
    round_ = ["intro", "act"] + ["intro", *["act", "relax"] * 5] * 3 + ["intro", "act"]
    assert tunes[: len(round_)] == round_
    armed = tunes.index("armed")
    assert tunes[armed - 3 : armed + 2] == ["step 1", "step 2", "step 3", "armed", "SU"]


def _interrupted_round(folder, **sitting):
    """As a restart during training leaves it. The rider made no face for the brows."""
    write_clip_folder(folder, 0, 5, labels=("rest", "jaw", "right_wink"))
    for take in range(3):
        save_block(folder / f"brow/{take}.csv", perform("rest:4", 0, take))
    Sitting("Rider", **sitting).save(folder)


def test_no_slip_or_restart_throws_a_round_away(ros, page, tmp_path):
    _interrupted_round(clips := tmp_path / "profiles/clips/2026-01-02_030405")
    ros.watch(State, "hmi/state")
    chair, (address,) = start_chair(ros, tmp_path)
    page.goto(f"{address}#calibrate")
    press(page, "Train again")
    row = partial(page.locator("#result-rows").get_by_label, exact=True)
    expect(page.locator("#keep")).to_be_visible(timeout=200_000)
    expect(row("Raise brows")).to_contain_text("Heard in 0 of 3 tries")
    expect(row("Raise brows").locator("[data-level=bad]")).to_have_text("Left out")
    expect(row("Clench")).to_contain_text("Not checked")
    expect(page.locator("#result-advice")).to_contain_text("These were skipped")
    assert "_" not in page.locator("#stage-result").inner_text()
    check_screen(page, "result-poor", scrolls=True)

    press(page, "Add the skipped steps")
    expect(page.locator("#cue-title")).to_have_text("Blink")
    page.get_by_role("button", name="Skip this step").dblclick(delay=150)
    expect(page.locator("#cue-title")).to_have_text("Bite")
    press(page, "Practise")
    pick(page, "Course", "Hall")
    expect(page.locator("#notice")).to_contain_text("Finish or cancel the calibration")
    expect(page.locator("#course")).to_contain_text("Course: Flat")
    check_screen(page, "practise-refused", scrolls=True)
    press(page, "Calibrate")
    expect(page.locator("#cue-now")).to_have_text("Paused")
    expect(page.locator("#cue-title")).to_have_text("Bite")
    press(page, "Cancel")
    expect(row("Clench")).to_contain_text("Heard in 5 of 5")

    press(page, "Redo Clench")
    expect(page.locator("#cue-tries")).to_contain_text("1 seen")
    press(page, "Fit")
    page.wait_for_timeout(1000)
    press(page, "Calibrate")
    expect(page.locator("#cue-now")).to_have_text("Paused")
    chair.terminate()
    chair.wait()
    _, (address,) = start_chair(ros, tmp_path)
    page.goto(f"{address}#calibrate")
    expect(page.locator("#cue-count")).to_contain_text("Try 2 of 6")
    ros.wait_for("hmi/state", lambda state: not state.not_ready, time.monotonic())
    press(page, "Cancel")
    press(page, "Put aside")
    expect(page.locator("#profiles")).to_contain_text("Not finished")
    press(page, f"Go on: the round of {clips.name}")
    press(page, "Leave out Right wink")
    expect(row("Right wink")).to_contain_text("Left out")
    assert len(find_clips(clips)["jaw"]) == 5

    since_s = time.monotonic()
    page.mouse.click(*middle(page.locator("#keep")))
    arm = page.locator("#practise-state .arm")
    expect(arm).to_be_visible()
    assert arm.is_disabled()
    page.wait_for_timeout(700)
    page.mouse.click(*middle(arm))
    ros.wait_for("hmi/state", lambda state: not state.not_ready, time.monotonic())
    assert not any(state.armed for state in ros.messages("hmi/state", since_s))
    (kept,) = (tmp_path / "profiles").glob("[!.]*.json")
    assert load_profile(kept).bindings == {"jaw": "SU", "right_wink": "none"}


def test_a_switch_is_kept_confirmed_renamed_and_removed(ros, page, tmp_path):
    folder = tmp_path / "profiles"
    _interrupted_round(folder / "clips/monday", method="switch", gestures=["jaw"], tremor=True)
    _, (address,) = start_chair(ros, tmp_path, *ON_A_ROS_BASE)
    page.goto(f"{address}#calibrate")
    press(page, "Train again")
    expect(page.locator("#result-rows")).to_contain_text("Heard")
    check_screen(page, "result-switch")
    page.locator("#keep").dblclick(delay=100)
    saved = page.locator("#profiles li")
    expect(saved).to_contain_text(["One switch"])
    (path,) = folder.glob("[!.]*.json")
    assert load_access_profile(path).model.ignore_repeats_s == 0.5

    def work(name):
        page.wait_for_timeout(950)
        saved.get_by_role("button", name=name).click()

    work("Confirm")
    expect(saved).to_contain_text("Drives at start")
    work("Rename")
    page.get_by_label("New name").fill(_NAME)
    page.get_by_label("New name").press("Enter")
    expect(saved.locator("b")).to_have_text(_NAME)
    expect(saved).to_contain_text("Drives at start")
    check_screen(page, "calibrate")
    work("Remove")
    work("Yes, remove it")
    expect(saved).to_have_text("None yet.")
    assert len(list(folder.glob("removed/*.json"))) == 1

    pick(page, "What to calibrate", "Morse")
    check_screen(page, "calibrate-morse")
    press(page, "Start the round")
    press(page, "Skip this step")
    expect(page.locator("#cue-instruction")).to_have_text("At the high tone, clench: short.")
    expect(page.locator("#cue-tries")).to_contain_text("1 seen")
