"""Each kind of rider's call, from the synthetic person's signal, in every state of the chair."""

from dataclasses import replace
from functools import cache

import pytest

from emg_access.listener import listen_to
from emg_access.scanning.scanner import Scanner
from emg_classifier.profile import load_profile
from emg_driver.synthetic import perform
from emg_features.settings import GESTURES
from testbed.real_rides import decode
from testbed.riders.one_switch import switch_profile
from testbed.supervisor_rig import Rig
from wheelchair_hmi.state import Fault

LEAD_S = 2.0
CALLS = {
    GESTURES: "brow_double:1.5," * 3,
    ("jaw", "brow", "brow_double"): "brow_double:1.5," * 3,
    ("jaw", "left_wink", "right_wink"): "right_wink:0.6,rest:0.6," * 2
    + "left_wink:0.6,rest:0.6," * 2,
    ("jaw", "left_wink"): "jaw:0.6,rest:0.7," * 2 + "left_wink:0.6,rest:0.6," * 2,
    ("jaw", "brow"): "jaw:0.6,rest:0.7," * 2 + "brow_double:1.5,",
    ("jaw",): "jaw:0.6,rest:0.7," * 2 + "jaw:2.4,",
    ("left_wink",): "left_wink:0.6,rest:0.7," * 2 + "left_wink:2.4,",
    ("brow",): "brow_double:1.5," * 3,
    ("switch",): "jaw:0.4,rest:0.5," * 3 + "jaw:2.4,",
}
STATES = {
    "disarmed": lambda rig: None,
    "armed": Rig.arm,
    "moving": lambda rig: (rig.arm(), rig.hold("SU", 1.5)),
    "paused": lambda rig: (rig.arm(), rig.silent.add("scan"), rig.wait(0.6)),
    "locked": lambda rig: rig.lock(),
    "stopped": lambda rig: rig.press(),
    "broken": lambda rig: (rig.silent.add("base"), rig.core.report(Fault("x", "y"), rig.now_s)),
    "at the computer": lambda rig: rig.sequence(*rig.state.computer_sequence),
    "in the menu": lambda rig: rig.sequence(*rig.state.menu_sequence),
}


@cache
def heard(gestures, script):
    """Return the intents of a face, or the readings of a switch."""
    signal = perform(f"rest:{LEAD_S},{script}rest:3", 0, 1)
    if gestures == ("switch",):
        return listen_to(switch_profile(0), signal)
    bindings = {each: "none" for each in GESTURES if each not in (*gestures, "brow_double")}
    unproven = () if "brow_double" in gestures else ("brow_double",)
    profile = replace(load_profile("demo").adjusted(bindings=bindings), unproven=unproven)
    return decode(profile, [signal])


def call_takes_s(gestures, script, prepare):
    """Return the rig, and the time from the first gesture to the call, or None."""
    scanner, steps = Scanner(), heard(gestures, script)
    scanned = gestures == ("switch",)
    available = Scanner().push(steps[0], False, False).available if scanned else steps[0].available
    rig = Rig(available, pause_limit_s=10)
    prepare(rig)
    began_s, began_t_s = rig.now_s - LEAD_S, rig.t_s - LEAD_S
    for step in (each for each in steps if each.t_s > LEAD_S):
        state = rig.state
        intent = (
            scanner.push(step, state.armed, state.computer, bool(state.menu)) if scanned else step
        )
        rig.now_s, rig.t_s = began_s + step.t_s - 0.04, began_t_s + step.t_s - 0.04
        rig.step(**{key: getattr(intent, key) for key in ("command", "held", "neutral", "eating")})
        if rig.state.calling:
            return rig, step.t_s - LEAD_S
    return rig, None


@pytest.mark.parametrize("state", STATES)
@pytest.mark.parametrize("gestures", CALLS, ids="+".join)
def test_the_call_takes_under_five_seconds_and_stops_the_chair(gestures, state):
    rig, seconds = call_takes_s(gestures, CALLS[gestures], STATES[state])
    assert (rig.state.calling, rig.state.armed, rig.velocity) == ("rider", False, (0, 0))
    assert seconds < 5


@pytest.mark.parametrize("gestures", [("jaw",), ("switch",)])
def test_the_held_end_of_a_call_does_not_drive(gestures):
    rig, _ = call_takes_s(gestures, CALLS[gestures], Rig.arm)
    assert not rig.moved_since(-20)


@pytest.mark.parametrize(
    ("gestures", "script"),
    [
        (GESTURES, "brow_double:1.5," * 2),
        (GESTURES, "brow_double:1.5,rest:2," * 4),
        (
            ("jaw", "left_wink", "right_wink"),
            "right_wink:0.6,rest:2," * 2 + "left_wink:0.6,rest:2," * 2,
        ),
        (
            ("jaw", "left_wink", "right_wink"),
            "right_wink:2,rest:0.6," * 2 + "left_wink:2,rest:0.6," * 2,
        ),
        (("jaw",), "jaw:0.6,rest:0.7," * 6),
        (("jaw",), "jaw:2,rest:0.7," * 4),
        (("jaw",), "jaw:0.6,rest:0.7," * 2 + "chew:4,"),
        (("left_wink",), "left_wink:0.6,rest:0.7," * 4),
        (("switch",), "jaw:0.4,rest:0.5," * 2 + "jaw:4,"),
        (("switch",), "chew:4,jaw:2,"),
    ],
)
def test_nothing_near_it_calls(gestures, script):
    assert call_takes_s(gestures, script, Rig.arm)[1] is None
