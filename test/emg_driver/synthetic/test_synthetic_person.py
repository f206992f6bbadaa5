"""The synthetic person's samples have the properties that recognition relies on."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal

from emg_common.errors import UserError
from emg_driver.synthetic import LABELS, Person, make_clip, parse_script, perform, write_clip_folder

RATE = 500
LEFT_EAR, LEFT, RIGHT, RIGHT_EAR = range(4)


def band(block, cutoff_hz, kind):
    sos = signal.butter(4, cutoff_hz, kind, fs=block.rate_hz, output="sos")
    return signal.sosfiltfilt(sos, block.samples, axis=0)


def emg_rms(block, start_s, end_s):
    return band(block, 70, "high")[round(start_s * RATE) : round(end_s * RATE)].std(axis=0)


def bursts(block, channel):
    """Return the lengths in seconds of the stretches of strong EMG."""
    power = np.convolve(band(block, 70, "high")[:, channel] ** 2, np.ones(25) / 25, "same")
    edges = np.flatnonzero(np.diff(power > 12**2))
    return [length for length in (edges[1::2] - edges[::2]) / RATE if length > 0.05]


@settings(max_examples=40, derandomize=True, deadline=None)
@given(
    st.lists(
        st.tuples(
            st.sampled_from(LABELS), st.none() | st.floats(0.05, 2), st.integers(0, 3 * RATE)
        ),
        min_size=1,
        max_size=5,
    ),
    st.integers(7, 400),
)
def test_samples_do_not_depend_on_the_block_size(acts, size):
    whole, pieces = Person(3), Person(3)
    for label, seconds, count in acts:
        whole.act(label, seconds)
        pieces.act(label, seconds)
        expected = whole.read(count)
        for start in range(0, count, size):
            block = pieces.read(min(size, count - start))
            assert block.first_index == expected.first_index + start
            np.testing.assert_array_equal(block.samples, expected.samples[start : start + size])


def test_a_seed_repeats_and_other_seeds_and_takes_differ():
    first = perform("jaw:1", seed=1).samples
    np.testing.assert_array_equal(first, perform("jaw:1", seed=1).samples)
    assert not np.allclose(first, perform("jaw:1", seed=2).samples, atol=20)
    assert not np.allclose(first, perform("jaw:1", seed=1, take=1).samples, atol=20)


def test_people_differ_in_strength_and_mains():
    strengths = [emg_rms(perform("jaw:2", seed), 0.5, 2)[LEFT_EAR] for seed in range(12)]
    assert 1.3 < max(strengths) / min(strengths) < 3.5
    mains = set()
    for seed in range(12):
        hz, power = signal.welch(perform("rest:4", seed).samples[:, LEFT_EAR], RATE, nperseg=RATE)
        mains.add(hz[30 + power[30:].argmax()])
    assert mains == {50, 60}


@pytest.mark.parametrize("seed", range(4))
def test_a_clench_is_loudest_behind_the_ears_and_ends(seed):
    block = perform("rest:2,jaw:2,rest:2", seed)
    before, during, after = (emg_rms(block, t + 0.2, t + 1.8) for t in (0, 2, 4))
    assert (during > 4 * before).all()
    assert during[[LEFT_EAR, RIGHT_EAR]].min() > 1.4 * during[[LEFT, RIGHT]].max()
    np.testing.assert_allclose(after, before, rtol=0.3)


@pytest.mark.parametrize(
    ("label", "near", "far"), [("left_wink", LEFT, RIGHT), ("right_wink", RIGHT, LEFT)]
)
def test_a_wink_deflects_its_own_side_and_swings_back_on_opening(label, near, far):
    block = perform(f"rest:1,{label}:2,rest:1", seed=2)
    slow = band(block, 10, "low")
    closing, opening = (slow[round((t + 0.12) * RATE)] - slow[t * RATE] for t in (1, 3))
    assert closing[near] > max(200, 2 * abs(closing[far]))
    assert opening[near] < -200
    assert emg_rms(block, 1.5, 3)[near] > 4 * emg_rms(block, 0.1, 0.9)[near]


@pytest.mark.parametrize(
    ("step", "channel", "count", "shortest_s", "longest_s"),
    [
        ("brow:4", LEFT, 1, 0.15, 0.36),
        ("brow_double", LEFT, 2, 0.15, 0.36),
        ("frown:2", LEFT, 1, 1.9, 2.2),
        ("jaw:0.1,rest:0.15,jaw:0.1", LEFT_EAR, 2, 0.07, 0.18),
        ("chew:2", LEFT_EAR, 4, 0.1, 0.55),
        ("blink,look_around:5,gaze_left,gaze_right", LEFT, 0, 0, 0),
    ],
)
def test_bursts(step, channel, count, shortest_s, longest_s):
    lengths = bursts(perform(f"rest:1,{step},rest:1", seed=5), channel)
    assert len(lengths) == count
    assert all(shortest_s < length < longest_s for length in lengths)


def test_a_resting_person_blinks():
    ear = band(perform("rest:120", seed=1), [0.5, 10], "band")[:, LEFT_EAR]
    blinks, _ = signal.find_peaks(-ear, height=50, distance=RATE // 3)
    assert 12 <= len(blinks) <= 60


def test_a_hold_lasts_until_the_next_act():
    person = Person(0)
    person.act("jaw")
    assert emg_rms(person.read(30 * RATE), 29, 30)[LEFT_EAR] > 20
    person.act("rest")
    assert emg_rms(person.read(RATE), 0.2, 0.9)[LEFT_EAR] < 8


@pytest.mark.parametrize("rate_hz", [128, 256, 2000, 10_000])
def test_any_rate_gives_the_same_strength(rate_hz):
    block = perform("jaw:3", rate_hz=rate_hz)
    assert len(block) == 3 * rate_hz
    assert 30 < band(block, 15, "high")[rate_hz:, LEFT_EAR].std() < 110


def test_rounding_does_not_add_up_over_steps():
    assert len(perform(",".join(["rest:0.011"] * 100))) == 550


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        (" , ", "empty"),
        ("rest:1,wink:2", "unknown label 'wink'"),
        *(
            (f"jaw:{text}", "number of seconds")
            for text in ("", "x", "0", "-1", "nan", "inf", "1:2")
        ),
        ("rest:1e9", "24 hours"),
    ],
)
def test_a_bad_script_names_its_fault(script, cause):
    with pytest.raises(UserError, match=cause):
        parse_script(script)


@pytest.mark.parametrize("options", [{"seed": -1}, {"rate_hz": 50}, {"rate_hz": float("nan")}])
def test_a_bad_person_is_refused(options):
    with pytest.raises(UserError):
        Person(**options)


def test_a_clip_starts_its_movement_at_the_stated_onset():
    clip, onset_s = make_clip("jaw", seed=4, number=2)
    assert len(clip) == 5 * RATE
    assert emg_rms(clip, onset_s - 0.3, onset_s - 0.02)[LEFT_EAR] < 8
    assert emg_rms(clip, onset_s + 0.04, onset_s + 0.3)[LEFT_EAR] > 20


def test_people_share_a_clip_folder(tmp_path):
    for seed in (1, 2):
        write_clip_folder(tmp_path, seed, 2, labels=["rest", "jaw"])
    assert len({path.read_text() for path in tmp_path.glob("*/*.csv")}) == 8
    assert {path.name for path in tmp_path.iterdir()} == {"rest", "jaw"}
