"""The page in real Chromium, on the live chair. Every control is reached by keyboard alone."""

import json
import signal
import time
from dataclasses import replace
from functools import partial

import psutil
import pytest
from geometry_msgs.msg import TwistStamped
from playwright.sync_api import expect
from std_msgs.msg import String
from std_srvs.srv import SetBool

from emg_classifier.calibrating.calibration import calibrate
from emg_classifier.profile import load_profile, save_profile
from emg_common.ros.node import LATCHED
from emg_driver.recordings.clips import find_clips
from emg_driver.recordings.writer import CsvWriter
from emg_driver.synthetic import perform, write_clip_folder
from emg_interfaces.msg import Profile, State, Status
from testbed.page_kit import check_screen, chromium_page, press, start_chair, start_page_alone
from testbed.ros_kit import wait_until

_MARKUP = "<img src=x onerror=boom()>"


@pytest.fixture
def page():
    with chromium_page() as opened:
        yield opened


def _save(path, block):
    with CsvWriter(path, block.rate_hz, block.channels) as writer:
        writer.write(block)


def _speed(velocity):
    return abs(velocity.twist.linear.x) + abs(velocity.twist.angular.z)


def _arm(page):
    """Press Arm until it takes: the chair refuses for a moment after a stop."""
    for _ in range(40):
        with page.expect_response("**/api/act") as answer:
            press(page, "Arm")
        if answer.value.ok:
            return
        page.wait_for_timeout(250)
    pytest.fail(answer.value.text())


def _drive_and_stop(ros, page):
    """Clench until the chair moves, then press Stop. Return when and how it was disarmed."""
    before_s = time.monotonic()
    _arm(page)
    armed_s, _ = ros.wait_for("hmi/state", lambda state: state.armed, before_s)
    page.keyboard.down("w")
    _, state = ros.wait_for("hmi/state", lambda s: s.linear_mps > 0.1 or not s.armed, armed_s)
    if state.armed:
        ros.wait_for("cmd_vel", lambda velocity: velocity.twist.linear.x > 0.1, armed_s)
        press(page, "Stop Esc")
    return ros.wait_for("hmi/state", lambda state: not state.armed, armed_s)


@pytest.mark.timeout(700)
def test_from_fitting_through_calibration_to_driving_and_stop(ros, page, tmp_path):
    ros.watch(TwistStamped, "cmd_vel")
    ros.watch(State, "hmi/state")
    _, (address,) = start_chair(ros, tmp_path, "--source", "synthetic:3")
    page.goto(address)
    expect(page.locator("#map .seat")).to_be_visible()
    check_screen(page, "practise")

    press(page, "Fit")
    expect(page.get_by_text("Every electrode is good.")).to_be_visible()
    expect(page.locator("#electrodes canvas")).to_have_count(4)
    check_screen(page, "fit")

    press(page, "Next: calibrate")
    page.get_by_label("s name").fill(f"../{_MARKUP}")
    for name in ("Raise brows", "Brows twice", "Right wink", "Short round, for a rider who tires"):
        press(page, name)
    check_screen(page, "calibrate")
    press(page, "Start the round")
    title = page.locator("#cue-title")
    expect(title).to_have_text("Clench")
    calibrating_s = time.monotonic()
    ros.wait_for("hmi/state", lambda state: "calibration" in state.not_ready, calibrating_s)
    assert not ros.call(SetBool, "hmi/arm", SetBool.Request(data=True)).success
    expect(title).to_have_text("Left wink")
    press(page, "Pause")
    expect(page.locator("#cue-now")).to_have_text("Paused")
    check_screen(page, "round")
    for following in ("Blink", "Bite", "Swallow", "Talk", "Look around", "Smile"):
        press(page, "Skip this step")
        expect(title).to_have_text(following)
    press(page, "Skip this step")
    expect(page.get_by_label("Progress of training")).to_be_visible()
    check_screen(page, "training")

    expect(page.get_by_role("row", name="Clench")).to_contain_text("Reliable", timeout=400_000)
    expect(page.get_by_role("row", name="Left wink")).to_contain_text("Left out")
    check_screen(page, "result")
    assert {state.armed for state in ros.messages("hmi/state", calibrating_s)} == {False}
    assert not list(tmp_path.rglob("*.json"))
    press(page, "Keep this profile")
    expect(page.locator("#meters li")).to_have_count(1)
    (kept,) = tmp_path.rglob("*.json")
    assert kept.parent == tmp_path / "profiles"
    assert load_profile(kept).bindings == {"jaw": "SU"}
    (clips,) = (tmp_path / "profiles" / "clips").iterdir()
    assert {label: len(paths) for label, paths in find_clips(clips).items()} == {
        "jaw": 5,
        "rest": 1,
    }

    press(page, "Start over")
    press(page, "Drive")
    # On a loaded machine a watchdog may stop the chair before we do, which proves nothing.
    for _ in range(10):
        stopped_s, state = _drive_and_stop(ros, page)
        if state.reason == "attendant":
            break
        page.keyboard.up("w")
    assert state.reason == "attendant"
    zero_s, _ = ros.wait_for("cmd_vel", lambda velocity: not _speed(velocity), stopped_s)
    expect(page.locator("#drive-why")).to_have_text("Stopped by an attendant.")
    check_screen(page, "stopped")
    wait_until(lambda: len(ros.messages("cmd_vel", zero_s)) > 10)
    assert not any(map(_speed, ros.messages("cmd_vel", zero_s)))


def test_driving_sensitivity_review_and_a_lost_connection(ros, page, tmp_path):
    _save(tmp_path / f"{_MARKUP}.csv", perform("rest:3,jaw:1,rest:2,left_wink:1.5,rest:1", 0))
    ros.watch(State, "hmi/state")
    chair, (address,) = start_chair(ros, tmp_path, "--base", "ros")
    page.goto(f"{address}#drive")
    expect(page.locator("#drive-title")).to_have_text("Disarmed")
    with page.expect_response("**/api/act"):  # or `_arm` would take this answer for its own
        page.keyboard.press("Escape")
    before_s = time.monotonic()
    _arm(page)
    armed_s, _ = ros.wait_for("hmi/state", lambda state: state.armed, before_s)
    check_screen(page, "drive")
    page.keyboard.press("Escape")
    ros.wait_for("hmi/state", lambda state: state.reason == "attendant", armed_s)

    demo = load_profile("demo").to_json()
    press(page, "Practise")
    ros.watch(Profile, "emg/profile")
    page.get_by_label("Sensitivity of Left wink").press("End")
    press(page, "Apply")
    ros.wait_for("emg/profile", lambda used: _sensitivity(used.json)["left_wink"] == 4)
    assert len(list((tmp_path / "profiles").glob("demo_*.json"))) == 1
    assert load_profile("demo").to_json() == demo

    press(page, "Review")
    expect(page.get_by_label("Recording or bag")).to_have_text(f"{_MARKUP}.csv")
    press(page, "Open")
    expect(page.get_by_label("Go to a command")).to_contain_text("s: Faster")
    expect(page.get_by_label("Go to a command")).to_contain_text("s: Left")
    press(page, "Zoom in")
    check_screen(page, "review")
    junk = {"name": "notes.csv", "mimeType": "text/csv", "buffer": b"nothing to see"}
    page.locator("#review-file").set_input_files(junk)
    expect(page.locator("#review-note")).to_have_text("notes.csv could not be opened.")
    press(page, "Close")

    press(page, "Drive")
    expect(page.locator("#drive-title")).to_be_visible()
    (server,) = psutil.Process(chair.pid).children()
    server.suspend()
    try:
        expect(page.get_by_role("heading", name="No connection")).to_be_visible()
        expect(page.locator("#view-drive")).to_be_hidden()
        check_screen(page, "lost")
        ros.wait_for("hmi/state", lambda state: not state.not_ready, time.monotonic())
    finally:
        server.resume()
    expect(page.locator("#drive-title")).to_have_text("Disarmed")
    chair.send_signal(signal.SIGSTOP)
    expect(page.locator("#drive-title")).to_have_text("No chair")
    expect(page.locator("#drive-speed")).to_have_text("–")


def _sensitivity(profile_json):
    return json.loads(profile_json)["features"]["sensitivity"]


def test_the_access_view_shows_each_method(ros, page, tmp_path):
    choices = ["forward", "left", "right", "reverse", "arm"]
    shown = {
        "refit the band": {"method": "switch", "fit": 571.0, "closed": True},
        "Ready": {"method": "click"},
        "Alarm": {"method": "jaw", "label": "clench", "clench_s": 6, "alarm": True, "episodes": 2},
        _MARKUP: {"method": "morse", "mode": "text", "code": ".-", "unit_s": 0.2, "text": _MARKUP},
        "83 %": {"method": "words", "word": "yes", "confidence": 0.83, "words": ["no", "yes"]},
        "Reverse": {"method": "scan", "choices": choices, "choice": "left"},
    }
    status = String()
    publisher = ros.node.create_publisher(String, "access/status", 1)
    ros.node.create_timer(0.1, lambda: publisher.publish(status))
    (address,) = start_page_alone(ros, tmp_path)
    page.goto(address)
    for words, fields in shown.items():
        status.data = json.dumps({"level": 0.6, "signal": "good", "problem": "", **fields})
        expect(page.locator("#view-access")).to_contain_text(words)
        if fields["method"] in ("jaw", "morse", "scan"):  # the others use no further elements
            check_screen(page, f"access-{fields['method']}")


def test_every_screen_names_the_same_offer_of_one_switch_driving(ros, page, tmp_path):
    status, state = String(), State(arm_sequence=["ARM"])
    for topic, message in {"access/status": status, "hmi/state": state}.items():
        publisher = ros.node.create_publisher(type(message), topic, 1)
        ros.node.create_timer(0.1, partial(publisher.publish, message))
    (address,) = start_page_alone(ros, tmp_path)
    page.goto(address)
    fields = {"method": "scan", "choices": ["forward", "arm"], "level": 0.0, "signal": "good"}
    for armed, choice, words in [
        (False, "", "Rest, then press"),
        (False, "arm", "On offer: arm"),
        (True, "", "Press to wake"),
        (True, "arm", "On offer: disarm"),
    ]:
        state.armed = armed
        status.data = json.dumps({**fields, "choice": choice, "problem": ""})
        for screen, place in {"Drive": "#drive-gesture", "Practise": "#meters"}.items():
            page.get_by_role("link", name=screen).click()
            expect(page.locator(place)).to_have_text(words)
        page.get_by_role("link", name="Access").click()
        large = words.removeprefix("On offer: ").capitalize()
        expect(page.locator("#access-big")).to_have_text(large)


def test_a_pause_a_lapse_and_the_steps_of_arming_are_shown(ros, page, tmp_path):
    shown = [Status()]
    publisher = ros.node.create_publisher(Status, "hmi/status", 1)
    ros.node.create_timer(0.1, lambda: publisher.publish(shown[-1]))
    (address,) = start_page_alone(ros, tmp_path)
    page.goto(address)
    page.get_by_role("link", name="Drive").click()
    steps = {"sequence": "arm", "sequence_steps": ["TL", "TR", "TL"], "sequence_done": 3}
    for status, words in [
        (Status(reason="start", **steps), "Arming: 3 of 3 heard. Now rest."),
        (Status(armed=True, lapsed="turn"), "as far as one gesture turns"),
        (Status(armed=True, paused=True, pause_detail="AF7 is flat"), "AF7 is flat."),
    ]:
        shown.append(status)
        expect(page.locator("#drive-state")).to_contain_text(words)
    expect(page.locator("#status")).to_have_text("Paused")
    check_screen(page, "drive-paused")


def test_a_helper_marks_a_ride_in_review_and_retrains(ros, page, tmp_path):
    clips, first = tmp_path / "profiles/clips/monday", tmp_path / "profiles/rider.json"
    write_clip_folder(clips, 3, 5, labels=("rest", "jaw"))
    save_profile(
        replace(calibrate(clips)[0], clip_folders=()), first
    )  # as an older release made it
    _save(tmp_path / "ride.csv", perform("rest:3,chew:0.6,rest:4", 3, take=1))
    ros.watch(Profile, "emg/profile", LATCHED)
    _, (address,) = start_chair(ros, tmp_path, "--base", "ros", "--profile", first)
    page.goto(f"{address}#review")
    expect(page.get_by_label("Recording or bag")).to_contain_text("ride.csv")

    def opened_with_the_profile():  # which the page may not have heard yet
        press(page, "Open")
        expect(page.locator("#review-note")).to_contain_text(" long. ")
        return "s: Faster" in page.get_by_label("Go to a command").text_content()

    wait_until(opened_with_the_profile, "the ride's commands", timeout_s=120)
    press(page, "Teach…")
    press(page, "Not meant")
    press(page, "Retrain")
    expect(page.locator("#teach-note")).to_contain_text("clips cannot be found")
    check_screen(page, "teach")
    press(page, "Retrain")
    expect(page.locator("#teach-note")).to_contain_text("The new profile is no worse")
    assert list(first.parent.glob("*.json")) == [first]
    press(page, "Use the new profile")
    ros.wait_for(
        "emg/profile", lambda used: len(json.loads(used.json).get("clip_folders", ())) == 2
    )
    assert len(list(first.parent.glob("rider*.json"))) == 2
