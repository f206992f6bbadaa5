"""The page's plain parts."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from emg_classifier.profile import load_profile
from emg_driver.synthetic import perform
from emgchair.page import time_line as time_line_module
from emgchair.page.library import find_recordings
from emgchair.page.profile_folder import ProfileFolder
from emgchair.page.screens.practise import Stopwatch
from emgchair.page.time_line import time_line
from testbed.page_kit import save_block


@pytest.fixture(scope="module")
def profile():
    return load_profile("demo")


@settings(max_examples=20)
@given(name=st.text())
@example(name="../../up")
@example(name="/root")
@example(name=".hidden\0")
@example(name="𠮷" * 300)
def test_any_name_stays_in_the_folder_and_replaces_nothing(tmp_path_factory, name):
    shelf = ProfileFolder(tmp_path_factory.mktemp("shelf"))
    paths = {shelf.add("{}", name), shelf.add("{}", name)}
    assert len(paths) == 2
    assert set(shelf.folder.iterdir()) == paths == set(map(shelf.find, shelf.names()))


def test_an_adjusted_profile_keeps_the_name_and_gets_one_new_time(tmp_path, profile):
    path = ProfileFolder(tmp_path).add(profile.to_json(), "Zoë-B_2020-01-02_030405-2")
    assert path.stem.startswith("Zoë-B_")
    assert "2020" not in path.stem.split("_")[1]
    assert path.stem.count("_") == 2


def test_the_clock_runs_from_the_first_movement_to_the_goal():
    watch = Stopwatch()
    for t_s, distance_m, at_goal in ((1, 0, False), (5, 0.1, False), (25, 9, True), (40, 9, True)):
        watch.push(t_s, "flat", distance_m, 2, at_goal)
    assert list(watch.runs) == [{"course": "flat", "time_s": 20, "bumps": 2}]
    watch.push(41, "flat", 0, 0, False)
    assert (watch.time_s, watch.finished, len(watch.runs)) == (0, False, 1)


def test_a_time_line_has_each_stage_at_the_gesture(tmp_path, profile):
    line = time_line(
        save_block(tmp_path / "a.csv", perform("rest:3,left_wink:1.5,rest:2", 0)),
        profile,
        "own",
        None,
    )
    for lane, name in (("triggers", "LECT"), ("patterns", "EC"), ("commands", "TL")):
        ((start_s, _, found),) = line["heard"][lane]
        assert found == name
        assert 3 < start_s < 3.7
    assert line["heard"]["commands"][0][1] == pytest.approx(4.6, abs=0.3)


def test_a_long_time_line_is_thinned_and_keeps_its_peaks(tmp_path, monkeypatch):
    path = save_block(tmp_path / "a.csv", perform("rest:30,brow,rest:30", 0))
    whole = time_line(path, None, "own", None)
    monkeypatch.setattr(time_line_module, "_MOST_POINTS", 1000)
    thin = time_line(path, None, "own", None)
    assert len(thin["t_s"]) <= 1001 < len(whole["t_s"])
    assert thin["t_s"] == sorted(thin["t_s"])
    assert thin["t_s"][-1] == whole["t_s"][-1]
    assert np.max(thin["muscle_uv"], axis=1).tolist() == np.max(whole["muscle_uv"], axis=1).tolist()


def test_another_montage_shows_its_signals_and_says_why_no_more(tmp_path, profile):
    block = replace(perform("rest:2", 0), channels=("a", "b", "c", "d"))
    line = time_line(save_block(tmp_path / "a.csv", block), profile, "own", None)
    assert len(line["slow_uv"]) == 4
    assert "montage" in line["note"]


def test_review_offers_recordings_and_bags_but_nothing_hidden(tmp_path):
    for name in ("a.csv", "b.py", ".venv/c.csv", "ride/metadata.yaml", "ride/ride_0.mcap"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
    assert list(find_recordings(tmp_path, tmp_path / "none", None)[0]) == ["a.csv", "ride"]
