"""What users stored with a release must open, whole. The files are synthetic; never remake them."""

import gzip
import json
import shutil
from pathlib import Path

import pytest

from emg_access.listener import listen_to
from emg_access.profile import load_access_profile, load_any_profile
from emg_classifier.profile import load_profile
from emg_driver.recordings import ReadOptions, open_recording
from emgchair.chair_choices import COMPUTER, DRIVING, confirmed_profile, read_choices
from emgchair.evaluation.decoding import decode_file
from emgchair.page.ride import read_ride
from testbed.access_kit import act
from testbed.bag_kit import commands_in
from wheelchair_hmi.surroundings.mask import Mask

STORED = Path(__file__).parent / "released" / "version-1"
#: Format 1 with its added fields, and the chair's own files.
ADDED = STORED.with_name("version-1-added")
HEARD = {
    "switch-default": "press press",
    "switch-paper": "press press",
    "click-default": "press press",
    "click-paper": "press press",
    "jaw-default": "rest chew jaw rest chew jaw rest",
    "jaw-paper": "rest jaw rest chew jaw rest",
    "morse-default": "click click",
    "morse-paper": "click down",
    "words-default": "jaw jaw jaw",
    "words-paper": "jaw",
}


def unpacked(name, folder):
    path = folder / f"{name}.json"
    path.write_bytes(gzip.decompress((STORED / f"{name}.json.gz").read_bytes()))
    return path


def assert_kept(old, new):
    if isinstance(old, dict):
        for name in old.keys() - {"format_version"}:
            assert_kept(old[name], new[name])
    else:
        assert new == old


@pytest.mark.parametrize("name", HEARD)
def test_an_access_profile(name, tmp_path):
    path = unpacked(name, tmp_path)
    profile = load_access_profile(path)
    assert_kept(json.loads(path.read_text()), json.loads(profile.to_json()))
    readings = listen_to(profile, act("rest:1.5,jaw:0.5,rest:1.5,jaw:1.2,rest:1.5"))
    assert [each.command for each in readings if each.command] == HEARD[name].split()


def test_a_wheelchair_profile(tmp_path):
    path = unpacked("wheelchair-default", tmp_path)
    load_profile(path).save(tmp_path / "again.json")
    assert_kept(json.loads(path.read_text()), json.loads((tmp_path / "again.json").read_text()))


def test_a_bag_and_the_profile_in_it():
    bag = STORED / "bag"
    recording = open_recording(bag)
    assert sum(map(len, recording.blocks())) == 2 * recording.rate_hz
    intents = decode_file(bag, load_profile(bag), ReadOptions())
    commands = [(each.t_s, each.command) for each in intents if each.command]
    assert commands == commands_in(bag)
    assert [command for _, command in commands] == ["SU"]


def test_review_tells_what_the_disarmed_chair_in_a_bag_heard_and_did_not_obey():
    ride = read_ride(open_recording(STORED / "bag"))
    assert [(t_s, command) for t_s, _, command in ride["unheeded"]] == commands_in(STORED / "bag")
    assert (ride["commands"], ride["speeds"]) == ([], [(0, 0)])


def test_a_data_folder_with_its_confirmed_profiles_and_its_mask(tmp_path):
    folder = shutil.copytree(ADDED / "data" / "profiles", tmp_path / "profiles")
    for packed in folder.glob("*.gz"):
        packed.with_suffix("").write_bytes(gzip.decompress(packed.read_bytes()))
    assert (read_choices(folder).rider, read_choices(folder).unused_channels) == ("Sample", ["ch8"])
    paths = {confirmed_profile(folder, job) for job in (DRIVING, COMPUTER)}
    assert paths == set(folder.glob("Sample*.json"))
    for path in paths:
        assert_kept(json.loads(path.read_text()), json.loads(load_any_profile(path).to_json()))
    stored = (ADDED / "data" / "laser-mask.json").read_bytes()
    assert json.loads(Mask.from_json(stored, "mask").to_json()) == json.loads(stored)


def test_review_tells_what_the_armed_chair_in_a_bag_did():
    bag = ADDED / "bag"
    intents = decode_file(bag, load_profile(bag), ReadOptions())
    assert [(each.t_s, each.command) for each in intents if each.command] == commands_in(bag)
    ride = read_ride(open_recording(bag))
    assert [command for *_, command in ride["commands"]] == ["SU"]
    assert [event["kind"] for event in ride["events"]] == ["armed", "command", "disarmed"]
