import json

import pytest

from emg_driver.recordings.writer import CsvWriter
from emg_driver.synthetic import write_clip_folder
from emgchair.cli import main
from emgchair.guided.method_steps import method_steps
from testbed.access_kit import act, profile_for


@pytest.fixture
def run(capsys):
    def run(*arguments, status=0):
        assert main(list(map(str, arguments))) == status
        out, error = capsys.readouterr()
        return error if status else [json.loads(line) for line in out.splitlines()]

    return run


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("clips")
    write_clip_folder(path, 0, 2, rate_hz=256, labels=("rest", "jaw", "blink"))
    return path


@pytest.mark.parametrize(
    ("method", "command"),
    [("switch", "press"), ("click", "press"), ("jaw", "jaw"), ("words", "jaw")],
)
def test_calibrate_decode_and_evaluate(run, folder, tmp_path, method, command):
    profile, clip = tmp_path / "p.json", min((folder / "jaw").iterdir())
    run("calibrate", folder, "--method", method, "-o", profile, "--json")
    lines = run("decode", clip, "--profile", profile)
    assert (str(clip), command) in [(line["file"], line["command"]) for line in lines]
    (score,) = run("evaluate", folder, "--profile", profile, "--json")
    assert score["clips"] == 6
    assert score["false_commands"] == 0
    (score,) = run("evaluate", folder / "blink", "--profile", profile, "--json")
    assert (score["clips"], list(score["confusion"])) == (2, ["blink"])


def test_other_peoples_clips_must_have_the_same_channels(run, folder, tmp_path):
    block = act("rest:2")
    with CsvWriter(tmp_path / "other/rest/1.csv", block.rate_hz, "abcd") as writer:
        writer.write(block)
    flags = ("--method", "jaw", "--others", tmp_path / "other", "-o", tmp_path / "p")
    assert "1.csv is from another montage" in run("calibrate", folder, *flags, status=2)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--method switch --gesture frown", "no clips of frown"),
        ("--method switch --threshold nan", "above 0"),
        ("--method jaw --threshold 3", "not for the jaw method"),
        ("--preset paper", "not for the wheelchair method"),
        ("--method morse --preset paper", "templates need clips"),
        ("--method click --source synthetic", "give only one"),
    ],
)
def test_a_mistake_in_calibrating_is_named(run, folder, tmp_path, flags, cause):
    assert cause in run("calibrate", folder, "-o", tmp_path / "p", *flags.split(), status=2)
    assert not (tmp_path / "p").exists()


def test_a_guided_round_asks_for_the_methods_own_labels():
    def labels(*arguments, **named):
        return [step.label for step in method_steps(*arguments, **named)]

    assert labels("words", words=["yes", "no"]) == ["silence", "yes", "no", "noise"]
    assert labels("switch", ["smile"]) == ["rest", "smile", "look_around", "talk"]
    assert len(labels("morse")) == 8


def test_a_night_reads_the_same_from_its_recording_and_its_log(run, tmp_path):
    signal, log, plot = act("rest:3,jaw:7,rest:3"), tmp_path / "log.csv", tmp_path / "night.png"
    with CsvWriter(night := tmp_path / "night.csv", signal.rate_hz, signal.channels) as writer:
        writer.write(signal)
    profile_for("jaw").save(profile := tmp_path / "p.json")
    (facts,) = run("night", night, "--profile", profile, "--log", log, "-o", plot, "--json")
    assert facts["alarms"] == 1
    assert plot.read_bytes().startswith(b"\x89PNG")
    assert run("night", log, "--json") == [facts]
    assert "exists already" in run("night", night, "--profile", profile, "--log", log, status=2)
    assert "needs --profile" in run("night", night, status=2)


def test_real_whispers(run, data, tmp_path):
    profile = tmp_path / "p.json"
    run("calibrate", data / "whisper/calibrate", "--method", "words", "-o", profile, "--json")
    (score,) = run("evaluate", data / "whisper/test", "--profile", profile, "--json")
    assert score["accuracy"] >= 0.7


@pytest.mark.parametrize("method", ["switch", "jaw"])
def test_a_real_person_epoch_by_epoch(run, data, tmp_path, method):
    person, profile = data / "ten-people/person02", tmp_path / "p.json"
    run("calibrate", person / "calibrate", "--method", method, "-o", profile, "--json")
    (score,) = run("evaluate", person / "test", "--profile", profile, "--epoch", 1, "--json")
    own, nothing = ("press", "none") if method == "switch" else ("jaw", "rest")
    assert score["confusion"]["jaw"][own] >= 9
    assert score["confusion"]["rest"][nothing] >= 9
