"""The four stages together, on synthetic people whom the demo profile has not met."""

import subprocess
import sys
from dataclasses import replace
from itertools import cycle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from emg_classifier.profile import load_profile
from emg_common.errors import UserError
from emg_driver.blocks import Block
from emg_driver.synthetic import EVERYDAY_LABELS, perform
from testbed.spliced import LOSSES, lose
from wheelchair_hmi.gestures.decoder import Decoder

DEMO = load_profile("demo")
ALL_FIVE = (
    "rest:1.5,jaw:1,rest:1,left_wink:1,rest:0.6,right_wink:1,rest:1,brow,rest:0.5,brow_double"
)
ITS_COMMANDS = ["SU", "TL", "TR", "SD", "SD", "ST"]
SEEDS = range(4)


def decode(*blocks, profile=DEMO):
    decoder = Decoder(profile, blocks[0].rate_hz, blocks[0].channels)
    return [intent for block in blocks for intent in decoder.push(block)]


def commands(intents):
    return [intent.command for intent in intents if intent.command]


def held_until_s(intents):
    return max(intent.t_s for intent in intents if intent.held)


def changed(block, start_s, end_s, value, channel=1):
    samples = block.samples.copy()
    samples[int(start_s * block.rate_hz) : int(end_s * block.rate_hz), channel] = value
    return replace(block, samples=samples)


@pytest.mark.parametrize("seed", SEEDS)
def test_all_five_gestures_are_heard_with_an_intent_at_every_step(seed):
    intents = decode(perform(ALL_FIVE, seed))
    assert commands(intents) == ITS_COMMANDS
    assert [intent.t_s for intent in intents] == pytest.approx(0.04 * np.arange(1, 266))


@settings(max_examples=12)
@given(st.integers(0, 99), st.lists(st.integers(1, 700), min_size=1, max_size=6))
def test_any_block_sizes_give_the_same_intents(seed, sizes):
    whole = changed(changed(perform(ALL_FIVE, seed), 7.2, 7.4, np.nan), 2.2, 2.3, np.nan)
    blocks, start = [], 0
    for size in cycle([*sizes, 40]):
        if start >= len(whole):
            break
        blocks.append(whole.cut(start, start + size))
        start += size
    expected, found = decode(whole), decode(*blocks)
    assert len(commands(expected)) >= 4
    assert [replace(i, meters=()) for i in found] == [replace(i, meters=()) for i in expected]
    np.testing.assert_allclose([i.meters for i in found], [i.meters for i in expected], atol=1e-9)


@pytest.mark.parametrize("label", EVERYDAY_LABELS)
def test_everyday_movement_gives_no_motion(label):
    for seed in SEEDS:
        given_commands = commands(decode(perform(f"rest:2,{label}:3," * 3 + "rest:1", seed)))
        assert not {"SU", "TL", "TR"} & set(given_commands)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(
    ("label", "command", "release_s"),
    [("left_wink", "TL", 0.3), ("jaw", "SU", 0.3), ("chew", "SU", 0.65)],
)
def test_a_long_hold_is_one_unbroken_command_that_ends_promptly(label, command, release_s, seed):
    intents = decode(perform(f"rest:2,{label}:15,rest:2", seed))
    assert commands(intents) == [command]
    assert all(intent.held == command for intent in intents if 3.2 <= intent.t_s <= 16.7)
    assert held_until_s(intents) <= 17 + release_s


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("label", ["jaw", "chew", "right_wink", "talk"])
@pytest.mark.parametrize("at_s", [2.2, 4])
def test_a_double_raise_stops_through_anything_else(label, seed, at_s):
    beneath = perform(f"rest:2,{label}:6", seed)
    raises = perform(f"rest:{at_s},brow_double:{8 - at_s}", seed, 1)
    intents = decode(replace(beneath, samples=beneath.samples + raises.samples))
    assert commands(intents)[-1] == "ST"
    assert not any(intent.held for intent in intents if intent.t_s > at_s + 1.1)


@pytest.mark.parametrize("take", [1, 3, 5, 10, 13])
@pytest.mark.parametrize("clenched_s", [0.1, 0.15, 0.2, 0.25, 0.3])
def test_a_stop_that_cuts_a_clench_short_is_heard(clenched_s, take):
    intents = decode(perform(f"rest:4,jaw:{clenched_s},brow_double,rest:1", 0, take))
    assert commands(intents)[-1] == "ST"


@pytest.mark.parametrize("take", [1, 2, 4, 5])
@pytest.mark.parametrize("after_s", [-0.3, -0.25, -0.2, 0.3, 0.6])
def test_a_clench_that_begins_by_a_raise_hides_no_stop_and_makes_none(after_s, take):
    def heard(raises):
        clench, rest = perform("rest:2.5,jaw:2.5", 0, take), perform("rest:5", 0, take)
        brows = perform(f"rest:{2.5 + after_s},{raises}:{2.5 - after_s}", 0, take)
        both = clench.samples + brows.samples - rest.samples
        return commands(decode(replace(clench, samples=both)))

    assert heard("brow_double")[-1] == "ST"
    assert "ST" not in heard("brow")


@pytest.mark.parametrize("hertz", [50, 60])
def test_hum_and_drift_need_no_new_calibration(hertz):
    block = perform(ALL_FIVE, 5)
    t_s = np.arange(len(block))[:, None] / block.rate_hz
    intents = decode(
        replace(block, samples=block.samples + 300 * np.sin(2 * np.pi * hertz * t_s) + 40 * t_s)
    )
    assert commands(intents) == ITS_COMMANDS
    assert (intents[-1].signal, intents[-1].problem) == ("good", "left_ear picks up mains hum")


@pytest.mark.parametrize(("gain", "noise_uv"), [(0.65, 0), (1.5, 0), (1, 7)])
def test_fatigue_and_a_noisier_room_need_no_new_calibration(gain, noise_uv):
    block = perform(ALL_FIVE, 6)
    noise = np.random.default_rng(0).normal(0, noise_uv, block.samples.shape)
    assert commands(decode(replace(block, samples=gain * block.samples + noise))) == ITS_COMMANDS


@pytest.mark.parametrize("value", [0, 1000, -187_500, np.nan, np.inf])
@pytest.mark.parametrize("channel", [1, slice(None)])
@pytest.mark.parametrize("seconds", [0.3, 3])
def test_a_lost_electrode_is_reported_and_its_edges_are_no_gestures(value, channel, seconds):
    block = changed(perform("rest:12,left_wink:1,rest:1", 7), 2, 2 + seconds, value, channel)
    intents = decode(block)
    lost = [intent for intent in intents if intent.signal == "lost"]
    assert 2 < lost[0].t_s <= (2.15 if np.isfinite(value) else 2.2)
    everywhere = DEMO.channels if np.isfinite(value) else "the headband's link"
    assert lost[0].problem.startswith("left_forehead" if channel == 1 else everywhere)
    assert commands(intents) == ["TL"]


@pytest.mark.parametrize("channel", range(4))
@pytest.mark.parametrize("fault", [np.nan, 1000, np.random.default_rng(0).normal(0, 1500, 2750)])
def test_a_stop_is_heard_with_any_one_electrode_useless(channel, fault):
    block = changed(perform("rest:4,brow_double,rest:1", 8), 1, 7, fault, channel)
    assert commands(decode(block)) in (["ST"], ["SD", "ST"])


def test_an_electrode_with_only_the_converters_noise_is_lost():
    hiss = np.random.default_rng(0).normal(0, 0.02, 1000)
    intents = decode(changed(perform("rest:4", 7), 2, 4, hiss))
    assert 2 < next(intent.t_s for intent in intents if intent.signal == "lost") <= 2.45
    assert intents[-1].problem == "left_forehead is flat"


def test_a_loose_electrode_and_a_knock_on_the_band_are_doubtful():
    block = perform("rest:8", 9)
    noisy = changed(block, 2, 8, np.random.default_rng(0).normal(0, 1500, 3000))
    knocked = changed(
        block, 2, 8, block.samples[1000:, 1] + 1000 * np.arange(3000).clip(0, 60) / 10
    )
    for signal, words in ((noisy, "has poor contact"), (knocked, "the band may have moved")):
        intents = decode(signal)
        assert not commands(intents)
        assert any(i.signal == "doubtful" and words in i.problem for i in intents)


@pytest.mark.parametrize("first_index", [0, 1510, 50_000])
def test_a_gap_or_a_loop_is_no_gesture(first_index):
    first, second = perform("rest:3", 1), perform("rest:3,jaw:1,rest:1", 2)
    second = replace(second, first_index=first_index, samples=second.samples + 900)
    assert commands(decode(first, second)) == ["SU"]


@pytest.mark.parametrize("lost_at_s", [2.1, 2.32, 2.55])
def test_a_lost_packet_does_not_cost_a_stop(lost_at_s):
    block = perform("rest:2,brow_double,rest:1", 1)
    at = int(lost_at_s * block.rate_hz)
    assert "ST" in commands(decode(block.cut(0, at), block.cut(at + 12, len(block))))


def test_a_signal_that_starts_inside_a_clench_does_not_move_the_chair():
    assert commands(decode(perform("jaw:4,rest:2", 3))) == []


def test_a_raise_in_the_first_moments_is_heard():
    assert commands(decode(perform("brow", 3))) == ["SD"]


def test_other_channels_order_case_and_a_slightly_different_rate_do_not_matter():
    block = perform(ALL_FIVE, 4)
    samples = np.column_stack([np.full(len(block), np.nan), block.samples[:, ::-1]])
    channels = ("spare", *(name.upper() for name in block.channels[::-1]))
    intents = decode(Block(503.7, channels, 0, samples))
    assert commands(intents) == ITS_COMMANDS
    assert all(intent.signal != "lost" for intent in intents)


@pytest.mark.parametrize(
    ("rate_hz", "channels", "words"),
    [(500, ("AF7", "AF8"), "needs left_ear"), (128, DEMO.channels, "made at 500 Hz")],
)
def test_another_montage_is_refused(rate_hz, channels, words):
    with pytest.raises(UserError, match=f"another montage.*{words}"):
        Decoder(DEMO, rate_hz, channels)


def test_sensitivity_moves_the_point_at_which_a_weak_gesture_is_heard():
    block = perform("rest:2,jaw:1,rest:1", 0)

    def heard(sensitivity):
        profile = DEMO.adjusted(sensitivity={"jaw": sensitivity})
        weaker = (replace(block, samples=g * block.samples) for g in np.geomspace(0.15, 0.7, 12))
        return sum(commands(decode(each, profile=profile)) == ["SU"] for each in weaker)

    assert heard(0.25) < heard(1) < heard(4)


def without(block, starts_s, seconds, how):
    lost = np.zeros(len(block), dtype=bool)
    for start_s in starts_s:
        lost[round(start_s * block.rate_hz) :][: round(seconds * block.rate_hz)] = True
    return lose(block, lost, how)


@pytest.mark.parametrize("how", LOSSES)
@pytest.mark.parametrize(("seconds", "every_s"), [(0.002, 0.2), (0.048, 0.7), (0.144, 1.7)])
@pytest.mark.parametrize(("label", "command"), [("left_wink", "TL"), ("jaw", "SU")])
def test_a_hold_goes_on_across_short_gaps(label, command, seconds, every_s, how):
    block = perform(f"rest:2,{label}:6", 2)
    intents = decode(*without(block, np.arange(0.5, 7.5, every_s), seconds, how))
    assert commands(intents) == [command]
    assert all((i.held, i.signal) == (command, "good") for i in intents if i.t_s > 3)


@pytest.mark.parametrize("how", ["marked", "nan"])
def test_gaps_in_strong_hum_are_no_gestures(how):
    block = perform("rest:20", 3)
    hum = 400 * np.sin(2 * np.pi * 50.02 * np.arange(len(block))[:, None] / block.rate_hz)
    block = replace(block, samples=block.samples + hum)
    intents = decode(*without(block, np.arange(1, 19, 1.013), 0.094, how))
    assert all(each.neutral and each.signal == "good" for each in intents[25:])


@pytest.mark.parametrize("how", ["marked", "nan"])
def test_a_stop_is_heard_wherever_a_packet_is_lost(how):
    block = perform("rest:2,brow_double,rest:1", 1)
    for start_s in np.arange(1.9, 3, 0.04):
        assert commands(decode(*without(block, [start_s], 0.048, how)))[-1] == "ST"


@pytest.mark.parametrize("how", ["marked", "nan"])
def test_a_link_that_loses_too_much_is_not_bridged_and_is_named(how):
    intents = decode(*without(perform("rest:6", 1), np.arange(1, 6, 0.3), 0.1, how))
    assert not any(each.signal == "good" for each in intents if each.t_s > 3)
    assert {(i.problem, i.link_lost) for i in intents if i.signal == "lost"} == {
        ("the headband's link is losing samples", True)
    }


@pytest.mark.parametrize(("noise_uv", "channel"), [(60, 1), (30, slice(None))])
@pytest.mark.parametrize("label", ["jaw", "left_wink"])
def test_noise_that_takes_over_from_a_gesture_ends_its_hold(label, noise_uv, channel):
    block = perform(f"rest:3,{label}:1.2,rest:8", 1)
    noisy = block.samples[1900:, channel]
    noisy += np.random.default_rng(0).normal(0, noise_uv, noisy.shape)
    intents = decode(block)
    assert len(commands(intents)) == 1
    assert held_until_s(intents) < 5.7
    assert intents[-1].neutral


def test_no_gesture_waits_for_an_import():
    code = f"""
import sys
from emg_classifier.profile import load_profile
from emg_driver.synthetic import perform
from wheelchair_hmi.gestures.decoder import Decoder
block = perform({ALL_FIVE!r}, 0)
decoder = Decoder(load_profile("demo"), block.rate_hz, block.channels)
decoder.push(block.cut(0, 100))
before = set(sys.modules)
last = [i.command for i in decoder.push(block.cut(100, len(block))) if i.command][-1]
print(last, *set(sys.modules) - before)
"""
    assert subprocess.check_output([sys.executable, "-P", "-c", code], text=True) == "ST\n"
