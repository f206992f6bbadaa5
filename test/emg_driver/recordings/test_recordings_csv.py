"""Plain CSV files, clip folders, and the messages for what cannot be read."""

import gzip
import os

import numpy as np
import pytest

from emg_common.errors import UserError
from emg_driver.recordings import open_recording
from emg_driver.recordings.clips import find_clips
from testbed.recording_files import read, save, signal, table

SAMPLES = signal()
CLEAN = table(np.arange(600) / 250, SAMPLES)


@pytest.mark.parametrize("pack", [str.encode, lambda text: gzip.compress(text.encode())])
def test_plain_and_gzipped_files_are_told_apart_by_content(tmp_path, pack):
    recording, samples, indices = read(save(tmp_path, pack(CLEAN), "clip.dat"))
    assert (recording.rate_hz, recording.channels) == (250, ("AF7", "AF8"))
    assert np.array_equal(samples, SAMPLES)
    assert np.array_equal(indices, np.arange(600))
    assert sum(map(len, recording.blocks())) == 600


@pytest.mark.parametrize(
    "extra",
    ["Right AUX", "Marker0", "Sample Index", "Secondary Timestamp (Base)", "label", "Unnamed: 0"],
)
def test_markers_counters_and_more_times_are_not_channels(tmp_path, extra):
    path = save(tmp_path, table(np.arange(600) / 250, signal(600, 3), f"time,T7,{extra},T8"))
    assert open_recording(path).channels == ("T7", "T8")
    assert np.array_equal(read(path, channels=(extra,))[1], signal(600, 3)[:, 1:2])


@pytest.mark.parametrize("wanted", [("AF8", "AF7"), ("af8", "AF 7"), ("2", "1")])
def test_channels_come_in_the_order_asked(tmp_path, wanted):
    recording, samples, _ = read(save(tmp_path, CLEAN), channels=wanted)
    assert recording.channels == ("AF8", "AF7")
    assert np.array_equal(samples, SAMPLES[:, ::-1])


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "the file is empty"),
        ("\n \n", {}, "the file is empty"),
        (gzip.compress(b""), {}, "the file is empty"),
        ("time,AF7\n", {}, "no rows of numbers"),
        ("Dear diary,\ntoday was fine.\n", {}, "no rows of numbers"),
        (bytes(range(256)) * 9, {}, "neither text nor a recording"),
        (b"\xd0\xcf\x11\xe0", {}, "workbook"),
        (gzip.compress(CLEAN.encode())[:-400], {}, "damaged or cut short"),
        (CLEAN, {"channels": ("Cz",)}, "no channel 'Cz'; its channels are AF7, AF8"),
        (CLEAN, {"channels": ("AF7", "1")}, "twice"),
        (CLEAN, {"time_column": "when"}, "no column 'when'"),
        (CLEAN.replace("0.400000,", "0.400000,x"), {}, "line 102, column 'AF7': 'x"),
        (CLEAN.replace("0.400000,", "0.400000,1,"), {}, "line 102 has 4 cells"),
        (CLEAN.replace("0.400000,", ""), {}, "line 102 has 2 cells"),
        ("time\n0.1\n0.2\n", {}, "no signal channel"),
        ("a,b\n1,2\n5,3\n", {}, "give --rate"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "",
)
def test_a_bad_file_gets_one_message_with_its_name(tmp_path, content, options, message):
    path = save(tmp_path, content)
    with pytest.raises(UserError, match=message) as caught:
        read(path, **options)
    assert str(caught.value).count(str(path)) == 1


def test_what_is_not_a_file_is_refused(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    for name, message in [("absent", "no such file"), (".", "a folder"), ("pipe", "a pipe")]:
        with pytest.raises(UserError, match=message):
            open_recording(tmp_path / name)


@pytest.mark.skipif(os.geteuid() == 0, reason="root may read any file")
def test_a_forbidden_file_is_refused(tmp_path):
    path = save(tmp_path, CLEAN)
    path.chmod(0)
    with pytest.raises(UserError, match="Permission denied"):
        open_recording(path)


def test_clips_are_found_by_label_without_the_litter(tmp_path):
    clips = ["Left Wink/a.csv", "jaw/2.csv.gz", "jaw/1.edf", "jaw/bag/metadata.yaml"]
    litter = ["jaw/.DS_Store", "jaw/README.txt", "jaw/plot.png", ".git/x", "top.csv", "no/a.md"]
    for name in clips + litter:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    assert find_clips(tmp_path) == {
        "jaw": [tmp_path / "jaw" / name for name in ("1.edf", "2.csv.gz", "bag")],
        "left_wink": [tmp_path / "Left Wink/a.csv"],
    }


def test_a_folder_without_clips_says_where_they_might_be(tmp_path):
    (tmp_path / "calibrate/jaw").mkdir(parents=True)
    with pytest.raises(UserError, match=r"no clips.*Did you mean .*calibrate"):
        find_clips(tmp_path)
    with pytest.raises(UserError, match="no such file or folder"):
        find_clips(tmp_path / "absent")


@pytest.mark.parametrize(
    ("name", "rate_hz", "channels"),
    [
        ("muse", 256, "TP9 AF7 AF8 TP10"),
        ("eog-lab", 256, "ch1 ch2 ch3 ch4"),
        ("epoc", 256, "AF3 F7 T7 T8 F8 AF4"),
        ("ten-people/person01", 1000, "ch1"),
        ("whisper", 250, "CH1 CH2"),
    ],
)
def test_public_clips_match_numpy_and_have_no_gap(data, name, rate_hz, channels):
    for paths in find_clips(data / name / "calibrate").values():
        for path in paths:
            recording, samples, indices = read(path)
            assert (recording.rate_hz, " ".join(recording.channels)) == (rate_hz, channels)
            expected = np.loadtxt(path, delimiter=",", skiprows=1)[:, 1 : 1 + samples.shape[1]]
            assert np.array_equal(samples, expected)
            assert indices[-1] == len(samples) - 1


def test_one_packet_taken_from_a_real_clip_is_one_gap(data, tmp_path):
    for number, path in enumerate(sorted(data.glob("muse/calibrate/*/*.csv"))[::3]):
        lines, row = path.read_text().splitlines(keepends=True), 60 + 12 * number
        del lines[row + 1 : row + 13]
        recording, _, indices = read(save(tmp_path, "".join(lines)))
        assert recording.rate_hz == 256
        assert np.flatnonzero(np.diff(indices) != 1).tolist() == [row - 1]


def test_a_real_drop_out_is_a_gap(data):
    path = data / "muse-everyday/person1308.csv.gz"
    recording, _, indices = read(path)
    times_s = np.loadtxt(path, delimiter=",", skiprows=1, usecols=0)
    assert (recording.rate_hz, recording.channels) == (256, ("TP9", "AF7", "AF8", "TP10"))
    assert np.count_nonzero(np.diff(indices) != 1) == 1
    assert np.abs(indices / 256 - (times_s - times_s[0])).max() < 1 / 256
