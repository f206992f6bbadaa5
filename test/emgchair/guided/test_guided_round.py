"""The guided round, led in sample time."""

import os
import sys

import numpy as np
import pytest

from emg_common.errors import UserError
from emg_driver.recordings import ReadOptions, open_recording
from emg_driver.recordings.clips import find_clips
from emg_driver.recordings.writer import CsvWriter
from emg_driver.synthetic import Person, perform
from emgchair.guided import round as round_module
from emgchair.guided import terminal
from emgchair.guided.method_steps import method_steps
from emgchair.guided.round import Round, duration_s
from emgchair.guided.steps import Step, round_steps

_JAW = Step("jaw", "Clench", "Clench.", 1.5, 2, gesture=True)
_REST = Step("rest", "Rest", "Rest.", 1.0)


def _follow(round_, person, until=lambda cue: False, rows=20):
    shown = None
    while (cue := round_.cue) and not until(cue):
        if cue is not shown:
            shown = cue
            person.act(round_.face)
        round_.push(person.read(rows))


def _samples(path):
    return np.vstack([block.samples for block in open_recording(path).blocks()])


def test_the_round_takes_about_three_minutes_and_has_everyday_movement():
    assert 190 < duration_s(round_steps()) < 230
    assert {"rest", "talk", "look_around"} < {step.label for step in round_steps()}


@pytest.mark.parametrize("rows", [7, 50])
def test_each_clip_has_rest_and_then_the_gesture(tmp_path, rows):
    _follow(Round(tmp_path, [_REST, _JAW]), Person(0), rows=rows)
    clips = find_clips(tmp_path)
    assert [len(_samples(path)) for path in (*clips["rest"], *clips["jaw"])] == [500, 2150, 2150]
    for path in clips["jaw"]:
        muscle = np.diff(_samples(path)[:, 0])
        assert muscle[1150:1700].std() > 3 * muscle[:950].std()


def test_a_skipped_step_saves_nothing_and_a_redone_one_loses_nothing(tmp_path):
    person = Person(0)
    _follow(Round(tmp_path, [_JAW]), person)
    first = (tmp_path / "jaw" / "01.csv").read_bytes()
    skipped = Round(tmp_path, [_JAW, _REST])
    _follow(skipped, person, until=lambda cue: cue.clip == 2)
    skipped.skip()
    _follow(skipped, person)
    assert (tmp_path / "jaw" / "01.csv").read_bytes() == first
    assert len(_samples(tmp_path / "rest" / "01.csv")) == 500

    _follow(Round(tmp_path, [_JAW]), person)
    assert (tmp_path / "jaw" / "01.csv").read_bytes() != first
    assert [path.read_bytes() for path in tmp_path.glob(".replaced*/01.csv")] == [first]
    assert list(find_clips(tmp_path)) == ["jaw", "rest"]


def test_a_gap_in_the_signal_repeats_only_that_clip(tmp_path):
    round_, person = Round(tmp_path, [_JAW]), Person(0)
    _follow(round_, person, until=lambda cue: (cue.clip, cue.phase) == (2, "act"))
    person.read(500)
    round_.push(person.read(20))
    assert (round_.cue.phase, round_.cue.clip) == ("intro", 2)
    _follow(round_, person)
    assert [len(_samples(path)) for path in find_clips(tmp_path)["jaw"]] == [2150, 2150]


def test_the_terminal_guides_and_takes_a_skip(tmp_path, monkeypatch, capsys):
    tunes = []
    monkeypatch.setattr(round_module, "INTRO_S", 0.1)
    monkeypatch.setattr(terminal, "play", tunes.append)
    reader, writer = os.pipe()
    os.write(writer, b"s\n")
    os.close(writer)
    with os.fdopen(reader) as keys:
        monkeypatch.setattr(sys, "stdin", keys)
        terminal.record_round("synthetic", ReadOptions(), tmp_path, [_JAW, _REST])
    assert list(find_clips(tmp_path)) == ["rest"]
    printed = capsys.readouterr()
    assert "Rest: Rest." in printed.err
    assert not printed.out
    assert len(tunes) == 3


def test_a_recording_cannot_be_guided(tmp_path):
    block = perform("rest:1", 0)
    with CsvWriter(tmp_path / "a.csv", block.rate_hz, block.channels) as writer:
        writer.write(block)
    with pytest.raises(UserError, match="is a recording"):
        terminal.record_round(str(tmp_path / "a.csv"), ReadOptions(), tmp_path / "clips", [_JAW])


def test_each_try_is_judged_at_once_and_a_new_round_goes_on_from_it(tmp_path):
    step, person = Step("jaw", "Clench", "Clench.", 1.5, 3, gesture=True), Person(0)
    round_ = Round(tmp_path, [step])
    _follow(round_, person, until=lambda cue: cue.clip == 2)
    while round_.cue.clip == 2:  # the rider misses this one
        round_.push(person.read(20))
    assert round_.tries.seen == {1: True, 2: False}
    later = Round(tmp_path, [step])
    assert later.cue.clip == 3
    _follow(later, person)
    assert len(find_clips(tmp_path)["jaw"]) == 3


def test_what_the_synthetic_person_cannot_do_is_said_before_the_round(tmp_path):
    with pytest.raises(UserError, match="needs a real headband"):
        terminal.record_round("synthetic", ReadOptions(), tmp_path / "clips", method_steps("words"))
    assert not (tmp_path / "clips").exists()
