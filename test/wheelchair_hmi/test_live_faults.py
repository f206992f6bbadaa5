"""Each fault once, on real processes. `bench/faults.py` holds them to the real time limits."""

import pytest

from testbed.fault_rig import FAULTS, Rig
from testbed.ros_kit import Ros


@pytest.fixture(scope="module")
def rig():
    with Ros() as ros:
        yield Rig(ros, {"signal_timeout_s": 0.6, "sensor_timeout_s": 0.6})


@pytest.mark.parametrize("name", FAULTS)
def test_the_chair_stops_says_why_and_stays_stopped(rig, name):
    fault = FAULTS[name]
    outcome = rig.trial(fault)
    assert outcome.braking_s < 3  # latched speed would last 20 s
    assert not outcome.restarted
    assert outcome.reason in (fault.reasons or ("",))
    if outcome.reason == "node_quiet":
        assert fault.node in outcome.detail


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
