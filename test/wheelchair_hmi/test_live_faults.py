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
