"""`calibrate --add-to`: more clips, and a marked ride."""

import json
import shutil
from dataclasses import replace

import pytest

from emg_classifier.profile import load_profile
from emg_common.errors import UserError
from emg_driver.recordings import ReadOptions, open_recording
from emg_driver.recordings.clips import find_clips
from emg_driver.synthetic import write_clip_folder
from emg_features.network import Network
from emgchair import learning
from emgchair.cli import main

RIDE = "rest:3,jaw:1.5,rest:2,chew:0.6,rest:2.4,jaw:1,rest:4"


def run(*arguments):
    return main(list(map(str, arguments)))


@pytest.fixture(scope="module")
def rider(tmp_path_factory):
    folder = tmp_path_factory.mktemp("rider")
    write_clip_folder(folder / "monday", 3, 5, labels=("rest", "jaw", "brow_double"))
    write_clip_folder(folder / "tuesday", 3, 2, take=1, labels=("jaw", "talk"))
    choices = ("--sensitivity", "jaw=1.2")
    assert run("calibrate", folder / "monday", "-o", folder / "old.json", *choices) == 0
    assert run("synth", RIDE, "-o", folder / "ride.csv", "--seed", 3) == 0
    return folder


def test_a_new_days_clips_are_added_and_the_riders_choices_and_old_profile_kept(
    rider, tmp_path, capsys
):
    before, new = (rider / "old.json").read_bytes(), tmp_path / "new.json"
    capsys.readouterr()
    assert (
        run("calibrate", rider / "tuesday", "--add-to", rider / "old.json", "-o", new, "--json")
        == 0
    )
    facts, profile = json.loads(capsys.readouterr().out), load_profile(new)
    assert [each["clips"] for each in facts["gestures"]] == [7, 5]
    assert "of the 15 earlier clips it gets 15 right" in facts["comparison"]
    assert profile.clip_folders == (str(rider / "monday"), str(rider / "tuesday"))
    assert (profile.sensitivity["jaw"], profile.commands) == (1.2, ("SU", "ST"))
    assert (rider / "old.json").read_bytes() == before


def test_marks_become_clips_that_leave_out_the_gestures_around_them(rider, tmp_path):
    old, options = load_profile(rider / "old.json"), ReadOptions()
    (first, (stray_s, _), third), _ = learning.command_spans(rider / "ride.csv", old, options)
    marks = [learning.Mark(stray_s, "not_meant"), learning.Mark(12.5, "brow_double")]
    learning.cut_clips(rider / "ride.csv", old, marks, tmp_path, options)
    seconds = {
        label: sum(map(len, open_recording(path).blocks())) / 500
        for label, (path,) in find_clips(tmp_path).items()
    }
    assert seconds["not_meant"] == pytest.approx(
        stray_s + 0.5 - max(first[1], stray_s - 2), abs=0.01
    )
    assert seconds["brow_double"] == pytest.approx(14.48 - max(third[1], 11), abs=0.01)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda new: new, ""),
        (lambda new: replace(new, unproven=("brow_double",)), "hear the stop less well"),
        (lambda new: replace(new, bindings={"jaw": "SU"}), "would lose brow_double"),
        (
            lambda new: replace(new, features=replace(new.features, brow=None)),
            "the stop less",
        ),
        (lambda new: replace(new, network=_deaf(new.network)), "the new profile is worse"),
    ],
)
def test_a_new_profile_is_refused_if_it_loses_anything(rider, monkeypatch, change, words):
    old = load_profile(rider / "old.json")
    monkeypatch.setattr(learning, "calibrate_clips", lambda *_: (change(old), None))
    arguments = old, [rider / "monday"], rider / "tuesday", ReadOptions(), lambda *_: None
    if not words:
        assert "no worse" in learning.learn(*arguments).summary
    else:
        with pytest.raises(UserError, match=words):
            learning.learn(*arguments)


def _deaf(network):
    *hidden, last = network
    return Network([*hidden, replace(last, biases=last.biases - 100)])


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("ride.csv --add-to old.json -o x.json", "say what to learn"),
        ("ride.csv --add-to old.json -o x.json --mark soon=jaw", "needs a time and a label"),
        ("ride.csv --add-to old.json -o x.json --mark 2=sneeze", "one of not_meant, jaw"),
        ("ride.csv --add-to old.json -o x.json --mark 2=not_meant", "no command near 2 s"),
        ("ride.csv --add-to old.json -o x.json --mark 99=jaw", "after the ride's end"),
        ("ride.csv --add-to old.json -o x.json --mark 3.6=jaw", "too near another gesture"),
        ("ride.csv -o x.json --mark 2=jaw", "go with --add-to"),
        ("tuesday --add-to old.json -o old.json", "always kept"),
        ("monday --add-to old.json -o x.json", "already"),
        ("tuesday --add-to demo -o x.json", "does not say where its clips are; give their folder"),
        ("tuesday --add-to old.json -o x.json --old-clips gone", "clips are not in gone"),
    ],
)
def test_a_mistake_is_named_and_writes_nothing(rider, monkeypatch, capsys, arguments, words):
    monkeypatch.chdir(rider)
    before = sorted(rider.iterdir())
    assert run("calibrate", *arguments.split()) == 2
    assert words in capsys.readouterr().err
    assert sorted(rider.iterdir()) == before


def test_a_ride_teaches_a_profile_whose_clips_have_moved(rider, tmp_path):
    replace(load_profile(rider / "old.json"), clip_folders=("/gone",)).save(tmp_path / "old.json")
    moved = shutil.copytree(rider / "monday", tmp_path / "moved")
    flags = ("--add-to", tmp_path / "old.json", "--old-clips", moved, "--mark", "7=not_meant")
    assert run("calibrate", rider / "ride.csv", *flags, "-o", tmp_path / "new.json") == 0
    earlier, added = load_profile(tmp_path / "new.json").clip_folders
    assert (earlier, list(find_clips(added))) == (str(moved), ["not_meant"])
