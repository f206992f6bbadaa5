"""`calibrate`, `decode` and `evaluate` as a user meets them, on synthetic recordings."""

import json
import shutil

import pytest

from emg_classifier.profile import load_profile
from emg_driver.synthetic import write_clip_folder
from emgchair.cli import main


@pytest.fixture
def emgchair(capsys):
    def run(*words):
        status = main([str(word) for word in words])
        return status, *capsys.readouterr()

    return run


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Clips in which one wink is filed as everyday, and one rest as a clench."""
    folder = tmp_path_factory.mktemp("clips")
    write_clip_folder(folder, 2, 2, labels=("rest", "jaw", "brow_double", "left_wink"))
    (folder / "<b>talk").mkdir()
    shutil.copy(folder / "left_wink/2-0-01.csv", folder / "<b>talk/wink.csv")
    shutil.copy(folder / "rest/2-0-01.csv", folder / "jaw/rest.csv")
    return folder


def test_decode_gives_a_line_for_each_command_of_each_file(emgchair, folder):
    files = [f"{folder}/{label}/./2-0-01.csv" for label in ("jaw", "rest", "left_wink", "jaw")]
    status, out, _ = emgchair("decode", *files, "--profile", "demo")
    lines = [json.loads(line) for line in out.splitlines()]
    assert status == 0
    assert [(line["file"], line["command"]) for line in lines] == [
        (files[0], "SU"),
        (files[2], "TL"),
        (files[0], "SU"),
    ]
    assert lines[0] == lines[2]
    assert 1.4 < lines[0]["t"] < 2.6


def test_evaluate_counts_hits_misses_false_commands_and_delays(emgchair, folder):
    score = json.loads(emgchair("evaluate", folder, "--profile", "demo", "--json")[1])
    assert (score["clips"], score["correct"], score["clips_with_wrong_command"]) == (10, 8, 1)
    assert score["confusion"]["jaw"] == dict(SU=2, SD=0, ST=0, TL=0, TR=0, several=0, none=1)  # noqa: C408
    assert score["confusion"]["brow_double"]["ST"] == 2
    assert score["false_commands_per_hour"] == 3600 / 15
    assert 0.25 < score["delay_s"]["left_wink"]["median"] < 0.45
    assert 0.05 < score["delay_s"]["brow_double"]["median"] < 0.2


def test_evaluate_takes_one_labels_folder(emgchair, folder):
    score = json.loads(emgchair("evaluate", folder / "left_wink", "--profile=demo", "--json")[1])
    assert (score["correct"], list(score["confusion"])) == (2, ["left_wink"])


def test_the_report_plots_each_mistake_and_keeps_labels_as_text(emgchair, folder, tmp_path):
    status, out, _ = emgchair("evaluate", folder, "--profile=demo", "--report", tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text()
    assert status == 0
    assert "8 of 10 clips" in out
    assert page.count("data:image/png") == 2
    assert "expected nothing, got turn left" in page
    assert "&lt;b&gt;talk" in page
    assert "<b>" not in page


def test_a_failed_calibration_leaves_the_old_profile(emgchair, folder, tmp_path):
    shutil.copytree(folder / "rest", tmp_path / "clips/jaw")
    (tmp_path / "p").write_text(old := '{"format_version": 1}')
    status, _, error = emgchair("calibrate", tmp_path / "clips", "-o", tmp_path / "p")
    assert status == 2
    assert "no gesture was found" in error
    assert (tmp_path / "p").read_text() == old


def test_refresh_binds_a_gesture_to_another_command(emgchair, folder, tmp_path):
    rest, profile = folder / "rest/2-0-01.csv", tmp_path / "p"
    choices = ["--bind", "jaw=st", "--sensitivity", "left_wink=2"]
    assert emgchair("calibrate", rest, "--refresh", "demo", "-o", profile, *choices)[0] == 0
    assert load_profile(profile).sensitivity["left_wink"] == 2
    out = emgchair("decode", folder / "jaw/2-0-01.csv", "--profile", profile)[1]
    assert json.loads(out)["command"] == "ST"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("decode absent.csv --profile demo", "absent.csv"),
        ("decode rest/2-0-01.csv --profile absent", "cannot read the profile"),
        ("decode rest/2-0-01.csv --profile rest/2-0-01.csv", "damaged"),
        ("decode rest/2-0-01.csv --profile demo --channels left_ear", "another montage"),
        ("decode rest/2-0-01.csv --profile demo --channels Cz", "Cz"),
        ("evaluate absent --profile demo", "no such file"),
        ("evaluate . --profile demo --report rest/2-0-01.csv", ".html"),
        ("calibrate . -o rest/2-0-01.csv", "over the recording"),
        ("calibrate . -o p --bind brow_double=SU", "always stops"),
        ("calibrate . -o p --sensitivity jaw", "a number"),
    ],
)
def test_a_mistake_gets_one_message_and_status_2(emgchair, folder, monkeypatch, words, message):
    monkeypatch.chdir(folder)
    status, out, error = emgchair(*words.split())
    assert (status, out) == (2, "")
    assert message in error
    assert len(error.splitlines()) == 1
