"""Several stop buttons, a base that does not do as it is told, and a sensor that has gone."""

from collections import deque

import pytest

from testbed.laser_kit import room, scan
from testbed.supervisor_rig import Rig, armed
from testbed.supervisor_troubles import freeze, go_silent
from wheelchair_hmi.supervision.stop_buttons import Word
from wheelchair_hmi.supervision.supervisor import TICK_S
from wheelchair_hmi.surroundings.track import Odometry


def say(rig, pressed, publishers="a", topic="estop", sent_ns=0):
    """Each letter of `publishers` is someone on the topic."""
    rig.core.on_button(Word(topic, pressed, frozenset(publishers), sent_ns), rig.now_s)
    rig.step()


def test_each_button_holds_the_chair_until_it_is_itself_released():
    rig = Rig(estop_topics=("left", "right")).speeding()
    say(rig, True, topic="left")
    assert (rig.state.armed, rig.velocity) == (False, (0, 0))
    say(rig, True, topic="right")
    for topic in ("estop", "left"):
        say(rig, False, topic=topic)
        assert "pressed on" in rig.arm()
    say(rig, False, topic="right")
    assert rig.arm() == ""


@pytest.mark.parametrize(
    "words",
    [
        [(True, "a"), (False, "ab")],
        [(True, "ab"), (False, "ab")],
        [(True, "a"), (False, "ab"), (False, "b")],  # the pressed one has died
        [(True, "a"), (True, "ab"), (False, "a")],
        [(True, "ab"), (False, "a")],
    ],
)
def test_a_topic_whose_buttons_cannot_be_told_apart_holds_it_and_says_so(words):
    rig = armed()
    for pressed, publishers in words:
        say(rig, pressed, publishers)
    assert "give each its own topic" in rig.arm()
    say(rig, True, "b")
    say(rig, False, "b")
    assert rig.arm() == ""


@pytest.mark.parametrize(
    "words",
    [
        [(False, "ab")],
        [(True, "a"), (False, "b")],  # one `ros2 topic pub` after another
        [(True, "a"), (False, "ab"), (False, "a")],
    ],
)
def test_a_release_that_can_only_be_meant_for_the_press_counts(words):
    rig = Rig()
    for pressed, publishers in words:
        say(rig, pressed, publishers)
    assert rig.arm() == ""


def test_an_old_release_that_is_heard_late_does_not_undo_a_press():
    rig = Rig()
    say(rig, True, sent_ns=2)
    say(rig, False, sent_ns=1)
    assert "pressed" in rig.arm()


@pytest.mark.parametrize(("topics", "topic"), [((), "estop"), (("mine",), "mine")])
def test_with_a_heartbeat_a_silent_button_is_a_pressed_one(topics, topic):
    rig = Rig(estop_topics=topics, estop_heartbeat_s=0.3)
    assert f"{topic} is silent" in rig.arm()
    for _ in range(9):
        say(rig, False, "ab", topic)
    assert "its own topic" in rig.arm()
    say(rig, False, topic=topic)
    assert rig.arm() == ""
    rig.hold("SU", 0.2)
    assert rig.state.linear_mps > 0
    assert rig.core.watchdogs.deadline_s - rig.now_s == pytest.approx(0.02)
    rig.step()
    assert (rig.state.armed, rig.state.reason, rig.velocity) == (False, "estop", (0, 0))


def test_a_computer_that_was_held_up_does_not_blame_the_button():
    rig = Rig(estop_heartbeat_s=0.3)
    say(rig, False)
    rig.arm()
    freeze(1)(rig)
    say(rig, False)
    assert (rig.state.armed, rig.state.pause_reason) == (True, "frozen")


class Based(Rig):
    """Its base answers `lag_s` late, brakes no harder than it must, and reports `told` of that."""

    def __init__(self, lag_s=0.12, told=lambda linear, angular: (linear, angular), **settings):
        self.told, self.moving = told, (0.0, 0.0)
        self._queue = deque([(0.0, 0.0)] * round(lag_s / TICK_S))
        super().__init__(**settings)

    def roll(self):
        self._queue.append(self.velocity if self.states else (0.0, 0.0))
        self.moving = tuple(
            now + min(max(wanted - now, -most * TICK_S), most * TICK_S)
            for now, wanted, most in zip(
                self.moving, self._queue.popleft(), (1.2, 2.5), strict=True
            )
        )
        self.core.on_odometry(Odometry(0, 0, 0, *self.told(*self.moving)), self.now_s)


@pytest.mark.parametrize(
    ("command", "told", "words", "within_s"),
    [
        ("SU", (1.5, 0), "faster", 0.5),
        ("SU", (0.45, 0), "faster", 0.5),
        ("SU", (-1.0, 0), "wrong way", 0.5),
        ("SU", (-0.2, 0), "wrong way", 0.5),
        ("SU", (0.2, 0.5), "faster", 0.5),
        ("SU", (0, 0), "does not move", 1.6),
        ("TL", (0, -0.5), "wrong way", 0.5),
        ("TL", (0, 0), "does not move", 1.6),
        ("", (0.3, 0), "faster", 0.5),
    ],
)
def test_a_base_that_disobeys_disarms_the_chair(command, told, words, within_s):
    rig = Based()
    rig.arm()
    rig.hold(command, 1.0)
    rig.told = lambda *_: told
    rig.wait(within_s, held=command)
    assert (rig.state.reason, words in rig.state.detail) == ("base_disobeys", True)
    assert (rig.state.armed, rig.velocity) == (False, (0, 0))


@pytest.mark.parametrize("lag_s", [0.04, 0.6])
@pytest.mark.parametrize("slip", [0.4, 1.25])
def test_lag_and_slip_are_no_disobedience(lag_s, slip):
    told = lambda linear, angular: (slip * linear + 0.03, slip * angular - 0.1)  # noqa: E731
    rig = Based(lag_s, told, max_speed_mps=1.5, speed_step_mps=0.5, accel_mps2=1)
    rig.arm()
    for _ in range(2):
        rig.give("SU", "SU", "SU")
        rig.hold("TL", 2)
        rig.hold("TR", 2)
        rig.give("ST", pause_s=2.5)
        rig.give("SD", "SU", pause_s=2)
        rig.give("ST", pause_s=2.5)
    assert rig.state.armed
    assert max(state.linear_mps for state in rig.states) == 1.5


def test_a_joystick_may_drive_a_disarmed_chair_and_a_base_that_is_not_watched_anything():
    rig = Based(told=lambda *_: (1.0, 0.5))
    rig.wait(3)
    assert rig.arm() == ""
    rig.moving, rig.told = (1.0, 0.5), lambda *moving: moving  # it brakes once it is ours
    rig.wait(3)
    assert rig.state.armed

    assert Based(told=lambda *_: (1.5, 0), watch_base=False).speeding().state.armed


def test_only_an_attendant_dismisses_a_sensor_and_only_one_that_nobody_asked_for():
    rig = armed(use_scan=False)
    go_silent("scan", 1)(rig)
    assert rig.core.dismiss_sensors(rig.now_s) == []  # it is armed
    rig.silent.add("scan")
    rig.wait(60)
    assert "dismiss" in rig.arm()
    assert rig.core.dismiss_sensors(rig.now_s) == ["scan"]
    assert rig.arm() == ""
    rig.silent.clear()
    rig.step()
    go_silent("scan", 0.48)(rig)
    assert rig.state.pause_reason == "sensor_stale"

    for rig in (Rig(use_scan=False), Rig()):
        rig.silent |= {"scan"} if rig.settings.use_scan else set()
        rig.wait(1)
        assert rig.core.dismiss_sensors(rig.now_s) == []


def test_a_base_that_timed_out_while_the_computer_was_held_up_has_not_stalled():
    rig = Based().speeding()
    rig.now_s, rig.t_s, rig.moving = rig.now_s + 2, rig.t_s + 2, (0.0, 0.0)
    rig.step()
    assert (rig.state.armed, rig.state.pause_reason) == (True, "frozen")


def beat(rig, seconds, period_s):
    for _ in range(round(seconds / period_s)):
        for _ in range(3):  # once for each way in which the chair listens
            rig.core.on_button(Word("estop", False, frozenset("a")), rig.now_s)
        rig.wait(period_s)


@pytest.mark.parametrize(("period_s", "patience_s"), [(0.04, 0.4), (0.2, 0.6), (1.0, 3.0)])
def test_a_steady_button_that_falls_silent_is_pressed_with_no_setting(period_s, patience_s):
    rig = armed()
    beat(rig, 5, period_s)
    rig.wait(patience_s - period_s - 0.05)
    assert rig.state.armed
    rig.wait(0.12)
    assert (rig.state.armed, rig.state.reason) == (False, "estop")
    assert "is silent" in rig.arm()
    assert rig.core.watchdogs.buttons.unreleased == {"estop"}
    beat(rig, 1, period_s)
    assert rig.arm() == ""


@pytest.mark.parametrize(
    "words",
    [
        [(False, 0.08)] * 8,
        [(False, 2)] * 8,
        [(True, 0.5), (False, 0.5)] * 8,
        [(False, 0.04)] * 5 + [(False, 1)] + [(False, 0.04)] * 5,
    ],
)
def test_a_button_that_only_speaks_now_and_then_may_fall_silent(words):
    rig = Rig()
    for pressed, then_s in words:
        rig.press(pressed)
        rig.wait(then_s)
    rig.wait(10)
    assert (rig.arm(), rig.core.watchdogs.buttons.unreleased) == ("", set())


def test_a_press_from_before_a_restart_holds_until_it_is_released():
    rig = Rig()
    rig.core.watchdogs.buttons.recall("estop")
    rig.wait(10)
    assert "counts as pressed" in rig.arm()
    say(rig, False)
    assert rig.arm() == ""


def test_only_a_button_whose_program_has_gone_is_dismissed():
    rig = Rig(estop_topics=("before", "held"))
    rig.core.watchdogs.buttons.recall("before")
    say(rig, True, topic="held")
    beat(rig, 2, 0.12)
    assert rig.core.watchdogs.buttons.dismiss(rig.now_s, lambda topic: topic == "before") == []
    rig.wait(1)
    assert rig.core.watchdogs.buttons.dismiss(rig.now_s, lambda _: False) == ["before", "estop"]
    assert "pressed on held" in rig.arm()
    say(rig, False, topic="held")
    assert rig.arm() == ""

    rig = Rig(estop_heartbeat_s=0.3)
    rig.core.watchdogs.buttons.recall("estop")
    assert rig.core.watchdogs.buttons.dismiss(rig.now_s, lambda _: False) == []
    assert "dismiss" not in rig.arm()


def test_a_laser_from_before_a_restart_is_waited_for():
    rig = Rig(use_scan=False)
    rig.silent.add("scan")
    rig.core.dismiss_sensors(rig.now_s + 1)
    assert rig.core.watchdogs.unasked == set()
    rig.core.watchdogs.expect("scan")
    assert "nothing is arriving on scan" in rig.arm()


def test_the_state_says_what_an_attendant_may_do_without():
    rig = Rig(use_scan=False)
    assert rig.state.dismissable == ""
    rig.silent.add("scan")
    rig.wait(0.6)
    assert rig.state.dismissable == "sensor"
    rig.look(scan(room() * 0))  # it is covered, and has not gone
    rig.tick()
    assert rig.state.dismissable == ""
    rig.core.watchdogs.buttons.recall("estop")
    rig.tick()
    assert rig.state.dismissable == "button"
