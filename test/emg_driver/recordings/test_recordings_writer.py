import subprocess
import sys

import numpy as np
import pytest

from emg_common.errors import UserError
from emg_driver.blocks import Block
from emg_driver.recordings.writer import CsvWriter
from testbed.recording_files import read, signal

NAMES = ("left", "right")


@pytest.mark.parametrize("rate_hz", [128, 256, 333, 500, 10_000])
def test_samples_and_gaps_come_back(tmp_path, rate_hz):
    samples = signal(6000) * [1, 1000]
    samples[7, 0] = samples[9] = np.nan
    with CsvWriter(tmp_path / "new/a.csv", rate_hz, NAMES) as writer:
        for first_index, start, stop in [(70, 0, 5000), (5071, 5000, 5500), (9070, 5500, 6000)]:
            writer.write(Block(rate_hz, NAMES, first_index, samples[start:stop]))
    recording, found, indices = read(writer.path)
    assert (recording.rate_hz, recording.channels, writer.rows_written) == (rate_hz, NAMES, 6000)
    np.testing.assert_allclose(found, samples, rtol=1e-9)
    assert np.array_equal(indices, np.r_[0:5000, 5001:5501, 9000:9500])


def test_a_source_that_starts_again_leaves_a_gap_and_is_readable_before_closing(tmp_path):
    with CsvWriter(tmp_path / "a.csv", 250, NAMES) as writer:
        for _ in range(2):
            writer.write(Block(250, NAMES, 0, signal(300)))
        assert np.array_equal(read(writer.path)[2], np.r_[0:300, 301:601])


def test_an_old_file_is_replaced_only_when_asked(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("precious")
    with pytest.raises(UserError, match=r"already exists.*--overwrite"):
        CsvWriter(path, 250, NAMES)
    assert path.read_text() == "precious"
    CsvWriter(path, 250, ["a,b", "=1+1"], overwrite=True).close()
    assert path.read_text() == 'time,"a,b",\'=1+1\n'


@pytest.mark.parametrize("name", [".", "file/a.csv", "a.csv.gz", "x" * 300])
def test_a_bad_destination_is_refused(tmp_path, name):
    (tmp_path / "file").touch()
    with pytest.raises(UserError, match="cannot write"):
        CsvWriter(tmp_path / name, 250, NAMES, overwrite=True)


def test_a_full_disk_leaves_whole_rows_and_says_how_many(tmp_path):
    script = """
import resource, sys, numpy
from emg_driver.blocks import Block
from emg_driver.recordings.writer import CsvWriter
resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000))
CsvWriter(sys.argv[1], 250, ["a"]).write(Block(250, ("a",), 0, numpy.full((900, 1), 123.456)))
"""
    path = tmp_path / "a.csv"
    result = subprocess.run([sys.executable, "-Bc", script, path], capture_output=True, text=True)
    whole_rows = (5000 - len("time,a\n")) // len("0.000000,123.456\n")
    assert f"the first {whole_rows} samples are saved" in result.stderr
    assert path.read_text().endswith(",123.456\n")
    assert read(path)[1].tolist() == [[123.456]] * whole_rows
