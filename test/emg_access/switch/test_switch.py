from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from emg_access.listener import Listener, listen_to
from emg_access.switch.acceptance import make_sequences, run_test
from emg_access.switch.contact import Gate, excess
from emg_access.switch.training import noise_model
from testbed.access_kit import RATE_HZ, act, commands, profile_for
from testbed.spliced import lose


def test_the_papers_figures():
    rest, *events = np.array([[201, 97, 175, 325], [237, 246, 510, 1005], [315, 253, 530, 838.0]])
    assert excess(np.array(events), rest).tolist() == [1200, 1138]
    click = noise_model(np.array([-0.0172]), np.array([0.1524]))
    assert click.level(np.array([0.7448])) == pytest.approx(1)


def test_the_acceptance_test_can_pass_and_can_fail():
    sequences = make_sequences()
    sequences = {name: sequences[name].cut(0, 64_000) for name in ("noise", "least_brow")}
    sequences["least_clench"] = sequences["noise"]
    assert [result.passed for result in run_test(sequences)] == [True, True, False]


@pytest.mark.parametrize("method", ["switch", "click"])
def test_one_contraction_is_one_prompt_press(method):
    script = "rest:1,blink,gaze_left:1,rest:1,jaw:3,rest:1,jaw:0.2,rest:1"
    times_s = [t_s for t_s, _ in commands(listen_to(profile_for(method), act(script)))]
    assert times_s == pytest.approx([4.1, 8.1], abs=0.1)


def test_the_switch_opens_when_a_strong_contraction_collapses_but_not_when_it_sags():
    def closed_at_the_end(*levels):
        gate = Gate(replace(profile_for("switch").model, release=0.2))
        for step, level in enumerate(np.concatenate(levels)):
            gate.step(0.02 * step, level)
        return gate.closed

    tail = np.full(5, 0.5)
    assert not closed_at_the_end(np.full(20, 10.0), tail)
    assert closed_at_the_end(np.geomspace(10, 0.5, 100), tail)
    assert closed_at_the_end(np.full(20, 1.5), tail)


@pytest.mark.parametrize("fault", [np.nan, np.inf, 1e300, 0.0])
def test_a_lost_signal_opens_the_switch_until_a_new_contraction(fault):
    signal = act("rest:1,jaw:4,rest:1,jaw:1")
    signal.samples[512:700] = fault
    readings = listen_to(profile_for("switch"), signal)
    assert [round(t_s) for t_s, _ in commands(readings)] == [1, 6]
    assert not any(each.active for each in readings if 2.4 < each.t_s < 6)
    assert any(each.signal == "lost" for each in readings)


@pytest.mark.parametrize("how", ["marked", "nan"])
def test_a_lost_packet_does_not_open_the_switch(how):
    signal = act("rest:2,jaw:3")
    listener = Listener(profile_for("switch"), RATE_HZ, signal.channels)
    lost = np.arange(len(signal)) % 200 >= 188
    readings = [each for block in lose(signal, lost, how) for each in listener.push(block)]
    assert len(commands(readings)) == 1
    assert all(each.active and each.signal == "good" for each in readings if each.t_s > 2.4)


def test_neither_a_gap_nor_a_jump_is_a_press():
    signal = act("rest:3,jaw:2")
    signal.samples[300:] += 400
    listener = Listener(profile_for("switch"), RATE_HZ, signal.channels)
    assert not commands(listener.push(signal.cut(0, 600)) + listener.push(signal.cut(800, 1280)))


def test_gain_and_fit():
    signal = act("rest:3")
    fits = []
    for gain in (1, 2):
        listener = Listener(profile_for("switch"), RATE_HZ, signal.channels)
        listener.gain = gain
        listener.push(signal)
        fits.append(listener.facts()["fit"])
    assert fits[0] <= 550 < fits[1]


@pytest.mark.parametrize("method", ["switch", "click"])
def test_a_tremor_is_one_press_if_repeats_are_ignored(method):
    signal = act("rest:2" + ",jaw:0.4,rest:0.5,jaw:0.4,rest:0.5,jaw:0.4,rest:1.5" * 3)
    counts = []
    for repeats_s in (0.0, 0.5):
        profile = profile_for(method)
        profile = replace(profile, model=replace(profile.model, ignore_repeats_s=repeats_s))
        steps = listen_to(profile, signal)
        closings = sum(now.active and not before.active for before, now in pairwise(steps))
        counts.append((sum(bool(each.command) for each in steps), closings))
    assert counts == [(9, 9), (3, 3)]
