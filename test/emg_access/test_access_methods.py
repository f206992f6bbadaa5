import json
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from access_kit import RATE_HZ, act, heard, keyed, profile_for
from emg_access.acceptance import make_sequences, run_test
from emg_access.contact import Gate, excess
from emg_access.contact_training import noise_model
from emg_access.episodes import NO_SIGNAL, Episode, Episodes, read_log
from emg_access.listener import Listener, listen_to
from emg_access.method import METHODS
from emg_access.morse import CURSOR_CODES, TEXT_CODES
from emg_access.profile import PRESETS, load_access_profile
from emg_driver.errors import UserError

SCRIPT = "rest:1.5,jaw:0.5,rest:1.5,jaw:1.2,rest:1.5"


def commands(readings):
    return [(each.t_s, each.command) for each in readings if each.command]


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


@pytest.mark.parametrize("preset", PRESETS)
@pytest.mark.parametrize("method", METHODS)
def test_a_saved_profile_decides_the_same_for_any_block_size(method, preset, tmp_path):
    profile_for(method, preset).save(tmp_path / "p.json")
    signal = act(SCRIPT)
    whole = commands(listen_to(profile_for(method, preset), signal))
    listener = Listener(load_access_profile(tmp_path / "p.json"), RATE_HZ, signal.channels)
    cuts = [0, 1, 2, 2, *range(9, len(signal), 37), len(signal)]
    pieces = [r for a, b in pairwise(cuts) for r in listener.push(signal.cut(a, b))]
    assert whole
    assert commands(pieces + listener.finish()) == whole


@pytest.mark.parametrize("method", METHODS)
def test_a_damaged_profile_is_named(method, tmp_path):
    good = json.loads(profile_for(method).to_json())
    damaged = [good | {"channels": [*good["channels"], "extra"]}, good | {"model": []}]
    for name in good["model"]:
        damaged += [good | {"model": good["model"] | {name: bad}} for bad in (None, [[1], 2])]
    for data in damaged:
        (tmp_path / "p.json").write_text(json.dumps(data))
        with pytest.raises(UserError, match="is damaged"):
            load_access_profile(tmp_path / "p.json")


def test_another_montage_is_refused():
    profile = profile_for("switch")
    with pytest.raises(UserError, match="another montage"):
        Listener(profile, RATE_HZ, ("other",))
    with pytest.raises(UserError, match="256 Hz"):
        Listener(profile, 500, profile.channels)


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


@pytest.mark.parametrize("preset", PRESETS)
def test_the_seven_cursor_codes(preset):
    script = "rest:1," + keyed(*CURSOR_CODES.values(), pause_units=9)
    assert heard("morse", script, preset) == list(CURSOR_CODES)


def test_every_character_and_the_way_back_to_the_cursor():
    assert (TEXT_CODES["1"], TEXT_CODES["7"], TEXT_CODES["0"]) == (".----", "--...", "-----")
    assert (TEXT_CODES["q"], TEXT_CODES["z"]) == ("--.-", "--..")
    hold = "jaw:2,rest:1"
    script = f"rest:1,{hold},{keyed(*TEXT_CODES.values())},jaw:5,rest:1,{hold},{keyed('..')}"
    assert heard("morse", script) == ["text", *TEXT_CODES, "cursor", "up"]


def test_timing_follows_a_person_who_slows_down():
    units_s = np.linspace(0.15, 0.32, 14)
    assert heard("morse", f"rest:1,{keyed('.-', unit_s=units_s[-1])}") != ["left"]
    script = ",".join(keyed(".-", unit_s=unit_s) for unit_s in units_s)
    assert heard("morse", f"rest:1,{script}") == ["left"] * len(units_s)


def test_words_are_found_in_a_stream_and_rejected_when_unsure():
    script = "rest:3,brow,rest:3,brow,rest:3"
    assert heard("words", script) == ["brow", "brow"]
    profile = profile_for("words")
    strict = replace(profile, model=replace(profile.model, least_confidence=1.0))
    assert not commands(listen_to(strict, act(script)))


def test_only_a_sustained_clench_alarms_and_lost_signal_is_not_rest():
    signal = act("rest:3,jaw:2,rest:3,jaw:7,rest:3,chew:7,rest:6")
    signal.samples[-600:] = np.nan
    cutter = Episodes()
    episodes = [e for r in listen_to(profile_for("jaw"), signal) for e in cutter.push(r)]
    episodes += cutter.finish()
    (alarm,) = [each for each in episodes if each.alarm]
    assert (alarm.start_s, alarm.seconds) == pytest.approx((8, 7), abs=1.3)
    assert max(each.seconds for each in episodes if each.label == "chew") > 4
    assert episodes[-1].label == NO_SIGNAL
    assert sum(each.seconds for each in episodes) == pytest.approx(31, abs=0.3)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("start_s,seconds,label,alarm,clock\r\n0.0,1.8,rest,0,\r\n1.8,6.0,jaw,1,\r\n", "utf-8"),
        ("Monday;;;\nLabel; Start_s;Seconds;Alarm\nRest;0;1,8;0\n;;;\njaw;1,8;6;1,0", "cp1252"),
        ("start_s\tseconds\tnote\tlabel\talarm\n0\t1.8\té\trest\t0\n1.8\t6\t\tjaw\t1\n", "utf-16"),
    ],
)
def test_a_log_reads_the_same_after_a_spreadsheet(text, encoding, tmp_path):
    (log := tmp_path / "log.csv").write_bytes(text.encode(encoding))
    assert list(read_log(log)) == [Episode(0, 1.8, "rest"), Episode(1.8, 6, "jaw", alarm=True)]


def test_a_bad_cell_in_a_log_is_named(tmp_path):
    (log := tmp_path / "log.csv").write_text("start_s,seconds,label,alarm\n0,soon,rest,0\n")
    with pytest.raises(UserError, match="line 2 is damaged: its seconds is 'soon'"):
        list(read_log(log))
