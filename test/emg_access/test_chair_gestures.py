"""The winks that open the menu must not work the desktop."""

import pytest

from emg_access.calibration import calibrate
from emg_access.chair_gestures import ChairGestures
from emg_access.clips import read_clips
from emg_access.listener import Listener
from emg_classifier.profile import load_profile
from emg_driver.recordings import ReadOptions
from testbed import spliced
from wheelchair_hmi.gestures.decoder import Decoder


@pytest.fixture(scope="module")
def chair(muse_profile):
    return load_profile(muse_profile)


@pytest.fixture(scope="module")
def decoded(data, chair):
    """Each label's clips, as their packets with what the chair made of each."""

    def decode(clip):
        decoder = Decoder(chair, clip.rate_hz, clip.channels)
        packets = (clip.cut(at, at + spliced.PACKET) for at in range(0, len(clip), spliced.PACKET))
        return [(packet, decoder.push(packet)) for packet in packets]

    found = spliced.gesture_clips(data / "muse/test")
    return {label: list(map(decode, clips)) for label, clips in found.items()}


@pytest.fixture(scope="module")
def taught(data):
    return read_clips(data / "muse/calibrate", ReadOptions())


def presses(access, clip, bindings):
    """Return when the switch pressed the desktop, and when the chair heard a gesture."""
    first, _ = clip[0]
    listener = Listener(access, first.rate_hz, first.channels)
    theirs, times_s, heard_s = ChairGestures(access), [], []
    theirs.bind(bindings)
    for packet, intents in clip:
        for reading in listener.push(packet):
            times_s += [reading.t_s for each in theirs.sift(reading) if each.command]
        for intent in intents:
            heard_s += [intent.t_s] * bool(intent.command)
            if theirs.hear(intent):
                listener.await_rest()
    return times_s, heard_s


@pytest.mark.parametrize("method", ["switch", "click"])
def test_real_winks_press_nothing_and_real_clenches_still_do(chair, decoded, taught, method):
    access, _ = calibrate(method, taught)
    before, after = (
        {
            label: [presses(access, clip, bindings) for clip in clips]
            for label, clips in decoded.items()
        }
        for bindings in ({}, chair.bindings)
    )
    # One clip has a twitch of its own, long before its wink.
    clicked = [
        sum(
            any(abs(pressed_s - at_s) < 1 for pressed_s in times_s for at_s in heard_s)
            for times_s, heard_s in each["left_wink"] + each["right_wink"]
        )
        for each in (before, after)
    ]
    delays_s = [new[0][0] - old[0][0] for old, new in zip(before["jaw"], after["jaw"], strict=True)]
    assert clicked[0] > 30
    assert clicked[1] == 0
    assert max(delays_s) < 0.5
