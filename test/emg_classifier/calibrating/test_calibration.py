from dataclasses import replace

import numpy as np
import pytest

from emg_classifier.calibrating.calibration import calibrate_clips
from emg_classifier.calibrating.causes import find_cause
from emg_classifier.calibrating.conditioned_clips import make_clip
from emg_classifier.calibrating.marked_clips import Take
from emg_classifier.calibrating.montage import choose_scaling
from emg_classifier.calibrating.onsets import find_span
from emg_classifier.calibrating.refresh import refresh
from emg_classifier.profile import Profile, load_profile
from emg_common.errors import UserError
from emg_driver import synthetic
from emg_driver.blocks import Block
from wheelchair_hmi.gestures.decoder import Decoder

DEMO = load_profile("demo")


def clips(label, count, acted=None, rewire=lambda block: block):
    blocks = (synthetic.make_clip(acted or label, 3, n)[0] for n in range(count))
    return [make_clip(label, f"{label}/{n}", [rewire(b)]) for n, b in enumerate(blocks)]


def commands(profile, block):
    intents = Decoder(profile, block.rate_hz, block.channels).push(block)
    return [intent.command for intent in intents if intent.command]


def one_lead_and_two_useless(block):
    """The difference across the forehead, as the paper has it, beside a dead and a deaf lead."""
    across = block.samples[:, 1] - block.samples[:, 2]
    deaf = np.random.default_rng(int(abs(across[9]) * 100)).normal(0, 5, len(block))
    samples = np.column_stack([across, np.zeros(len(block)), deaf])
    return Block(block.rate_hz, ("across", "dead", "deaf"), 0, samples)


@pytest.fixture(scope="module")
def calibrated():
    rewire = one_lead_and_two_useless
    labels = ("rest", "blink", "brow", "left_wink", "right_wink")
    given = [clip for label in labels for clip in clips(label, 5, rewire=rewire)]
    return calibrate_clips(given + clips("jaw", 3, acted="rest", rewire=rewire))


def test_it_keeps_only_the_useful_channel_and_says_why(calibrated):
    profile, report = calibrated
    assert profile.channels == ("across",)
    assert report.unused_channels == {"dead": "is flat in 28 clips", "deaf": "adds little"}


def test_it_says_what_is_reliable_and_what_to_redo(calibrated):
    profile, report = calibrated
    reliable = {each.gesture: each.reliable for each in report.gestures}
    assert reliable == {"jaw": False, "brow": True, "left_wink": True, "right_wink": True}
    assert "jaw" not in profile.bindings
    assert report.redo["jaw/0"] == "no gesture stands out from rest"
    assert "jaw is left out: it is too weak" in str(report)


def test_a_stop_that_was_never_tried_is_not_counted_on(calibrated):
    profile, report = calibrated
    assert Profile.from_json(profile.to_json()).commands == ("SD", "TL", "TR")
    assert "will move only while a gesture is held: brow_double is not counted on" in str(report)
    assert "ST" in profile.adjusted(bindings={"left_wink": "ST"}).commands


@pytest.mark.parametrize(
    ("acted", "verdict", "latches"),
    [("brow_double", "reliable", True), ("rest", "not counted on", False)],
)
def test_the_chair_latches_only_on_a_stop_that_calibration_heard(acted, verdict, latches):
    given = clips("rest", 2) + clips("brow", 5) + clips("brow_double", 5, acted=acted)
    profile, report = calibrate_clips(given)
    assert ("ST" in profile.commands, report.latches) == (latches, latches)
    assert report.to_dict()["gestures"][-1]["verdict"] == verdict


def test_a_raise_that_was_left_out_gives_nothing_and_three_tries_give_no_verdict():
    profile, report = calibrate_clips(clips("rest", 2) + clips("brow_double", 3))
    later = synthetic.perform("rest:2,brow,rest:2,brow_double,rest:1", 3, take=1)
    assert commands(profile, later) == ["ST"]
    assert [report.verdict(each) for each in report.gestures] == ["too few tries"]


def test_bites_are_no_clenches_though_none_was_recorded_and_letting_go_is_prompt():
    profile, _ = calibrate_clips(clips("rest", 3) + clips("jaw", 5))
    assert not profile.chews
    eating = synthetic.perform("rest:2,bite:40", 3, take=1)
    assert commands(profile, eating) == []
    short = synthetic.perform("rest:2,jaw:0.6,rest:2", 3, take=1)
    held = [i.t_s for i in Decoder(profile, short.rate_hz, short.channels).push(short) if i.held]
    assert 2.6 < held[-1] < 2.85


def test_a_rider_who_calibrates_with_chewing_drives_by_it():
    profile, _ = calibrate_clips(clips("rest", 3) + clips("jaw", 4) + clips("jaw", 2, acted="chew"))
    block = synthetic.perform("rest:2,chew:5", 3, take=1)
    intents = Decoder(profile, block.rate_hz, block.channels).push(block)
    assert profile.chews
    assert all(each.held == "SU" for each in intents if each.t_s > 3)


def take(label, frames=150, level=4.0):
    return Take(label, 0, np.full((200, 1), np.exp(level)), np.zeros((200, 1)), 0, frames)


@pytest.mark.parametrize(
    ("takes", "faults", "rivals", "words"),
    [
        ([take("jaw")], ["AF7 is railed"], (), "AF7 is railed in its clips. Do it more gently"),
        ([], ["TP9 is flat"] * 3, (), "that electrode is off"),
        ([take("left_wink")], [], ("hard_blink",), "too like a blink"),
        ([take("jaw", frames=30)], [], (), "too brief"),
        ([take("brow", frames=30, level=1)], [], (), "too weak"),
    ],
)
def test_the_cause_of_a_poor_gesture_is_named(takes, faults, rivals, words):
    assert words in find_cause(takes, faults, rivals, quick=False)


def test_one_faulty_clip_in_many_is_not_given_as_the_cause():
    assert find_cause([take("jaw")] * 5, ["AF7 is flat"], (), quick=False) == ""


def test_one_channel_drives_on_a_later_sitting_and_two_raises_stop_with_no_clips(calibrated):
    script = "rest:2,left_wink,rest:2,right_wink,rest:2,blink,brow,rest:1,brow_double,rest:1"
    later = one_lead_and_two_useless(synthetic.perform(script, 3, take=1))
    assert commands(calibrated[0], later) == ["TL", "TR", "SD", "SD", "ST"]


@pytest.mark.parametrize("unit", [1e-3, 100])
def test_the_unit_of_the_samples_does_not_matter(unit):
    """The scaling is all that training and decoding know of the unit."""

    def seen(unit):
        def rewire(block):
            return replace(block, samples=block.samples * unit)

        labels = ("rest", "jaw", "left_wink")
        given = [clip for label in labels for clip in clips(label, 2, rewire=rewire)]
        scaling, _ = choose_scaling(given, synthetic.CHANNELS)
        return np.array([[*scaling.apply(clip.frames), clip.frames.quality] for clip in given])

    np.testing.assert_allclose(seen(unit), seen(1), rtol=1e-6, atol=1e-6)


@pytest.mark.parametrize("label", ["jaw", "chew", "left_wink", "right_wink"])
def test_the_onset_is_found_within_80_ms(label):
    for number in range(5):
        block, onset_s = synthetic.make_clip(label, number, number)
        power, eog = DEMO.features.apply(make_clip(label, "", [block]).frames)
        span = find_span(power, eog, np.full(4, 0.25))
        assert span.start / 100 == pytest.approx(onset_s, abs=0.08)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (lambda: clips("rest", 2), "no clips of a gesture, only of rest"),
        (lambda: clips("rest", 2) + clips("jaw", 3, acted="rest"), "no gesture was found"),
        (lambda: clips("jaw", 1), "no gesture was found in 2 clips"),
        (lambda: clips("jaw", 2, rewire=lambda b: replace(b, samples=0 * b.samples)), "is flat"),
        (
            lambda: clips("jaw", 2) + clips("rest", 1, rewire=lambda b: replace(b, rate_hz=250)),
            "rest/0 was recorded at 250 Hz",
        ),
        (
            lambda: clips("jaw", 2) + clips("rest", 1, rewire=one_lead_and_two_useless),
            "rest/0 is from another montage",
        ),
    ],
)
def test_clips_that_cannot_give_a_profile_are_refused(given, words):
    with pytest.raises(UserError, match=words):
        calibrate_clips(given())


@pytest.mark.parametrize("gain", [0.15, 8])
def test_ten_seconds_of_rest_mend_a_change_of_gain(gain):
    def today(script):
        block = synthetic.perform(script, 11, take=2)
        return replace(block, samples=gain * block.samples)

    drive = today("rest:2,jaw:1,rest:1,left_wink,rest:1,brow_double,rest:1")
    assert commands(DEMO, drive) != ["SU", "TL", "SD", "ST"]
    profile, changes = refresh(DEMO, make_clip("rest", "rest", [today("rest:10")]))
    assert commands(profile, drive) == ["SU", "TL", "SD", "ST"]
    assert list(changes.values()) == pytest.approx([gain] * 4, rel=0.4)


@pytest.mark.parametrize(("script", "words"), [("rest:2", "too short"), ("rest:5,jaw:5", "still")])
def test_a_refresh_needs_a_real_rest(script, words):
    with pytest.raises(UserError, match=words):
        refresh(DEMO, make_clip("rest", "rest", [synthetic.perform(script)]))
