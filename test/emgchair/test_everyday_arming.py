"""33 real people, busy with something else, must never arm the chair."""

from emg_access.calibration import calibrate
from emg_access.clips import read_clips
from emg_classifier.profile import load_profile
from emg_driver.recordings import ReadOptions, open_recording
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
