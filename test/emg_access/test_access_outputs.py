from dataclasses import replace

import pytest

from emg_access.listener import Reading
from emg_access.outputs.desktop import KEYS, uinput_codes
from emg_access.outputs.devices import Output, open_output
from emg_access.outputs.panel import MODES, Handover, Panel
from emg_access.scan import Scanner
from emg_driver.errors import UserError
from scan_pilot import scan_ride
from wheelchair_hmi.state import State


class Lamp(Output):
    def __init__(self, desktop):
        self.desktop, self.on = desktop, False

    def update(self, t_s, closed, command):
        self.on = closed

    def release(self):
        self.on = False

    def close(self):
        pass


def readings(pattern):
    """One for each 0.1 s: # is contracted, x is a lost signal."""
    for at, mark in enumerate(pattern):
        command = "press" if mark == "#" and pattern[at - 1 : at] != "#" else ""
        signal = "lost" if mark == "x" else "good"
        yield Reading(at / 10, active=mark == "#", command=command, signal=signal)


def lit(mode, pattern, desktop=False, live=lambda t_s: True):
    lamp = Lamp(desktop)
    panel, seen = Panel([lamp], mode, hold_s=0.35), ""
    for reading in readings(pattern):
        panel.push(reading, live(reading.t_s))
        seen += "#" if lamp.on else "."
    return seen


@pytest.mark.parametrize(
    ("mode", "expected"),
    [("momentary", ".##....#...."), ("timed", ".####..####."), ("latched", ".######.....")],
)
def test_the_contact_modes(mode, expected):
    assert lit(mode, ".##....#....") == expected


@pytest.mark.parametrize("desktop", [False, True])
@pytest.mark.parametrize("mode", MODES)
def test_a_fault_opens_every_mode_until_a_new_contraction(mode, desktop):
    assert lit(mode, ".#x##..#", desktop) == ".#.....#"


@pytest.mark.parametrize("mode", MODES)
def test_a_key_is_down_only_while_the_computer_has_the_face(mode):
    assert lit(mode, ".###", True, lambda t_s: t_s < 0.15) == ".#.."
    assert lit(mode, ".###", True, lambda t_s: t_s > 0.15) == "...."
    assert lit(mode, ".###", False, lambda t_s: False) == ".###"


def test_the_computer_needs_a_fresh_handover_once_a_chair_is_known():
    handover = Handover(0.0, chair=False)
    assert handover.refusal(1.0)
    assert not handover.refusal(3.0)
    for state in (State(), State(armed=True), State(armed=True, computer=True)):
        handover.on_state(state, 4.0)
        assert handover.refusal(4.0)
    handover.on_state(State(computer=True), 4.0)
    assert not handover.refusal(4.4)
    assert handover.refusal(4.6)


@pytest.mark.parametrize(
    ("spec", "method", "cause"),
    [
        ("lamp", "switch", "unknown output"),
        ("key:hyper", "switch", "unknown key"),
        ("key:a", "morse", "its own keys"),
        ("relay:{}/none", "switch", "cannot open the relay"),
        ("relay:{}/none", "words", "not for words"),
    ],
)
def test_a_bad_output_is_named(spec, method, cause, tmp_path):
    with pytest.raises(UserError, match=cause):
        open_output(spec.format(tmp_path), method)


def test_every_key_has_a_uinput_code_of_its_own():
    assert len(set(uinput_codes().values())) == len(KEYS) + 1


def scanned(pattern, armed=True, computer=False):
    scanner = Scanner(dwell_s=0.95)
    return [scanner.push(each, armed, computer) for each in readings(pattern)]


def chosen(*arguments, **state):
    return [intent.command for intent in scanned(*arguments, **state) if intent.command]


@pytest.mark.parametrize(("slot", "command"), list(enumerate(["SU", "TL", "TR", "RV"])))
def test_a_choice_moves_only_while_the_switch_is_held(slot, command):
    wait = "." * (10 * slot + 5)
    assert [each.held for each in scanned(wait + "#" * 30 + "..")] == (
        [""] * len(wait) + [command] * 30 + [""] * 2
    )
    assert chosen(wait + "#" * 30 + "..") == [command]


def test_a_late_press_and_a_waking_press_pick_nothing():
    assert not chosen("." * 11 + "###.")
    assert chosen("." * 160 + "###....###") == ["SU"]


def test_arming_takes_a_waking_press_and_then_a_measured_hold():
    def arming(hold):
        return chosen(".##" + "." * 15 + "#" * hold + ".", armed=False)

    assert (arming(5), arming(15), arming(50)) == ([], ["ARM"], [])
    assert not chosen("....." + "#" * 15 + ".", armed=False)
    assert not chosen(("....." + "#" * 15) * 4 + ".", armed=False)


def test_arming_is_offered_once_and_only_after_a_rest():
    hold = "#" * 15 + "."
    assert not chosen(".##" + "." * 45 + hold, armed=False)
    assert not chosen(".##....##" + "." * 15 + hold, armed=False)
    assert chosen(".##....##" + "." * 21 + "##" + "." * 15 + hold, armed=False) == ["ARM"]


@pytest.mark.parametrize(("rest", "tail"), [(0.1, 0.9), (0.6, 1.5)])
def test_noise_that_keeps_the_switch_closed_does_not_keep_the_chair_moving(rest, tail):
    levels = [rest] * 5 + [5.0] * 10 + [tail] * 15 + [5.0] * 5
    scanner = Scanner()
    intents = [
        scanner.push(replace(reading, level=level), armed=True, computer=False)
        for reading, level in zip(readings("." * 5 + "#" * 30), levels, strict=True)
    ]
    assert {each.held for each in intents[5:15]} == {"SU"}
    assert not any(each.held for each in intents[17:])
    assert "does not open" in intents[-1].problem


def test_clicks_at_the_computer_never_reach_the_chair():
    pattern = "....###" * 10 + "." + "#" * 25 + "." + "#" * 45 + "."
    assert chosen(pattern, armed=False, computer=True) == ["PC"]


def test_a_rider_with_one_gesture_finishes_the_course():
    ride = scan_ride(0)
    assert ride.finished
    assert not ride.collisions
