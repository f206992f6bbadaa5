"""Any bytes give samples or a `UserError`: no other exception, no warning and no hang."""

import contextlib
import gzip

import numpy as np
import pyedflib
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from emg_common.errors import UserError
from emg_driver.recordings import ReadOptions, open_recording
from testbed.recording_files import (
    save,
    signal,
    table,
    text_layouts,
    wav_file,
    write_edf,
    xdf_file,
    xdf_stream,
)

pytestmark = [pytest.mark.filterwarnings("error"), pytest.mark.timeout(120)]

TOKENS = [
    *(bytes([code]) for code in b'\0\xff\n\r\t ,;.:"#%-+019e{'),
    *(b"nan", b"inf", b"1e308", b"-1e308", b"1e-320", b"9" * 30, b"\xff" * 8, b"time", b"12:00:00"),
]
PIECES = st.sampled_from(TOKENS) | st.binary(max_size=6)
#: Where, how many bytes to take out, and what to put in. Headers get their fair share.
EDITS = st.tuples(
    st.integers(0, 800) | st.integers(0, 20_000), st.none() | st.integers(0, 40), PIECES
)
OPTIONS = st.sampled_from(
    [ReadOptions(), ReadOptions(rate_hz=250), ReadOptions(decimal=",", time_column="2")]
)
FORMATS = [
    "csv",
    "gzip",
    "utf-16",
    "edf",
    "edf+d",
    "bdf",
    "xdf",
    "wav",
    *text_layouts(np.arange(91)),
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz")


@pytest.fixture(scope="module")
def original(folder):
    index = np.arange(100)
    plain = table(index / 250, signal(100))
    signals = [(name, "uV", 50, signal(100)[:, 0]) for name in "ab"]
    edf = write_edf(folder / "edf", signals).read_bytes()
    files = {
        "csv": plain.encode(),
        "gzip": gzip.compress(plain.encode(), mtime=0),
        "utf-16": plain.encode("utf-16"),
        "edf": edf,
        "edf+d": edf.replace(b"EDF+C", b"EDF+D"),
        "bdf": write_edf(folder / "bdf", signals, pyedflib.FILETYPE_BDFPLUS).read_bytes(),
        "xdf": xdf_file(xdf_stream(1, "s", "EEG", 250, "ab", index / 250, signal(100))),
        "wav": wav_file(signal(100), 8000),
    } | {name: layout[0].encode() for name, layout in text_layouts(index).items()}
    return lambda name: bytearray(files[name])


def read_or_refuse(folder, content, options):
    with contextlib.suppress(UserError):
        recording = open_recording(save(folder, bytes(content)), options)
        assert 0 < recording.rate_hz < np.inf
        end_index = 0
        for block in recording.blocks():
            assert block.first_index >= end_index and len(block)
            assert block.samples.shape[1] == len(recording.channels)
            assert block.samples.dtype == np.float64
            end_index = block.end_index


@pytest.mark.parametrize("name", FORMATS)
@settings(max_examples=30)
@given(st.lists(EDITS, max_size=6), st.none() | st.integers(0, 3000), OPTIONS)
def test_a_damaged_file(folder, original, name, edits, length, options):
    content = original(name)
    for place, removed, piece in edits:
        start = place % (len(content) + 1)
        content[start : start + (len(piece) if removed is None else removed)] = piece
    read_or_refuse(folder, content[:length], options)


@settings(max_examples=300)
@given(
    st.sampled_from(
        [b"", b"time,a\n", b"%OpenBCI\n", b"XDF:", b"\xffBIOSEMI", b"RIFF\0\0\0\0WAVE"]
    ),
    st.lists(PIECES, max_size=60),
    OPTIONS,
)
def test_any_bytes(folder, start, pieces, options):
    read_or_refuse(folder, start + b"".join(pieces), options)


@pytest.mark.parametrize("start", [184, 256 + 216 * 3], ids=["header", "signal"])
@pytest.mark.parametrize("length", [b"0       ", b"-5      "])
def test_an_edf_file_with_a_wrong_length_is_refused(folder, original, start, length):
    content = original("edf")
    content[start : start + 8] = length
    with pytest.raises(UserError, match=r"not as long as it says|signal 1 no samples"):
        open_recording(save(folder, bytes(content)))
