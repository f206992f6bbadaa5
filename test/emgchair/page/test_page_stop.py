"""In real Chromium, on the live chair: Stop always stops, and nothing arms by accident."""

import json
import signal
import time

import psutil
from geometry_msgs.msg import TwistStamped
from playwright.sync_api import expect
from std_msgs.msg import String
from std_srvs.srv import SetBool

from emg_driver.synthetic import perform
from testbed.live_face import REST_BEFORE_S, LiveFace
from testbed.page_kit import (
    PHONE,
    SMALL,
    check_screen,
    middle,
    pick,
    press,
    save_block,
    start_chair,
)
from testbed.riders.one_switch import switch_profile
from testbed.ros_kit import ON_A_ROS_BASE

_NOTICE = "text => import('/static/shared/link.js').then(link => link.notify(text))"
_DOUBTS = "() => document.getElementById('stop-doubt').checkVisibility()"
#: The manual's half second, after which the page doubts that Stop has worked.
_STOPS_WITHIN_S = 0.5


def _open_list(page, label):
    if not page.locator(".choices:visible").count():
        page.get_by_role("button", name=f"{label}: ").click()
    expect(page.locator(".choices:visible")).to_have_count(1)


def test_stop_and_esc_stop_a_moving_chair_on_every_screen(ros, page, tmp_path):
    save_block(tmp_path / "ride.csv", perform("rest:2,jaw:1,rest:1", 0))
    face = LiveFace(ros)
    ros.watch(TwistStamped, "sim/cmd_vel")
    status = ros.node.create_publisher(String, "access/status", 1)
    ros.node.create_timer(0.2, lambda: status.publish(String(data='{"method": "click"}')))
    _, (address,) = start_chair(ros, tmp_path, "--course", "hall", "--set", "lone_gesture_m=9")
    face.take_over()
    page.goto(f"{address}#review")
    pick(page, "Recording", "ride.csv")
    expect(page.locator("#review-tools")).to_be_visible()
    ros.call(SetBool, "hmi/call_for_help", SetBool.Request(data=True))
    expect(page.locator("#call")).to_be_visible()
    assert not page.locator("select, datalist, input[type=range]").count()

    def stops(action):
        face.set_off()
        expect(page.locator("#status")).to_have_text("Armed")
        prepare()
        page.evaluate(_NOTICE, "An old notice, which goes on for a long time. " * 6)
        assert face.state.linear_mps, face.state
        pressed_s = time.monotonic()
        action()
        stopped_s, state = ros.wait_for("hmi/state", lambda s: not s.armed, pressed_s, 5)
        assert state.reason == "attendant"
        zero_s, _ = ros.wait_for("sim/cmd_vel", lambda sent: not sent.twist.linear.x, pressed_s, 5)
        assert max(stopped_s, zero_s) - pressed_s < _STOPS_WITHIN_S
        face.until(lambda state: not state.not_ready)
        assert not any(sent.twist.linear.x for sent in ros.messages("sim/cmd_vel", zero_s))

    def teach():
        page.evaluate("document.getElementById('teach').show()")
        _open_list(page, "Gesture that was missed")

    for size, screen, stop, prepare in [  # noqa: B007 - `stops` calls it
        (SMALL, "review", "#stop", lambda: _open_list(page, "Recording")),
        (PHONE, "review", "#stop", teach),
        (SMALL, "fit", "#stop", lambda: None),
        (SMALL, "calibrate", "#stop", lambda: _open_list(page, "What to calibrate")),
        (SMALL, "practise", "#stop", lambda: _open_list(page, "Course")),
        (SMALL, "laser", "#stop", lambda: None),
        (SMALL, "access", "#stop", lambda: None),
        (SMALL, "drive", "#big-stop", lambda: None),
        (PHONE, "drive", "#big-stop", lambda: None),
    ]:
        page.set_viewport_size(size)
        page.locator(f"nav a[href='#{screen}']").click()
        expect(page.locator(f"#view-{screen}")).to_be_visible()
        stops(lambda stop=stop: page.mouse.click(*middle(page.locator(stop))))
        stops(lambda: page.keyboard.press("Escape"))
    # A pop-up of the browser's own leaves the page only this half of the press.
    stops(lambda: page.keyboard.up("Escape"))


def test_a_hung_page_says_so_at_once_and_its_late_arm_is_refused(ros, page, tmp_path):
    face = LiveFace(ros)
    chair, (address,) = start_chair(ros, tmp_path, *ON_A_ROS_BASE)
    page.goto(f"{address}#drive")
    expect(page.get_by_role("button", name="Arm")).to_be_enabled()
    arm_at, stop_at = middle(page.get_by_role("button", name="Arm")), middle(page.locator("#stop"))
    (server,) = psutil.Process(chair.pid).children()
    server.suspend()
    try:
        page.mouse.click(*arm_at)
        page.mouse.click(*stop_at)
        # No answer can come, and so the page says it unprompted, sooner than it gives up the link.
        page.wait_for_function(_DOUBTS, timeout=900)
        expect(page.get_by_role("heading", name="No connection")).to_be_visible()
        expect(page.locator("#view-drive")).to_be_hidden()
        check_screen(page, "lost")
    finally:
        resumed_s = time.monotonic()
        server.resume()
    expect(page.locator("#drive-why")).to_have_text("Stopped by an attendant.")
    expect(page.locator("#stop-doubt")).to_be_hidden()
    face.until(lambda state: not state.not_ready)
    assert not any(state.armed for state in ros.messages("hmi/state", resumed_s))

    chair.send_signal(signal.SIGSTOP)
    expect(page.locator("#drive-title")).to_have_text("No chair")
    expect(page.locator("#drive-speed")).to_have_text("–")
    press(page, "Stop Esc")
    page.wait_for_function(_DOUBTS, timeout=900)


def test_one_switch_stays_disarmed_after_stop_and_shows_one_menu(ros, page, tmp_path):
    switch_profile(0).save(profile := tmp_path / "switch.json")
    face = LiveFace(ros)
    ros.watch(String, "access/status")
    _, (address,) = start_chair(ros, tmp_path, "--profile", profile)
    ros.emgchair("access", "--source", "chair", "--profile", profile)
    face.take_over()
    page.goto(f"{address}#practise")
    expect(page.locator("#practise-hint")).to_have_text(
        "W works the switch. Arming needs a hold of 2 s."
    )
    expect(page.locator("#sensitivity-heading")).to_be_hidden()
    face.until(lambda state: state.computer_ready)
    check_screen(page, "switch-practise")

    def hold_at_arm():
        time.sleep(REST_BEFORE_S)
        face.make("jaw", seconds=0.3, rest_s=0)
        ros.wait_for("access/status", lambda m: '"choice": "arm"' in m.data, time.monotonic())
        time.sleep(0.3)
        face.act("jaw")
        time.sleep(1.2)

    press(page, "Access")
    titles = set()
    for _ in range(20):
        titles.add(page.locator("#access-title").text_content())
        page.wait_for_timeout(50)
    assert titles - {"Access"} == {"Single-switch driving"}
    assert {json.loads(m.data)["method"] for m in ros.messages("access/status")} == {
        "scan",
        "switch",
    }
    expect(page.locator("#access-key")).to_contain_text("Hold W to work it.")
    check_screen(page, "switch-access")

    press(page, "Drive")
    since_s = time.monotonic()
    hold_at_arm()
    expect(page.locator("#drive-guide [aria-current]")).to_contain_text("Arm")
    expect(page.locator("#drive-guide [aria-current] .tick")).to_have_count(3)
    page.mouse.click(*middle(page.locator("#big-stop")))
    time.sleep(1.0)
    face.act("rest")
    ros.wait_for("access/status", lambda m: '"last": "ARM"' in m.data, since_s)
    check_screen(page, "switch-drive")
    assert not any(state.armed for state in ros.messages("hmi/state", since_s))

    hold_at_arm()  # the same hold, with no Stop in it
    face.act("rest")
    face.until(lambda state: state.armed)
    expect(page.locator("#drive-guide")).to_contain_text("Disarm")
    check_screen(page, "switch-armed")


def test_the_window_for_files_keeps_the_chair_disarmed_and_lock_locks_it(ros, page, tmp_path):
    face = LiveFace(ros)
    _, (address,) = start_chair(ros, tmp_path, *ON_A_ROS_BASE)
    page.goto(f"{address}#review")
    with page.expect_file_chooser():
        page.get_by_role("button", name="Another file").click()
    ros.arm()
    face.until(lambda state: state.reason == "attendant")
    page.locator("#review-file").dispatch_event("cancel")
    ros.arm()
    expect(page.locator("#status")).to_have_text("Armed")
    time.sleep(0.5)
    assert face.state.armed

    press(page, "Drive")
    press(page, "Lock")
    face.until(lambda state: state.mode == "locked", 5)
    press(page, "Unlock")
    face.until(lambda state: state.mode == "disarmed", 5)
