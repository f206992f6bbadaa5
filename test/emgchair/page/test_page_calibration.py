"""Fitting, calibration and the saved profiles, in real Chromium. Rounds run in sample time."""

from functools import partial

from playwright.sync_api import expect

from emg_access.profile import load_access_profile
from emg_classifier.profile import load_profile
from emg_driver.recordings.clips import find_clips
from emg_driver.synthetic import perform, write_clip_folder
from emg_interfaces.msg import State
from emgchair.page.sitting import Sitting
from emgchair.profile_names import rider_of
from testbed.first_ride import CytonRider, Wearer, drive_a_metre, fitted_chair, wink_to_arm
from testbed.page_kit import (
    check_screen,
    fake_player,
    middle,
    pick,
    press,
    save_block,
    shows,
)
from testbed.page_rig import PageRig
from testbed.ros_kit import wait_until
from testbed.unblinking import no_blinks

_NAME = "आनंदी O'Neil <img src=x onerror=boom()>"


def _reaches(label):
    return lambda now: now["step"].label == label


def _a_try_is_judged(now):
    return now["tries"].seen


def _record_and_train(page, rig):
    """A short round with no brows and few everyday steps, which is then put aside."""
    page.goto(f"{rig.address}#calibrate")
    page.get_by_label("s name").fill(_NAME)
    for choice in ("Raise brows", "Brows twice", "Short round, for a rider who tires"):
        press(page, choice)
    press(page, "Start the round")
    expect(page.locator("#cue-title")).to_have_text("Rest")
    rig.record(until=_reaches("bite"))
    expect(page.locator("#cue-tries [data-level=good]")).to_have_count(5)
    check_screen(page, "first-round")
    gestures = ["intro", *["act", "relax"] * 5] * 3
    assert rig.tunes == ["intro", "act", *gestures, "intro", "act", "intro"]
    for _ in ("bite", "swallow", "talk", "look_around", "smile"):
        rig.act("skip")
    expect(page.locator("#training-doing")).to_contain_text(" s left")
    check_screen(page, "first-training")
    shows(page.locator("#keep"), "Keep")
    clench = page.locator("#result-rows").get_by_label("Clench", exact=True)
    expect(clench).to_contain_text("ReliableHeard in 5 of 5 tries")
    check_screen(page, "first-result")
    rig.act("cancel")


def test_from_no_profile_on_an_amplifier_to_the_first_metre(ros, page, tmp_path):
    played, profiles = fake_player(ros, tmp_path), tmp_path / "profiles"
    ros.watch(State, "hmi/state")
    with no_blinks():
        wearer = Wearer(CytonRider())
    with fitted_chair(ros, page, tmp_path, wearer) as address:
        expect(page.locator("#head .spot.good")).to_have_count(4)
        check_screen(page, "first-fit")
        press(page, "Next: calibrate")
        press(page, "Start the round")
        shows(page.locator("#cue-now"), "Now")  # which only the amplifier's samples bring
        ros.wait_for("hmi/state", lambda state: state.reason == "calibrating")
        wait_until(lambda: played()[-2:] == ["intro", "act"], "the round's tones")
        press(page, "Cancel")
        expect(page.locator("#stage-idle")).to_be_visible()

        with PageRig(profiles, CytonRider) as rig:
            _record_and_train(page, rig)
        (clip,) = profiles.glob("clips/*/jaw/01.csv")
        assert clip.read_text().startswith("time,ch1,ch2,ch3,ch4\n")

        page.goto(f"{address}#calibrate")
        press(page, f"Go on: the round of {clip.parents[1].name}")
        press(page, "Keep this profile")
        wink_to_arm(page, wearer)
        expect(page.locator("#status")).to_have_text("Armed")
        drive_a_metre(page, wearer)

    (kept,) = profiles.glob("[!.]*.json")
    assert rider_of(kept.stem) == _NAME
    assert load_profile(kept).bindings == {"jaw": "SU", "left_wink": "TL", "right_wink": "TR"}
    tunes = played()
    armed = tunes.index("armed")
    assert tunes[armed - 3 : armed + 2] == ["step 1", "step 2", "step 3", "armed", "SU"]


def _interrupted_round(folder, **sitting):
    """As a restart during training leaves it. The rider made no face for the brows."""
    write_clip_folder(folder, 0, 5, labels=("rest", "jaw", "right_wink"))
    for take in range(3):
        save_block(folder / f"brow/{take}.csv", perform("rest:4", 0, take))
    Sitting("Rider", **sitting).save(folder)


def _slip_in_every_way(page, rig):
    row = partial(page.locator("#result-rows").get_by_label, exact=True)
    page.goto(f"{rig.address}#calibrate")
    press(page, "Train again")
    shows(page.locator("#keep"), "Keep")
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
    wait_until(lambda: not rig.chair.recording, "the round to pause")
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
    expect(page.locator("#cue-title")).to_have_text("Clench")
    rig.record(until=_a_try_is_judged)
    expect(page.locator("#cue-tries")).to_contain_text("1 seen")
    press(page, "Fit")
    wait_until(lambda: not rig.chair.recording, "the round to pause")
    press(page, "Calibrate")
    expect(page.locator("#cue-now")).to_have_text("Paused")
    assert rig.chair.hold


def _go_on_after_a_restart(page, rig, clips):
    row = partial(page.locator("#result-rows").get_by_label, exact=True)
    page.goto(f"{rig.address}#calibrate")
    expect(page.locator("#cue-count")).to_contain_text("Try 2 of 6")
    assert not rig.chair.hold
    press(page, "Cancel")
    press(page, "Put aside")
    expect(page.locator("#profiles")).to_contain_text("Not finished")
    press(page, f"Go on: the round of {clips.name}")
    press(page, "Leave out Right wink")
    expect(row("Right wink")).to_contain_text("Left out")
    assert len(find_clips(clips)["jaw"]) == 5

    page.mouse.click(*middle(page.locator("#keep")))
    arm = page.locator("#practise-state .arm")
    expect(arm).to_be_visible()
    assert arm.is_disabled()
    page.wait_for_timeout(700)
    page.mouse.click(*middle(arm))
    expect(arm).to_be_enabled()
    assert rig.chair.told == ["classifier"]


def test_no_slip_or_restart_throws_a_round_away(page, tmp_path):
    _interrupted_round(clips := tmp_path / "profiles/clips/2026-01-02_030405")
    with PageRig(tmp_path / "profiles") as rig:
        _slip_in_every_way(page, rig)
    with PageRig(tmp_path / "profiles") as rig:
        _go_on_after_a_restart(page, rig, clips)
    (kept,) = (tmp_path / "profiles").glob("[!.]*.json")
    assert load_profile(kept).bindings == {"jaw": "SU", "right_wink": "none"}


def test_a_switch_is_kept_confirmed_renamed_and_removed(page, tmp_path):
    folder = tmp_path / "profiles"
    _interrupted_round(folder / "clips/monday", method="switch", gestures=["jaw"], tremor=True)
    with PageRig(folder) as rig:
        page.goto(f"{rig.address}#calibrate")
        press(page, "Train again")
        expect(page.locator("#result-rows")).to_contain_text("Heard")
        check_screen(page, "result-switch")
        page.locator("#keep").dblclick(delay=100)
        saved = page.locator("#profiles li")
        expect(saved).to_contain_text(["One switch"])
        (path,) = folder.glob("[!.]*.json")
        assert load_access_profile(path).model.ignore_repeats_s == 0.5

        def work(name):
            saved.get_by_role("button", name=name).press("Enter")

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


def test_the_synthetic_person_keys_a_round_of_morse(page, tmp_path):
    with PageRig(tmp_path) as rig:
        page.goto(f"{rig.address}#calibrate")
        pick(page, "What to calibrate", "Morse")
        check_screen(page, "calibrate-morse")
        press(page, "Start the round")
        press(page, "Skip this step")
        expect(page.locator("#cue-instruction")).to_have_text("At the high tone, clench: short.")
        rig.record(until=_a_try_is_judged)
        expect(page.locator("#cue-tries")).to_contain_text("1 seen")
