"""33 real people, busy with something else, must never arm the chair or call for help."""

from dataclasses import replace

import numpy as np
import pytest

from emg_access.calibration import calibrate
from emg_access.clips import read_clips
from emg_classifier.profile import load_profile
from emg_driver.recordings import ReadOptions, open_recording
from emg_driver.synthetic import Person, play
from emg_features.settings import GESTURES
from testbed.real_rides import decode, sit
from testbed.riders.one_switch import unasked
from wheelchair_hmi.gestures.decoder import Decoder
from wheelchair_hmi.settings import Settings
from wheelchair_hmi.supervision.supervisor import Supervisor


def test_everyday_life_never_arms_a_disarmed_chair(data, muse_profile):
    profile = load_profile(muse_profile)
    steps = ready = 0
    for path in sorted((data / "muse-everyday").iterdir()):
        recording = open_recording(path)
        decoder = Decoder(profile, recording.rate_hz, recording.channels)
        supervisor = Supervisor(Settings())
        for block in recording.blocks():
            for intent in decoder.push(block):
                supervisor.on_intent(intent, intent.t_s)
                state = supervisor.tick(intent.t_s)
                assert not (state.armed or state.calling), f"{path.name} at {intent.t_s} s"
                steps, ready = steps + 1, ready + (not state.not_ready)
    assert steps * 0.04 > 2 * 3600
    assert ready > steps / 2  # it was listening, not deaf


def test_nor_does_it_arm_a_chair_that_has_one_switch(data):
    profile, _ = calibrate("switch", read_clips(data / "muse/calibrate", ReadOptions()))
    found = unasked(profile, sorted((data / "muse-everyday").iterdir()))
    assert found["hours"] > 2
    assert found["presses"] > 100  # it was listening, not deaf
    assert found["armings"] == found["calls"] == 0


@pytest.mark.parametrize(
    "gestures",
    [("jaw",), ("jaw", "left_wink", "right_wink"), ("jaw", "brow", "brow_double"), GESTURES],
)
def test_nor_do_synthetic_eating_and_talking(gestures):
    demo = load_profile("demo")
    profile = demo.adjusted(
        bindings={g: "none" for g in GESTURES if g not in (*gestures, "brow_double")}
    )
    if "brow_double" not in gestures:
        profile = replace(profile, unproven=("brow_double",))
    for seed in range(3):
        rng = np.random.default_rng(seed)
        labels = ["chew", "chew", "talk", "talk", "rest", "blink", "smile", "look_around"]
        script = [(rng.choice(labels), rng.uniform(0.7, 6)) for _ in range(100)]
        intents = decode(profile, list(play(script, Person(seed, take=1))))
        assert sum(each.command == "SU" for each in intents) > 10  # it was listening, not deaf
        tally = sit(intents, kept_armed=False)
        assert tally.armings == tally.calls == 0


def clench_alone():
    others = dict.fromkeys(("brow", "left_wink", "right_wink"), "none")
    return replace(load_profile("demo").adjusted(bindings=others), unproven=("brow_double",))


@pytest.mark.parametrize("longest_s", [1.2, 3.0])
def test_mouthfuls_of_four_bouts_do_not_arm_a_rider_who_has_only_a_clench(longest_s):
    rng, script = np.random.default_rng(0), [("rest", 3)]
    for _ in range(20):
        for _ in range(4):
            script += [("chew", rng.uniform(0.4, longest_s)), ("rest", rng.uniform(0.7, 1.4))]
        script.append(("rest", 3))
    intents = decode(clench_alone(), list(play(script, Person(0, take=1))))
    tally = sit(intents, kept_armed=False)
    assert tally.armings == tally.calls == 0
    assert sit([replace(each, eating=False) for each in intents], kept_armed=False).armings


@pytest.mark.parametrize("clench_s", [0.7, 1.5])
def test_four_steady_clenches_still_do(clench_s):
    script = [("rest", 3), *[("jaw", clench_s), ("rest", 0.9)] * 4, ("rest", 3)]
    tally = sit(decode(clench_alone(), list(play(script, Person(0, take=1)))), kept_armed=False)
    assert (tally.armings, tally.calls) == (1, 0)
