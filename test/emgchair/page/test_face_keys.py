"""Taps of the keys, through the synthetic person and the decoder, in sample time."""

import pytest

from emg_classifier.profile import load_profile
from emg_driver.synthetic import Person
from emgchair.page.face_keys import FaceKeys
from wheelchair_hmi.gestures.decoder import Decoder

_KEYS = {"w": "jaw", "s": "brow", "x": "brow_double", "a": "left_wink", "d": "right_wink"}


def heard(taps, pace_s, stop_s=None):
    person = Person(0)
    keys = FaceKeys(person.act)
    decoder, commands = Decoder(load_profile("demo"), person.rate_hz, person.channels), []
    for step in range(-50, 350):
        now_s = step / 50
        number, within_s = divmod(now_s, pace_s)
        down = 0 <= number < len(taps) and within_s < 0.07
        keys.hold(_KEYS[taps[int(number)]] if down else "rest", now_s)
        if now_s == stop_s:
            keys.forget(now_s)
        commands += [each.command for each in decoder.push(person.read(10)) if each.command]
    return " ".join(commands)


@pytest.mark.parametrize("pace_s", [0.3, 0.6, 1.0, 1.5])
def test_taps_at_any_natural_pace_are_each_heard(pace_s):
    assert heard("ada", pace_s) == "TL TR TL"
    assert heard("www", pace_s) == "SU SU SU"
    assert heard("xx", pace_s).count("ST") == 2


def test_no_waiting_tap_delays_a_stop_or_outlives_one():
    assert heard("wwwx", 0.3).split()[:2] in (["SU", "SD"], ["SU", "ST"])
    assert heard("ada", 0.2, stop_s=0.6) == "TL"
