import json

import numpy as np
import pytest

from emgchair.cli import main
from testbed.recording_files import save, signal, table


def test_json_matches_numpy_across_a_gap_and_a_large_offset(tmp_path, capsys):
    samples = signal(2000, 3) + np.array([1e8, 0, np.nan])
    samples[1000:, 1] += 300
    samples[5, 1] = np.nan
    path = save(tmp_path, table(np.r_[0:1000, 1250:2250] / 250, samples, "time,a,b,dead"))
    assert main(["info", str(path), "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == {
        "rate_hz": 250,
        "samples": 2000,
        "channels": ["a", "b", "dead"],
        "std": [*map(pytest.approx, np.nanstd(samples[:, :2], axis=0)), None],
        "duration_s": 9,
        "gaps": 1,
        "lost_samples": 250,
        "missing_values": [0, 1, 2000],
        "left_out": {"time": "the time"},
    }


def test_the_flags_reach_the_reader(tmp_path, capsys):
    path = save(tmp_path, table(np.arange(500) / 250, signal(500)))
    assert main(["info", str(path), "--rate", "500", "--channels", " af8"]) == 0
    shown = capsys.readouterr().out
    assert "500 Hz" in shown and "500 over 1.00 s" in shown
    assert "AF7" not in shown.partition("left out")[0] and "not asked for: AF7" in shown


@pytest.mark.parametrize(
    "flags", [["--rate", "0"], ["--rate", "nan"], ["--channels", ""], ["--decimal", ";"]]
)
def test_a_bad_flag_is_named(tmp_path, capsys, flags):
    path = save(tmp_path, table(np.arange(500) / 250, signal(500)))
    assert main(["info", str(path), "--json", *flags]) == 2
    out, err = capsys.readouterr()
    assert not out and flags[0] in err and err.count("\n") == 1
