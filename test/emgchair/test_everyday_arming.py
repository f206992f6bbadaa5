"""33 real people, busy with something else, must never arm the chair."""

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
                assert not state.armed, f"{path.name} at {intent.t_s} s"
                steps, ready = steps + 1, ready + (not state.not_ready)
    assert steps * 0.04 > 2 * 3600
    assert ready > steps / 2  # it was listening, not deaf


def test_nor_does_it_arm_a_chair_that_has_one_switch(data):
    profile, _ = calibrate("switch", read_clips(data / "muse/calibrate", ReadOptions()))
    found = unasked(profile, sorted((data / "muse-everyday").iterdir()))
    assert found["hours"] > 2
    assert found["presses"] > 100  # it was listening, not deaf
    assert found["armings"] == 0


@pytest.mark.parametrize(
    "gestures", [("jaw", "left_wink", "right_wink"), ("jaw", "brow", "brow_double"), GESTURES]
)
def test_nor_do_synthetic_eating_and_talking(gestures):
    demo = load_profile("demo")
    profile = demo.adjusted(
        bindings={g: "none" for g in GESTURES if g not in (*gestures, "brow_double")}
    )
    for seed in range(3):
        rng = np.random.default_rng(seed)
        labels = ["chew", "chew", "talk", "talk", "rest", "blink", "smile", "look_around"]
        script = [(rng.choice(labels), rng.uniform(0.7, 6)) for _ in range(100)]
        intents = decode(profile, list(play(script, Person(seed, take=1))))
        assert sum(each.command == "SU" for each in intents) > 10  # it was listening, not deaf
        assert sit(intents, kept_armed=False).armings == 0
