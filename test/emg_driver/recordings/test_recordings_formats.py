"""What other programs save. No file here has a name that tells its format."""

import gzip
import subprocess
import sys

import numpy as np
import pyedflib
import pytest

from emg_common.errors import UserError
from emg_driver.recordings.binary import edf, wav, xdf
from testbed.recording_files import (
    read,
    save,
    signal,
    text_layouts,
    wav_file,
    with_columns,
    write_edf,
    xdf_chunk,
    xdf_file,
    xdf_stream,
)

INDEX = np.r_[0:700, 707:1300]
LAYOUTS = text_layouts(INDEX)


@pytest.mark.parametrize("name", LAYOUTS)
def test_each_text_layout_gives_its_signals_and_its_gap(tmp_path, name):
    content, rate_hz, channels = LAYOUTS[name]
    recording, samples, indices = read(save(tmp_path, content))
    assert (recording.rate_hz, list(recording.channels)) == (rate_hz, channels)
    assert np.array_equal(samples, signal(len(INDEX), 8)[:, : len(channels)])
    assert np.array_equal(indices, INDEX)


def test_the_two_real_openbci_layouts_give_the_same_samples(data):
    old, new = (read(data / f"formats/openbci-gui-{version}.txt") for version in ("v4", "v6"))
    expected = np.loadtxt(old[0].path, delimiter=",", comments="%", usecols=range(1, 9))
    assert expected.shape == (22_490, 8)
    for recording, samples, indices in (old, new):
        assert (recording.rate_hz, recording.channels) == (250, old[0].channels)
        assert np.array_equal(samples, expected)
        assert indices[-1] == 22_489


def test_the_real_emotivpro_file_has_14_electrodes_and_no_gap(data):
    recording, samples, indices = read(data / "formats/emotivpro-brow-raises.csv")
    expected = np.loadtxt(recording.path, delimiter=",", skiprows=2, usecols=range(3, 17))
    assert (recording.rate_hz, recording.channels[:2]) == (256, ("AF3", "F7"))
    assert np.array_equal(samples, expected)
    assert indices[-1] == 9209
    assert read(recording.path, channels=("EEG.F7",))[0].channels == ("F7",)


def test_mind_monitor_at_one_row_a_second_says_what_to_set(tmp_path):
    content = text_layouts(np.arange(100) * 256)["mind-monitor"][0]
    with pytest.raises(UserError, match=r"1 rows a second.*Constant"):
        read(save(tmp_path, content))


def test_brainflow_is_known_under_a_padded_title_and_without_its_markers(tmp_path):
    content = LAYOUTS["brainflow"][0]
    for saved in ("Monday" + "\t" * 23 + "\n" + content, content.replace("\t0.000\n", "\n")):
        assert np.array_equal(read(save(tmp_path, saved))[1], signal(len(INDEX), 8))


def test_an_unknown_brainflow_board_gives_the_columns_that_hold_signals(tmp_path):
    columns = [INDEX % 256, *signal(len(INDEX), 3).T, 1.7e9 + INDEX / 500, INDEX * 0]
    path = save(tmp_path, with_columns([], columns, "\t"))
    assert np.array_equal(read(path)[1], signal(len(INDEX), 3))
    recording, samples, _ = read(path, channels=("column2", "column3"))
    assert recording.rate_hz == 500
    assert np.array_equal(samples, signal(len(INDEX), 3)[:, :2])


@pytest.mark.parametrize("file_type", ["EDF", "EDFPLUS", "BDF", "BDFPLUS"])
def test_edf_and_bdf_give_microvolts_at_the_highest_rate(tmp_path, monkeypatch, file_type):
    monkeypatch.setattr(edf, "_BATCH_BYTES", 5000)
    values = signal(1280, 3)
    signals = [
        ("EEG Fp1", "uV", 256, values[:, 0]),
        ("chin", "mV", 256, values[:, 1]),
        ("breath", "uV", 32, values[:160, 2]),
        ("Status", "", 256, values[:, 2]),
    ]
    path = write_edf(tmp_path / "clip", signals, getattr(pyedflib, f"FILETYPE_{file_type}"))
    recording, samples, indices = read(path)
    assert (recording.rate_hz, recording.channels, indices[-1]) == (256, ("Fp1", "chin"), 1279)
    np.testing.assert_allclose(samples / [1, 1000], values[:, :2], atol=0.02)
    assert read(path, channels=("breath",))[0].rate_hz == 32
    with pytest.raises(UserError, match="chin is at 256 Hz and breath is at 32 Hz"):
        read(path, channels=("chin", "breath"))
    cut_short = save(tmp_path, gzip.compress(path.read_bytes()[:-10]))
    assert np.array_equal(read(cut_short)[1], samples[:1024])


def test_a_pause_in_an_edf_file_is_a_gap(tmp_path):
    content = write_edf(tmp_path / "whole", [("a", "uV", 200, signal(600)[:, 0])]).read_bytes()
    paused = content.replace(b"EDF+C", b"EDF+D").replace(b"+2\x14\x14", b"+7\x14\x14")
    assert np.array_equal(read(save(tmp_path, paused))[2], np.r_[0:400, 1400:1600])


def muse_stream(number=1, name="Muse", rate_hz=256, **more):
    labels = ["AF7", "AF8", "Right AUX"]
    times_s = 5000 + INDEX / 256
    return xdf_stream(number, name, "EEG", rate_hz, labels, times_s, signal(len(INDEX), 3), **more)


@pytest.mark.parametrize("stated_hz", [256, 0])
def test_xdf_gives_the_signal_stream_with_its_gap(tmp_path, monkeypatch, stated_hz):
    monkeypatch.setattr(xdf, "_BATCH_BYTES", 9000)
    motion = xdf_stream(2, "Muse ACC", "ACC", 52, "XYZ", np.arange(200) / 52, signal(200, 3))
    content = xdf_file(motion, muse_stream(rate_hz=stated_hz))
    for saved, count in [(content, 1293), (gzip.compress(content), 1293), (content[:-9], 1250)]:
        recording, samples, indices = read(save(tmp_path, saved))
        assert (recording.rate_hz, recording.channels) == (256, ("AF7", "AF8"))
        assert np.array_equal(samples, signal(len(INDEX), 3)[:count, :2])
        assert np.array_equal(indices, INDEX[:count])


def test_xdf_with_two_signal_streams_asks_which(tmp_path):
    path = save(tmp_path, xdf_file(muse_stream(), muse_stream(2, "Other", unit="millivolts")))
    with pytest.raises(UserError, match=r"--stream.*'Muse'.*'Other'"):
        read(path)
    assert np.array_equal(read(path, stream="other")[1], read(path, stream="1")[1] * 1000)


def test_xdf_with_a_damaged_chunk_is_refused(tmp_path):
    chunks = muse_stream()
    chunks[3] = xdf_chunk(3, chunks[3][7:-5])
    with pytest.raises(UserError, match="damaged XDF"):
        read(save(tmp_path, xdf_file(chunks)))


def test_wav_gives_counts_even_when_cut_short(tmp_path):
    counts = (signal(3000) * 100).round()
    recording, samples, _ = read(save(tmp_path, wav_file(counts, 10_000)[:-5]))
    assert (recording.rate_hz, recording.channels) == (10_000, ("ch1", "ch2"))
    assert np.array_equal(samples, counts[:-2])


def test_wav_at_an_audio_rate_is_slowed_without_aliasing(tmp_path, monkeypatch):
    t = np.arange(22_052)[:, None] / 44_100
    path = save(tmp_path, wav_file(10_000 * np.sin(2 * np.pi * t * [200, 8720]), 44_100))
    recording, samples, indices = read(path)
    assert (recording.rate_hz, indices[-1]) == (8820, 4410)
    assert samples[50:].std(axis=0) == pytest.approx([7071, 0], abs=25)
    monkeypatch.setattr(wav, "_VALUES_PER_BLOCK", 777)
    np.testing.assert_allclose(read(path)[1], samples, atol=1e-8)


def test_a_missing_library_harms_only_its_own_format(tmp_path):
    script = """
import sys
sys.modules.update(dict.fromkeys(["edfio", "pyxdf", "soundfile", "pandas", "scipy"]))
from emgchair.cli import main
print(*(main(["info", path, "--json"]) for path in sys.argv[1:]))
"""
    paths = save(tmp_path, LAYOUTS["brainflow"][0]), save(tmp_path, xdf_file(muse_stream()), "b")
    result = subprocess.run([sys.executable, "-c", script, *paths], capture_output=True, text=True)
    assert result.stdout.endswith("0 2\n")
    assert "library for XDF files did not load" in result.stderr
