"""Each fault once, on real processes. `bench/faults.py` holds them to the real time limits."""

import pytest

from testbed.fault_rig import FAULTS, Rig
from testbed.ros_kit import Ros

TIMEOUT_S = 0.6
QUICK = dict.fromkeys(("signal_timeout_s", "sensor_timeout_s", "scan_timeout_s"), TIMEOUT_S)
QUICK["max_speed_mps"] = 0.5
#: Faults that only a time-out can find get this long on top of it, and all others only this.
SLACK_S = 0.35
BY_TIMEOUT = {"signal_lost", "signal_late", "node_quiet", "base_quiet", "sensor_stale"}


@pytest.fixture(scope="module")
def rig():
    with Ros() as ros:
        yield Rig(ros, **QUICK, pause_limit_s=0.8)


@pytest.fixture(scope="module")
def patient_rig():
    with Ros() as ros:
        yield Rig(ros, **QUICK)


@pytest.mark.parametrize("name", FAULTS)
def test_the_chair_stops_says_why_and_stays_stopped(rig, name):
    fault = FAULTS[name]
    outcome = rig.trial(fault)
    waits = not fault.reasons or outcome.reason in BY_TIMEOUT
    assert outcome.braking_s < SLACK_S + TIMEOUT_S * waits
    assert not outcome.restarted
    assert outcome.reason in (fault.reasons or ("",))
    assert outcome.reason != "node_quiet" or fault.node in outcome.detail


@pytest.mark.xdist_group("passing faults")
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
def test_trouble_that_passes_pauses_the_chair_until_a_new_gesture(patient_rig, name, reason):
    pause, unasked, asked = patient_rig.brief_trial(FAULTS[name], 1.0)
    assert (pause.armed, pause.pause_reason, pause.linear_mps) == (True, reason, 0)
    assert (unasked, asked) == (False, True)
