"""Taps of the keys, through the synthetic person and the decoder, in sample time."""

import math
from itertools import groupby

import pytest

from emg_classifier.profile import load_profile
from emg_driver.synthetic import Person
from emg_features.evidence import STEP_S
from emgchair.page.face_keys import FaceKeys
from testbed.supervisor_rig import armed
from testbed.unblinking import no_blinks
from wheelchair_hmi.gestures.decoder import Decoder
from wheelchair_hmi.intent import GESTURES

_KEYS = {"w": "jaw", "s": "brow", "x": "brow_double", "a": "left_wink", "d": "right_wink"}


def intents(person, taps, pace_s, stop_s=None, length_s=7):
    keys = FaceKeys(person.act)
    decoder = Decoder(load_profile("demo"), person.rate_hz, person.channels)
    for step in range(-50, 50 * length_s):
        now_s = step / 50
        number, within_s = divmod(now_s, pace_s)
        down = 0 <= number < len(taps) and within_s < 0.07
        keys.hold(_KEYS[taps[int(number)]] if down else "rest", now_s)
        if now_s == stop_s:
            keys.forget(now_s)
        yield from decoder.push(person.read(10))


def heard(*tapping, **more):
    return " ".join(each.command for each in intents(Person(0), *tapping, **more) if each.command)


def states(taps, pace_s, length_s=7):
    """What an armed chair makes of the taps."""
    with no_blinks():
        person, rig = Person(0), armed()
    for each in intents(person, taps, pace_s, length_s=length_s):
        rig.step(command=each.command, held=each.held, neutral=each.neutral)
        yield rig.state


@pytest.mark.parametrize("pace_s", [0.3, 0.6, 1.0, 1.5])
def test_taps_at_any_natural_pace_are_each_heard(pace_s):
    assert heard("ada", pace_s) == "TL TR TL"
    assert heard("www", pace_s) == "SU SU SU"
    assert heard("xx", pace_s).count("ST") == 2


def test_no_waiting_tap_delays_a_stop_or_outlives_one():
    assert heard("wwwx", 0.3).split()[:2] in (["SU", "SD"], ["SU", "ST"])
    assert heard("ada", 0.2, stop_s=0.6) == "TL"


def test_a_tap_turns_the_chair_by_a_few_degrees():
    turning = groupby(states("aaaa", 2.0, 8), key=lambda state: state.angular_radps > 0)
    turns_rad = [sum(STEP_S * s.angular_radps for s in turn) for turns, turn in turning if turns]
    assert len(turns_rad) == 4
    assert math.radians(0.5) < min(turns_rad) < math.radians(9)
    assert max(turns_rad) < math.radians(15)


def test_taps_choose_reverse_and_disarm():
    assert list(states("ss", 3.0))[-1].reverse
    last = list(states("xx", 1.0))[-1]
    assert (last.armed, last.reason) == (False, "rider")


def test_each_tap_of_the_brows_takes_its_meter_past_the_notch():
    for key, command in (("s", "SD"), ("x", "ST")):
        with no_blinks():
            every = list(intents(Person(0), key * 4, 1.8, length_s=8))
        fired = [each.meters[GESTURES.index(_KEYS[key])] >= 1 for each in every]
        assert [each.command for each in every].count(command) == 4
        assert sum(fires for fires, _ in groupby(fired)) >= 4
