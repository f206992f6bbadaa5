"""`emgchair synth`."""

import numpy as np
import pytest

from emg_driver.recordings import open_recording
from emg_driver.synthetic import perform
from emgchair.cli import main

SCRIPT = "rest:3,jaw:2,rest:1,brow_double,rest:2"


def test_the_file_holds_the_performance_and_replaces_an_earlier_one(tmp_path):
    path = tmp_path / "a.csv"
    for seed in (1, 2):
        assert main(["synth", SCRIPT, "-o", str(path), "--seed", str(seed)]) == 0
    recording, expected = open_recording(path), perform(SCRIPT, 2)
    assert (recording.rate_hz, recording.channels) == (500, expected.channels)
    samples = np.concatenate([block.samples for block in recording.blocks()])
    np.testing.assert_allclose(samples, expected.samples, atol=1e-9)


def test_a_real_recording_is_kept_unless_asked(tmp_path, capsys):
    path = tmp_path / "mine.csv"
    path.write_text("time,ch1\n0,1\n")
    assert main(["synth", "rest:1", "-o", str(path)]) == 2
    assert "--overwrite" in capsys.readouterr().err
    assert path.read_text() == "time,ch1\n0,1\n"
    assert main(["synth", "rest:1", "-o", str(path), "--overwrite"]) == 0
    assert len(path.read_text().splitlines()) == 501


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [(["rest:1,sneeze"], "sneeze"), (["jaw:-1"], "jaw:-1"), (["jaw", "--seed", "-3"], "seed")],
)
def test_a_mistake_is_named_and_writes_nothing(tmp_path, capsys, arguments, cause):
    assert main(["synth", *arguments, "-o", str(tmp_path / "a.csv")]) == 2
    assert cause in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
