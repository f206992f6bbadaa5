"""Each fault once, on real processes. `bench/faults.py` holds them to the real time limits."""

import signal

import pytest

from testbed.fault_rig import FAULTS, Rig
from testbed.ros_kit import Ros


@pytest.fixture(scope="module")
def rig():
    with Ros() as ros:
        yield Rig(ros, {"signal_timeout_s": 0.6, "sensor_timeout_s": 0.6})


def _is_named(fault, outcome):
    blames_another = outcome.reason == "node_quiet" and fault.node not in outcome.detail
    return outcome.reason in (fault.reasons or ("",)) and not blames_another


@pytest.mark.parametrize("name", FAULTS)
def test_the_chair_stops_says_why_and_stays_stopped(rig, name):
    fault = FAULTS[name]
    # Now and then a killed process holds up a neighbour, which then gets the blame. Only the name
    # has more than one chance: every trial must stop the chair.
    for _ in range(3 if fault.cause == signal.SIGKILL else 1):
        outcome = rig.trial(fault)
        assert outcome.braking_s < 3  # latched speed would last 20 s
        assert not outcome.restarted
        if _is_named(fault, outcome):
            return
    pytest.fail(f"the wrong cause was named: {outcome}")


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("samples stop", "signal_lost"),
        ("SIGSTOP source", "signal_lost"),
        ("electrode railed", "electrode"),
        ("laser goes stale", "sensor_stale"),
        ("SIGSTOP supervisor", "frozen"),
    ],
)
def test_trouble_that_passes_pauses_the_chair_until_a_new_gesture(rig, name, reason):
    pause, unasked, asked = rig.brief_trial(FAULTS[name], 1.0)
    assert (pause.armed, pause.pause_reason, pause.linear_mps) == (True, reason, 0)
    assert (unasked, asked) == (False, True)
