"""What the page shows of each state. The states are published here, as the chair would."""

import json
from dataclasses import replace

from playwright.sync_api import expect
from sensor_msgs.msg import BatteryState
from std_msgs.msg import String

from emg_classifier.profile import load_profile
from emg_common.ros.codec import Origin, to_message
from emg_common.ros.node import LATCHED
from emg_interfaces import msg
from testbed.page_kit import check_screen, press, start_page_alone
from testbed.supervisor_rig import ALL, NO_BROW, Rig
from wheelchair_hmi.intent import GESTURES, Intent

_MARKUP = "<img src=x onerror=boom()>"
_NEXT_FIRING = """meter => {
    const seen = {};
    new MutationObserver(() => seen.fired ||= meter.matches(".fired"))
        .observe(meter, {attributes: true});
    return seen;
}"""


def _repeat(ros, message_type, topic, make):
    publisher = ros.node.create_publisher(message_type, topic, 10)
    ros.node.create_timer(0.05, lambda: publisher.publish(make()))
    return publisher


def _intent(brow=0.0):
    meters = tuple(brow * (gesture == "brow") for gesture in GESTURES)
    return to_message(msg.Intent, Intent(0, ALL, meters=meters), Origin(0))


def test_the_riders_screen_tells_each_state(ros, page, tmp_path):
    parked = replace(Rig(paces_mps=(0.2, 0.4)).state, not_ready="")
    armed, shown = replace(parked, armed=True, reason="", detail=""), [parked]
    _repeat(ros, msg.State, "hmi/state", lambda: to_message(msg.State, shown[-1], Origin(0)))
    intents = _repeat(ros, msg.Intent, "hmi/intent", _intent)
    _repeat(ros, BatteryState, "battery_state", lambda: BatteryState(percentage=0.2))
    profile = msg.Profile(json=load_profile("demo").to_json())
    (profiles := ros.node.create_publisher(msg.Profile, "emg/profile", LATCHED)).publish(profile)
    ros.env["PATH"] = str(tmp_path)  # which holds no player
    page.goto(
        start_page_alone(ros, tmp_path, "--profile", "Zoë_2026-01-02_030405.json")[0] + "#drive"
    )
    facts = ["Zoë", "Real chair", "Pace 1 of 2", "Good signal", "Battery 20 %", "No sound"]
    expect(page.locator("#drive-facts li")).to_have_text(facts)

    arming = {"sequence": "arm", "sequence_steps": parked.arm_sequence, "sequence_done": 2}
    flat = {"reason": "electrode", "detail": "left_ear is flat"}
    menu = {"menu": ("help", "mouse", "keyboard", "faster"), "menu_choice": "mouse"}
    moving = replace(armed, linear_mps=0.4, last_command="SU")
    for name, state, words in [
        ("disarmed", parked, ["Not armed yet.", "ComputerRightLeftRightRest"]),
        (
            "arming",
            replace(parked, **arming),
            ["2 of 3 heard. Now left wink.", "Left✓Right✓LeftRest"],
        ),
        ("no-access", replace(parked, computer_ready=False), ["ComputerNot running"]),
        ("menu", replace(parked, **menu), ["Mouse?", "Right wink to choose it."]),
        ("calling", replace(parked, calling="rider"), ["The rider is calling for help."]),
        ("locked", replace(parked, locked=True), ["ArmLocked", "Unlock"]),
        ("fault", replace(parked, **flat, not_ready=flat["detail"]), ["Left ear is flat."]),
        ("fault-over", replace(parked, **flat), ["Left ear was flat.", "Check the headband"]),
        (
            "moving",
            moving,
            ["DisarmTwiceTwice", "ReverseBrows2 s later", "CallStop 3 times", "Last: Faster"],
        ),
        ("helping", replace(moving, steering_help="doorway", angular_radps=0.2), ["the doorway"]),
        (
            "reverse",
            replace(moving, reverse=True, linear_mps=-0.2),
            ["going backward", "Last: Back"],
        ),
        (
            "blocked",
            replace(armed, blocked=True, blocked_side="front left"),
            ["ahead, on the left"],
        ),
        ("lapsed", replace(armed, lapsed="time"), ["No gesture came for a while."]),
        ("paused", replace(armed, paused=True, pause_detail="AF7 is flat"), ["AF7 is flat."]),
        ("computer", replace(parked, computer=True), ["Back to the chairRightLeftRightRest"]),
    ]:
        shown.append(state)
        for each in words:
            expect(page.locator("body")).to_contain_text(each)
        check_screen(page, f"drive-{name}")

    shown.append(replace(armed, reverse=True))
    expect(page.locator("#drive-state")).to_have_attribute("data-level", "reverse")
    expect(page.locator("#drive-arrow")).to_have_attribute("transform", "rotate(180)")
    press(page, "Practise")
    expect(page.locator("#practise-title")).to_have_text("Reverse")
    expect(page.locator("#practise-why")).to_have_text("The chair will go backward.")
    check_screen(page, "practise-reverse")
    meter = page.get_by_role("meter", name="Raise brows")
    for _ in range(3):  # each peak lasts for one message, and a snapshot stands for several
        expect(meter).not_to_have_class("meter fired")
        seen = page.evaluate_handle(_NEXT_FIRING, meter.element_handle())
        for peak in (1.1, 0.0):
            intents.publish(_intent(peak))
        page.wait_for_function("seen => seen.fired", arg=seen, timeout=2000)
    press(page, "Drive")

    winker = load_profile("demo").adjusted(bindings={"brow": "none"})
    profiles.publish(msg.Profile(json=winker.to_json()))
    for is_armed, title in ((False, "Disarmed"), (True, "Armed")):
        shown.append(replace(Rig(NO_BROW).state, armed=is_armed, not_ready=""))
        expect(page.locator("#drive-title")).to_have_text(title)
        expect(page.locator("#drive-guide")).to_contain_text("Call2 short2 short")
        check_screen(page, f"drive-winks-{title}")
    shown.append(replace(parked, computer=True))
    expect(page.locator("#drive-title")).to_have_text("Computer")

    press(page, "Calibrate")
    press(page, "Test the sound")
    expect(page.locator("#notice")).to_contain_text("press Stop to take over")
    expect(page.locator("#round-silence")).to_contain_text("no player is installed")


def test_the_access_view_shows_each_method_and_misses_no_contact(ros, page, tmp_path):
    shown = {
        "Ready": {"method": "click"},
        "Alarm": {"method": "jaw", "label": "clench", "clench_s": 6, "alarm": True, "episodes": 2},
        _MARKUP: {"method": "morse", "mode": "text", "code": ".-", "unit_s": 0.2, "text": _MARKUP},
        "83 %": {"method": "words", "word": "yes", "confidence": 0.83, "words": ["no", "yes"]},
        "refit the band": {"method": "switch", "fit": 571.0, "closed": False},
    }
    status = String()
    publisher = _repeat(ros, String, "access/status", lambda: status)
    page.goto(start_page_alone(ros, tmp_path)[0])
    for words, fields in shown.items():
        status.data = json.dumps({"level": 0.6, "signal": "good", "problem": "", **fields})
        expect(page.locator("#view-access")).to_contain_text(words)
        check_screen(page, f"access-{fields['method']}")

    page.evaluate("""() => new MutationObserver(() => window.presses += document
        .getElementById("access-big").textContent === "Pressed")
        .observe(document.getElementById("access-big"), {childList: (window.presses = 0, true)})""")
    for count in range(1, 6):
        publisher.publish(String(data=status.data.replace("false", "true")))
        publisher.publish(status)
        page.wait_for_function("count => window.presses === count", arg=count, timeout=5000)
        expect(page.locator("#access-big")).to_have_text("Open")
