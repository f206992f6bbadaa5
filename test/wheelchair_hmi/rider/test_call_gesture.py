"""The rider's call, step by step. `test_calling.py` makes it from signals."""

import pytest

from testbed.supervisor_rig import ALL, NO_BROW, Rig, armed
from wheelchair_hmi.rider.call_gesture import SwitchCall


@pytest.mark.parametrize(
    ("available", "call"),
    [
        (ALL, "ST ST ST"),
        (ALL, "SD ST SD ST SD ST"),
        (("ST",), "ST ST ST"),
        (NO_BROW, "ST ST ST"),
        (NO_BROW, "SU TL TR TR TR TL TL"),
        (("SU", "SD"), "SU SU SD ST"),
        (("ARM", "CALL"), "CALL"),
    ],
)
def test_it_calls_at_its_last_step_and_says_why_the_chair_stopped(available, call):
    rig, (*first, last) = armed(available), call.split()
    rig.give(*first)
    assert not rig.state.calling
    rig.give(last)
    assert (rig.state.calling, rig.state.armed, rig.state.reason) == ("rider", False, "rider")


def test_three_stops_call_on_any_signal_but_not_if_they_were_bites():
    for fields, calling in (({"signal": "lost"}, "rider"), ({"eating": True}, "")):
        rig = Rig()
        for _ in range(3):
            rig.step(command="ST", signal=fields.get("signal", "good"))
            rig.wait(1, **fields)
        assert rig.state.calling == calling


def test_two_short_clenches_and_a_held_one_call_and_the_held_one_does_not_drive():
    rig = armed(("SU",))
    rig.give("SU", "SU")
    rig.wait(0.3)
    since = len(rig.states)
    rig.hold("SU", 1.1)
    assert not (rig.state.calling or rig.moved_since(since))
    rig.wait(0.2, held="SU")
    assert (rig.state.calling, rig.state.detail) == ("rider", "the rider called for help")


def test_bites_neither_arm_nor_call_but_any_four_disarm():
    for rig in (Rig(("SU",)), armed(("SU",))):
        for _ in range(4):
            rig.hold("SU")
            rig.wait(0.6, eating=True)
        rig.wait(3)
        assert not (rig.state.armed or rig.state.calling)


@pytest.mark.parametrize(("gap", "calls"), [("....", 1), (".", 0), ("." * 13, 0)])
def test_a_switch_calls_by_three_presses_that_are_neither_bites_nor_slow_and_a_hold(gap, calls):
    call, marks = SwitchCall(), f".####{gap}####{gap}####{gap}" + "#" * 30
    pressed = [mark == "#" and marks[at - 1] == "." for at, mark in enumerate(marks)]
    assert sum(call.push(at / 10, pressed[at], m == "#") for at, m in enumerate(marks)) == calls
