"""One recording, as people, Windows and spreadsheets save it."""

import re
from datetime import datetime

import numpy as np
import pytest

from emg_common.errors import UserError
from emg_driver.recordings.channels import MAX_CHANNELS
from emg_driver.recordings.text.lines import MAX_LINE_CHARS
from testbed.recording_files import clock_text, read, save, signal, table, with_columns

INDEX = np.r_[0:400, 450:650]
TIMES_S = INDEX / 250
SAMPLES = signal()
CLEAN = table(TIMES_S, SAMPLES)
HEADER, BODY = CLEAN.split("\n", 1)
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")


def timed(heading, times):
    return with_columns([f"{heading},AF7,AF8"], [times, *SAMPLES.T])


VARIANTS = {
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": EUROPEAN,
    "points in the time only": re.sub(r"(?m)^(\d),(\d{3})000", r"\1.\2", EUROPEAN),
    "tabs": CLEAN.replace(",", "\t"),
    "tabs and decimal commas": EUROPEAN.replace(";", "\t"),
    "spaces": CLEAN.replace(",", "   "),
    "spaces and decimal commas": EUROPEAN.replace(";", " "),
    "spaces round cells": CLEAN.replace(",", " , "),
    "quoted": re.sub(r"([^,\n]+)", r'"\1"', CLEAN),
    "quoted decimal commas": re.sub(r"([^;\n]+)", r'"\1"', EUROPEAN).replace(";", ","),
    "trailing delimiter": CLEAN.replace("\n", ",\n"),
    "printed minus": CLEAN.replace("-", "\N{MINUS SIGN}"),
    "exponents": with_columns([HEADER], [[f"{x:e}" for x in c] for c in (TIMES_S, *SAMPLES.T)]),
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-32")},
    **{name: CLEAN.encode(name) for name in ("utf-16-le", "utf-16-be")},
    "code page": f"time,AF7 (µV),AF8 [µV]\n{BODY}".encode("cp1252"),
    "another code page": f"# Ťažký, źle\n{CLEAN}".encode("cp1250"),
    "code page with zeros after it": f"time,AF7 (µV),AF8\n{BODY}".encode("cp1252") + bytes(4001),
    "utf-16 cut in a character": (CLEAN + "2.6").encode("utf-16")[:-1],
    "windows": CLEAN.replace("\n", "\r\n"),
    "old mac": CLEAN.replace("\n", "\r"),
    "title": f"Jaw, second try\n2024-02-01\n\n{CLEAN}",
    "padded title": f"Session 3,,\nAge,41,\n,,\n{CLEAN}",
    "excel hint": f"sep=;\n{EUROPEAN}",
    "comments": f"# made by me\n{HEADER}\n# time, left, right\n{BODY}# the end\n",
    "commented header": f"# {CLEAN}",
    "units row": f"{HEADER}\ns,uV,uV\n{BODY}",
    "odd units row": f"{HEADER}\nsec,raw,-\n{BODY}",
    "rule under the header": f"{HEADER}\n-,-,-\n{BODY}",
    "a worse clock first": with_columns(
        [f"Time (Remainder),{HEADER}"], [INDEX % 7 / 1000, TIMES_S, *SAMPLES.T]
    ),
    "empty rows": "\n" + CLEAN.replace("\n", "\n\n", 30).replace("\n", "\n,,\n", 9) + ",,\n\n",
    "case and spacing": f" TIME , af7,Af8 \n{BODY}",
    "time in another language": f"Zeit,AF7,AF8\n{BODY}",
    "notes column": f"{HEADER},what\n" + BODY.replace("\n", ',"jaw, hard"\n'),
    "milliseconds": timed("time", INDEX * 4),
    "named milliseconds": timed("Time (ms)", INDEX * 4),
    "microseconds": timed("micros", 2_000_000_000 + INDEX * 4000),
    "unix milliseconds": timed("timestamp", 1_700_000_000_000 + INDEX * 4),
    "unix nanoseconds": timed("timestamp", 1_700_000_000 * 10**9 + INDEX * 4_000_000),
    "iso dates": timed("time", clock_text(TIMES_S, "%Y-%m-%dT%H:%M:%S.{ms}+01:00")),
    "american dates": timed("when", clock_text(TIMES_S, "%m/%d/%Y %I:%M:%S.{ms} %p")),
    "past midnight": timed("time", clock_text(TIMES_S, start=datetime(2024, 2, 1, 23, 59, 59))),
    "no last line end": CLEAN[:-1],
    "cut in the time": CLEAN + "2.6",
    "cut after a comma": CLEAN + "2.600000,1.25,",
    "cut at a sign": CLEAN + "2.600000,1.25,-",
    "cut in a number": CLEAN + "2.600000,1.25,31.",
    "zeros after a power cut": CLEAN + "2.600000,1" + "\0" * 4000,
}


@pytest.mark.parametrize("name", VARIANTS)
def test_it_gives_the_clean_files_result(tmp_path, name):
    recording, samples, indices = read(save(tmp_path, VARIANTS[name]))
    assert (recording.rate_hz, recording.channels) == (250, ("AF7", "AF8"))
    assert np.array_equal(samples, SAMPLES)
    assert np.array_equal(indices, INDEX)


@pytest.mark.parametrize("shift", range(12))
def test_a_long_file_is_utf_8_wherever_its_characters_fall(tmp_path, shift):
    content = " " * shift + "a (mV),b (µV)\n" + "\N{MINUS SIGN}1,\N{MINUS SIGN}20\n" * 8000
    recording, samples, _ = read(save(tmp_path, content), rate_hz=250)
    assert recording.channels == ("a", "b")
    assert samples.tolist() == [[-1000, -20]] * 8000


def test_a_short_last_number_is_kept_where_lengths_vary(tmp_path):
    content = with_columns([HEADER], [TIMES_S, *(SAMPLES.T / 7)]) + "2.6,1.25,0.5"
    assert read(save(tmp_path, content))[1][-1].tolist() == [1.25, 0.5]


def test_a_named_unit_is_turned_into_microvolts(tmp_path):
    recording, samples, _ = read(save(tmp_path, f"time,chin (mV),chin_uV\n{BODY}"))
    assert recording.channels == ("chin", "chin#2")
    assert np.array_equal(samples, SAMPLES * [1000, 1])


def test_an_electrode_without_values_keeps_its_place(tmp_path):
    recording, samples, _ = read(
        save(tmp_path, f"{HEADER},TP10,what\n" + BODY.replace("\n", ",,\n"))
    )
    assert recording.channels == ("AF7", "AF8", "TP10")
    assert np.isnan(samples[:, 2]).all()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("0.400000", "#DIV/0!"), "line 102, column 'time': '#DIV/0!'"),
        (re.sub(r"-?([\d.]+[1-7])\n", r"(\1)\n", CLEAN.replace("AF8", "x")), "column 'x'"),
    ],
    ids=["error in the first cell", "column of mostly text"],
)
def test_no_row_or_signal_is_dropped_without_a_word(tmp_path, content, message):
    with pytest.raises(UserError, match=message):
        read(save(tmp_path, content))


def test_an_empty_cell_is_a_missing_value(tmp_path):
    content = re.sub(r"0\.400000,[^,]*,", "0.400000,,", CLEAN)
    samples = read(save(tmp_path, re.sub(r"0\.800000,[^,]*,", "0.800000,#N/A,", content)))[1]
    assert np.argwhere(samples != SAMPLES).tolist() == np.argwhere(np.isnan(samples)).tolist()
    assert np.argwhere(np.isnan(samples)).tolist() == [[100, 0], [200, 0]]


@pytest.mark.parametrize(
    ("content", "flag", "options", "first"),
    [
        (with_columns([], SAMPLES.T), "--rate", {"rate_hz": 250}, SAMPLES[0]),
        (timed("sample", INDEX), "--rate", {"rate_hz": 250}, SAMPLES[0]),
        (
            f"# Sample rate: 500 Hz\n{table(np.arange(1600) / 250, signal(1600))}",
            "--rate",
            {"rate_hz": 250},
            SAMPLES[0],
        ),
        (timed("time (s)", INDEX * 4), "--time-unit", {"time_unit": "ms"}, SAMPLES[0]),
        ("ms;a\n0;1,234\n4;2,345\n8;1,111\n", "--decimal", {"decimal": ","}, [1.234]),
        ("ms;a\n0;1,234\n4;2,345\n8;1,111\n", "--decimal", {"decimal": "."}, [1234]),
        ("t;a\n0.000;1,234\n0.004;2,345\n0.008;1,111\n", "--decimal", {"decimal": ","}, [1.234]),
        ("a\n1,5\n7,25\n3,5\n", "--decimal", {"decimal": ",", "rate_hz": 250}, [1.5]),
        (
            with_columns(["a,b,ch3"], [*SAMPLES.T, TIMES_S]),
            "--time-column",
            {"time_column": "ch3"},
            SAMPLES[0],
        ),
    ],
    ids=range(9),
)
def test_an_ambiguous_file_names_the_flag_that_settles_it(tmp_path, content, flag, options, first):
    path = save(tmp_path, content)
    with pytest.raises(UserError, match=flag):
        read(path)
    recording, samples, _ = read(path, **options)
    assert (recording.rate_hz, samples[0].tolist()) == (250, list(first))


def test_commas_for_both_jobs_are_refused(tmp_path):
    with pytest.raises(UserError, match="header has 3 cells but the rows have 6"):
        read(save(tmp_path, CLEAN.replace(".", ",")), rate_hz=250)


def test_the_limits_are_stated(tmp_path):
    with pytest.raises(UserError, match=f"line 602 is longer than the limit of {MAX_LINE_CHARS}"):
        read(save(tmp_path, CLEAN + "1," * 1_000_000))
    with pytest.raises(UserError, match="limit of 1024 columns"):
        read(save(tmp_path, with_columns([], signal(3, 5000).T)))
    wide = save(tmp_path, with_columns([], signal(5, MAX_CHANNELS + 1).T))
    with pytest.raises(UserError, match=f"limit is {MAX_CHANNELS}; pick some with --channels"):
        read(wide, rate_hz=250)
    assert read(wide, rate_hz=250, channels=("257",))[0].channels == ("ch257",)
