import signal as signals
import subprocess
import sys
import time

import numpy as np
import pytest

from emg_driver.synthetic import Person
from emgchair.cli import main
from testbed.recording_files import read, save, signal, table


def record(source, output, *flags):
    return main(["record", "--source", str(source), "-o", str(output), *flags])


def test_it_saves_just_the_seconds_asked_for(tmp_path):
    assert record("synthetic:3", tmp_path / "a.csv", "--seconds", "0.25") == 0
    recording, samples, _ = read(tmp_path / "a.csv")
    expected = Person(3).read(round(0.25 * recording.rate_hz))
    assert (recording.rate_hz, recording.channels) == (expected.rate_hz, expected.channels)
    np.testing.assert_allclose(samples, expected.samples, rtol=1e-9)


def test_a_source_that_ends_early_is_saved_with_its_gap(tmp_path):
    index = np.r_[0:100, 130:230]
    source = save(tmp_path, table(index / 1000, signal(200)))
    assert record(source, tmp_path / "a.csv", "--seconds", "60") == 0
    _, samples, indices = read(tmp_path / "a.csv")
    assert np.array_equal(samples, signal(200))
    assert np.array_equal(indices, index)


def test_an_old_file_survives_all_but_a_working_source_with_overwrite(tmp_path, capsys):
    content = table(np.arange(200) / 250, signal(200))
    path = save(tmp_path, content)
    for source, flags, message in [
        ("synthetic", ["--seconds", "0.1"], "already exists"),
        (path, ["--overwrite"], "the source itself"),
        (tmp_path / "absent.csv", ["--overwrite"], "absent.csv"),
        ("synthetic", ["--overwrite", "--seconds", "-1"], "--seconds"),
    ]:
        assert record(source, path, *flags) == 2
        assert message in capsys.readouterr().err
        assert path.read_text() == content
    assert record("synthetic", path, "--overwrite", "--seconds", "0.1") == 0
    assert read(path)[0].channels == Person(0).channels


@pytest.mark.parametrize(
    ("ending", "status"), [(signals.SIGINT, 0), (signals.SIGTERM, 0), (signals.SIGKILL, -9)]
)
def test_what_came_before_the_end_is_readable(tmp_path, ending, status):
    path = tmp_path / "a.csv"
    script = "import sys, emgchair.cli; sys.exit(emgchair.cli.main())"
    command = [sys.executable, "-c", script, "record", "--source", "synthetic", "-o", path]
    with subprocess.Popen(command) as process:
        try:
            while not path.exists() or path.read_text().count("\n") <= 100:
                assert process.poll() is None
                time.sleep(0.02)
            process.send_signal(ending)
            assert process.wait(60) == status
        finally:
            process.kill()
    samples = read(path)[1]
    assert len(samples) >= 100
    np.testing.assert_allclose(samples, Person(0).read(len(samples)).samples, rtol=1e-9)
