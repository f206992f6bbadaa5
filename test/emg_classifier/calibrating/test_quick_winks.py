"""A synthetic person whose winks last a quarter of a second."""

from dataclasses import replace

import numpy as np
import pytest

from emg_classifier.calibrating.calibration import calibrate_clips
from emg_classifier.calibrating.conditioned_clips import make_clip
from emg_classifier.profile import Profile
from emg_driver.synthetic import perform
from testbed.real_rides import decode, sit

SCRIPTS = {
    "left_wink": "left_wink:0.25",
    "right_wink": "right_wink:0.25",
    "jaw": "jaw:1.2",
    "blink": "blink,blink",
    "look_around": "look_around:3",
}


def calibrated(labels):
    return calibrate_clips(
        [
            make_clip(label, label, [perform(f"rest:1.5,{SCRIPTS[label]},rest:1.5", 3, take)])
            for label in labels
            for take in range(2, 8)
        ]
    )


@pytest.fixture(scope="module")
def profile():
    return Profile.from_json(calibrated(SCRIPTS)[0].to_json())


def heard(profile, script, take=1):
    return decode(profile, [perform(script, 3, take)])


def test_nine_winks_in_ten_are_heard_in_other_sittings(profile):
    script = "rest:2,left_wink:0.25,rest:2,right_wink:0.25,rest:2"
    given = [
        [i.command for i in heard(profile, script, t) if i.command] for t in (1, *range(8, 17))
    ]
    assert all(each in (["TL", "TR"], ["TL"], ["TR"]) for each in given)
    assert sum(map(len, given)) >= 18


def test_each_wink_turns_by_one_step_beside_a_held_clench(profile):
    script = "rest:2,left_wink:0.25,rest:2,right_wink:0.25,rest:2,jaw:1,rest:2"
    intents = heard(profile, script, take=8)
    assert [each.command for each in intents if each.command] == ["TL", "TR", "SU"]
    left, right, _ = sit(intents, kept_armed=True).motions
    assert 10 < left[1] < 20
    assert right == pytest.approx(left, abs=1)


def test_they_arm_the_chair(profile):
    winks = ",rest:0.8,".join(f"{eye}_wink:0.25" for eye in ("left", "right", "left"))
    assert sit(heard(profile, f"rest:3,{winks},rest:4"), kept_armed=False).armings == 1


def test_blinks_and_looks_give_nothing(profile):
    assert not any(each.command for each in heard(profile, "rest:2" + ",blink,look_around:4" * 20))


def test_any_block_size_gives_the_same_intents(profile):
    whole = perform("rest:2,left_wink:0.25,rest:1,right_wink:0.25,rest:1", 3, take=1)
    found = decode(profile, [whole.cut(at, at + 17) for at in range(0, len(whole), 17)])
    expected = decode(profile, [whole])
    assert [replace(i, meters=()) for i in found] == [replace(i, meters=()) for i in expected]
    np.testing.assert_allclose([i.meters for i in found], [i.meters for i in expected], atol=1e-9)


def test_a_rider_with_winks_alone_is_told_to_record_blinks():
    profile, report = calibrated(["left_wink", "right_wink"])
    assert profile.commands == ("TL", "TR")
    assert "Record blinks too" in str(report)
