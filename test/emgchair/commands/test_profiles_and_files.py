"""A profile must meet the electrodes that it was made on, in the units that it was made in."""

import json
from dataclasses import replace

import numpy as np
import pytest

from emg_classifier.calibrating.calibration import calibrate
from emg_classifier.profile import load_profile
from emg_classifier.profile_file import options_for
from emg_driver.recordings import ReadOptions, open_recording
from emg_driver.synthetic import perform, write_clip_folder
from emgchair.cli import main
from testbed.launch_kit import make_plan
from testbed.recording_files import clock_text, save, with_columns

RIDE = perform("rest:3,jaw:1,rest:2,left_wink:1,rest:2,right_wink:1,rest:1", 0)
ROWS = np.arange(len(RIDE))
COLUMNS = list(np.round(RIDE.samples, 2).T)


def demo_on(folder, channels, naming):
    """Store the demo profile as if it had been made on channels of these names."""
    profile = load_profile("demo")
    names = tuple(channels[RIDE.channels.index(name)] for name in profile.channels)
    features = replace(profile.features, channels=names)
    replace(profile, features=features, naming=naming).save(folder / "me.json")
    assert ("naming" in json.loads((folder / "me.json").read_text())) == (naming == 2)
    return folder / "me.json"


def decoded(capsys, path, profile):
    assert main(["decode", str(path), "--profile", str(profile)]) == 0
    return [json.loads(line)["command"] for line in capsys.readouterr().out.splitlines()]


def numbered(first):
    return [f"ch{number}" for number in range(first, first + 4)]


def monitor_lines():
    stamps = clock_text(ROWS / 500, "%H:%M:%S.{ms}")
    rows = with_columns([], [np.round(COLUMNS[0][::-1]), *COLUMNS]).splitlines()
    return "".join(f"{stamp} -> {row}\n" for stamp, row in zip(stamps, rows, strict=True))


def with_late_markers():
    lines = with_columns(["time,a,b,c,d"], [ROWS / 500, *COLUMNS]).splitlines()
    return "\n".join([*lines[:13], *(f"{line},0" for line in lines[13:]), ""])


#: Each file, and the names of its four electrodes in release 0.1.0 and now.
FILES = {
    "a second clock": (
        with_columns([], [ROWS, 1.7e9 + ROWS // 12 * 0.024, 512 + ROWS / 500, *COLUMNS]),
        numbered(2),
        numbered(1),
    ),
    "a label": (with_columns([], [ROWS / 500, ROWS // 900, *COLUMNS]), numbered(2), numbered(1)),
    "the Arduino monitor": (monitor_lines(), numbered(1), numbered(2)),
    "late markers": (with_late_markers(), numbered(1), ["a", "b", "c", "d"]),
}


@pytest.mark.parametrize("name", FILES)
def test_old_and_new_profiles_each_read_their_own_electrodes(tmp_path, capsys, name):
    content, *namings = FILES[name]
    path = save(tmp_path, content)
    for naming, channels in enumerate(namings, 1):
        assert decoded(capsys, path, demo_on(tmp_path, channels, naming)) == ["SU", "TL", "TR"]


def test_an_old_profile_reads_a_muses_brainflow_file_by_either_name(tmp_path):
    columns = [ROWS // 12, *COLUMNS, ROWS * 0, 1.7e9 + ROWS / 256, ROWS * 0]
    path = save(tmp_path, with_columns([], columns, "\t"))
    for channels in (numbered(1), ["TP9", "AF7", "AF8", "TP10"]):
        profile = load_profile(demo_on(tmp_path, channels, 1))
        recording = open_recording(path, options_for(profile, ReadOptions()))
        assert list(recording.channels) == channels
        assert np.array_equal(next(recording.blocks()).samples[0], np.array(COLUMNS)[:, 0])


def test_an_old_profile_stays_old_when_adjusted_and_tells_a_launch_so(tmp_path):
    old = demo_on(tmp_path, numbered(2), 1)
    assert main(["calibrate", "--refresh", str(old), "--bind", "brow=none", "-o", str(old)]) == 0
    source = save(tmp_path, FILES["a label"][0])
    plan = make_plan("sim", tmp_path, source=source, profile=old)
    assert plan.parameters()["source"]["former_channels"] == list(load_profile(old).channels)


@pytest.fixture(scope="module")
def clips(tmp_path_factory):
    folder = tmp_path_factory.mktemp("clips")
    write_clip_folder(folder, seed=0, clips_per_label=3, labels=("rest", "jaw"))
    return folder


@pytest.mark.parametrize("method", ["wheelchair", "switch", "click", "jaw"])
def test_a_signal_in_other_units_gets_a_message(tmp_path, capsys, clips, method):
    profile = "demo" if method == "wheelchair" else str(tmp_path / "me.json")
    if method != "wheelchair":
        assert main(["calibrate", str(clips), "--method", method, "-o", profile]) == 0
    for gain, words in [(1e-3, "1,000 times smaller"), (1e-6, "1,000,000"), (1e3, "larger")]:
        rows = np.column_stack([ROWS / 500, RIDE.samples * gain])
        header = ",".join(["time", *RIDE.channels])
        np.savetxt(tmp_path / "ride.csv", rows, "%.7g", ",", header=header, comments="")
        assert main(["decode", str(tmp_path / "ride.csv"), "--profile", profile]) == 2
        message = capsys.readouterr().err
        assert words in message
        assert "units" in message


@pytest.mark.parametrize("size_uv", [0, 5000])
def test_a_recording_that_starts_before_the_headband_is_on_is_read(tmp_path, capsys, size_uv):
    samples = np.vstack([np.random.default_rng(0).normal(700, size_uv, (2000, 4)), RIDE.samples])
    columns = [np.arange(len(samples)) / 500, *np.round(samples, 2).T]
    path = save(tmp_path, with_columns([",".join(["time", *RIDE.channels])], columns))
    assert decoded(capsys, path, "demo")[-2:] == ["TL", "TR"]


def test_a_clip_that_lacks_channels_is_named_for_it(tmp_path, capsys, clips):
    for path in clips.glob("*/*"):
        lines = path.read_text().splitlines()
        short = path == min(clips.glob("rest/*"))
        label = {"jaw": "Clench"}.get(path.parent.name, "rest")
        (tmp_path / label).mkdir(exist_ok=True)
        kept = (line.rsplit(",", 2 * short)[0] for line in lines)
        (tmp_path / label / path.name).write_text("\n".join([*kept, ""]))
    profile, report = calibrate(tmp_path)
    assert list(profile.bindings) == ["jaw"]
    why = f"is missing from {min(tmp_path.glob('rest/*'))}"
    assert f"{RIDE.channels[-1]} is left out of every clip, as it {why}" in capsys.readouterr().err
    assert why in str(report)
