"""A short seeded part of `bench/ride.py`."""

import numpy as np
import pytest

from emg_classifier.profile import load_profile
from testbed import spliced
from testbed.real_rides import SplicedFace, Tally, arming_tries, decode, latched, real_ride, sit
from wheelchair_base.course import find_course


@pytest.fixture(scope="module")
def profile(muse_profile):
    return load_profile(muse_profile)


@pytest.fixture(scope="module")
def backgrounds(data):
    return [spliced.read(path) for path in sorted(data.glob("muse-everyday/*.gz"))]


@pytest.fixture(scope="module")
def clips(data):
    return spliced.gesture_clips(data / "muse/test")


@pytest.fixture(scope="module")
def face(profile, backgrounds, clips):
    gestures = {label: list(map(spliced.from_onset, each)) for label, each in clips.items()}

    def make(person, **link):
        signal = spliced.SplicedSignal(backgrounds[person], gestures, np.random.default_rng(person))
        return SplicedFace(profile, signal, loss=0.02, seed=person, **link)

    return make


def test_everyday_life_seldom_halts_an_armed_chair_and_moves_it_little(profile, backgrounds):
    momentary, latching = Tally(), Tally()
    for background in backgrounds:
        intents = decode(profile, [background])
        sit(intents, True, momentary)
        sit(map(latched, intents), True, latching)
    hours = momentary.seconds / 3600
    assert momentary.armed_s > 2 * 3600
    assert len(momentary.disarms) <= hours
    assert 0 < momentary.pauses <= 15 * hours
    metres, degrees = np.transpose([[0, 0], *momentary.motions])
    assert metres.max() <= 1
    assert metres.sum() <= hours
    assert degrees.max() <= 100
    assert max((metres for metres, _ in latching.motions), default=0) <= 1.5


def test_most_people_arm_at_the_first_try(face):
    tries = [arming_tries(face(person), person) for person in range(12)]
    assert tries.count(1) >= 9


@pytest.mark.parametrize("how", spliced.LOSSES)
def test_gestures_are_heard_and_held_with_packets_lost(profile, clips, how):
    rng, heard, cut_short = np.random.default_rng(0), 0, 0
    for label, group in clips.items():
        for clip in group:
            intents = decode(profile, spliced.lose_packets(clip, 0.02, how, rng))
            heard += [each.command for each in intents if each.command] == [profile.bindings[label]]
            cut_short += decode(profile, [clip])[-1].held != intents[-1].held
    assert heard >= 57
    assert cut_short <= 2


@pytest.mark.parametrize("latching", [False, True])
def test_a_beginner_crosses_the_hall(face, latching):
    ride = real_ride(find_course("hall"), face(1, latching=latching), seed=1)
    assert ride.finished
    assert (ride.collisions, ride.tally.disarms) == (0, [])
