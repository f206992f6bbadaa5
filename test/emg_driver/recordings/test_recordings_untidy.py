"""Files as programs really leave them, and those that we only name."""

import io
import zipfile

import numpy as np
import pytest

from emg_common.errors import UserError
from emg_driver.blocks import Block
from emg_driver.recordings.writer import CsvWriter
from testbed.recording_files import (
    clock_text,
    read,
    save,
    signal,
    table,
    wav_file,
    with_columns,
    write_edf,
    xdf_chunk,
    xdf_file,
    xdf_stream,
)

ROWS = np.arange(1000)
SIGNALS = signal(len(ROWS), 2)
COUNTS = np.round(SIGNALS + 512).astype(int)


def zipped(**members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


def test_a_zip_of_one_recording_is_read_whatever_notes_are_with_it(tmp_path):
    text = table(ROWS / 250, SIGNALS)
    beside = {"__MACOSX/._a.csv": "", "README.txt": "hello", "a-events.txt": "1, 2.5"}
    assert np.array_equal(read(save(tmp_path, zipped(**{"day/a.csv": text}, **beside)))[1], SIGNALS)
    sound = zipped(**{"a.wav": wav_file(COUNTS, 1000)}, **beside)
    assert np.array_equal(read(save(tmp_path, sound))[1], COUNTS)
    whole = zipped(a=text)
    for content, words in [
        (zipped(a=text, b=text), "zip of 2 recordings"),
        (zipped(**{"[Content_Types].xml": "", "a": text}), "workbook"),
        (whole[:-30], "damaged zip"),
        (whole[:900] + b"\0" + whole[901:], "damaged"),
    ]:
        with pytest.raises(UserError, match=words):
            read(save(tmp_path, content))


@pytest.mark.parametrize("stamped", [False, True])
@pytest.mark.parametrize(
    "pattern", ["{},{}", "{}, {}", "{}\t{}", "{} {}", "brow:{},jaw:{}", "brow: {}\tjaw: {} "]
)
def test_the_arduino_monitor_and_plotter(tmp_path, pattern, stamped):
    stamps = clock_text(ROWS // 16 * 16 / 500, "%H:%M:%S.{ms} -> ") if stamped else [""] * len(ROWS)
    lines = [stamp + pattern.format(*row) for stamp, row in zip(stamps, COUNTS, strict=True)]
    # Alone above two bare numbers, a word could head one column with decimal commas.
    greeting = [stamps[0] + "Ready"] * (stamped or pattern != "{},{}")
    content = "\r\n".join([*greeting, *lines, ""])
    recording, samples, _ = read(save(tmp_path, content), rate_hz=None if stamped else 500)
    assert recording.channels == (("brow", "jaw") if "brow" in pattern else ("ch1", "ch2"))
    assert recording.rate_hz == 500
    assert np.array_equal(samples, COUNTS)


def test_an_older_emotiv_export_has_its_headings_in_one_cell(tmp_path):
    first = "title:a, sampling:128, labels:COUNTER AF3 T7 TIME_STAMP_s TIME_STAMP_ms, chan:5"
    columns = [ROWS % 128, *SIGNALS.T, ROWS // 128, ROWS % 128 * 1000 // 128]
    recording, samples, indices = read(save(tmp_path, with_columns([first], columns, ", ")))
    assert (recording.rate_hz, recording.channels, indices[-1]) == (128, ("AF3", "T7"), 999)
    assert np.array_equal(samples, SIGNALS)


def test_a_row_of_zeros_where_the_headings_go_is_no_sample(tmp_path):
    notes = ["%OpenBCI Raw EEG Data", "%Number of channels = 2", "%Sample Rate = 250 Hz"]
    rows = zip(ROWS % 256, SIGNALS, clock_text(ROWS / 250, "%H:%M:%S.{ms}"), strict=True)
    lines = [f"{count}, {a}, {b}, 0.0, {clock}" for count, (a, b), clock in rows]
    content = "\n".join([*notes, "0.0,0.0,0.0,0.0,0.0", *lines, ""])
    assert np.array_equal(read(save(tmp_path, content))[1], SIGNALS)


@pytest.mark.parametrize(
    "spoil",
    [
        lambda header: header.replace(b" ", b"\0"),
        lambda header: b"20150101" + header[8:],
        lambda header: header[:168] + b"31/13/xx25:61:00" + header[184:],
        lambda header: header[:8] + "Zoë".encode().ljust(80) + header[88:],
    ],
)
def test_an_edf_header_may_be_untidy(tmp_path, spoil):
    whole = write_edf(tmp_path / "whole", [("AF3", "uV", 250, SIGNALS[:, 0])])
    content = whole.read_bytes()
    recording, samples, _ = read(save(tmp_path, spoil(content[:768]) + content[768:]))
    assert recording.channels == ("AF3",)
    assert np.array_equal(samples, read(whole)[1])


def test_an_xdf_file_is_read_up_to_a_broken_tail_but_never_past_damage(tmp_path, capsys):
    content = xdf_file(xdf_stream(1, "Band", "EEG", 250, ["AF7", "AF8"], ROWS / 250, SIGNALS))
    for tail in (np.random.default_rng(0).bytes(700), b"\1\5\x09\0abc" * 9):
        assert len(read(save(tmp_path, content + tail))[1]) == len(ROWS)
        assert "its end is broken" in capsys.readouterr().err
    footer = xdf_chunk(6, b"\1\0\0\0<info><sample_count>1000</sample_count></info>")
    with pytest.raises(UserError, match="damaged"):
        read(save(tmp_path, content + b"\x77" * 50 + footer))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"MATLAB 5.0 MAT-file, Platform: PCWIN64" + bytes(200), "MATLAB.*export.*CSV"),
        (b"\x89HDF\r\n\x1a\n" + bytes(200), "HDF5.*export.*CSV"),
        (b"version https://git-lfs.github.com/spec/v1\noid sha256:4d7a\nsize 12\n", "git lfs pull"),
        (b"\n\n<!DOCTYPE html>\n<html>", "web page"),
        (("0A" + ",FFE12A" * 8 + "\n").encode() * 50, "SD card"),
        (b"%STOP AT\n0001\n" + ("00" + ",00E12A" * 16 + ",0010,FFE0,1F00\r\n").encode() * 9, "SD"),
    ],
)
def test_a_file_that_we_do_not_read_is_named_for_what_it_is(tmp_path, content, words):
    with pytest.raises(UserError, match=words):
        read(save(tmp_path, content))


def test_a_pointer_in_a_bags_place_is_named(tmp_path):
    save(tmp_path, "version https://git-lfs.github.com/spec/v1\nsize 12\n", "ride_0.mcap")
    with pytest.raises(UserError, match=r"ride_0\.mcap is a Git LFS pointer"):
        read(tmp_path)


def test_a_name_that_was_quoted_for_spreadsheets_comes_back_as_it_was(tmp_path):
    with CsvWriter(tmp_path / "clip.csv", 250, ("=1+1", "-left")) as writer:
        writer.write(Block(250, ("=1+1", "-left"), 0, SIGNALS))
    assert "'=1+1" in writer.path.read_text()
    assert read(writer.path)[0].channels == ("=1+1", "-left")


def test_a_rate_may_be_stated_below_a_title(tmp_path):
    notes = ["# Simple Text Format", "# Sampling Rate (Hz):= 1000.00", "# Labels:= EMG"]
    assert read(save(tmp_path, with_columns(notes, [COUNTS[:, 0]])))[0].rate_hz == 1000


def test_a_heading_in_mixed_case_is_still_known(tmp_path):
    content = with_columns(["time,AF7,stAtUs"], [ROWS / 250, *SIGNALS.T])
    assert read(save(tmp_path, content))[0].channels == ("AF7",)
