from dataclasses import replace

import pytest

from emg_access.scanning.scanner import Scanner
from testbed.access_kit import readings
from testbed.riders.one_switch import scan_ride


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
