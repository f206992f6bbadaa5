"""What is a signal, and what is a sample."""

import json

import numpy as np
import pytest

from emg_common.errors import UserError
from emgchair.cli import main
from testbed.recording_files import (
    read,
    save,
    signal,
    with_columns,
    write_edf,
    xdf_file,
    xdf_stream,
)

ROWS = np.arange(1500)
SIGNALS = signal(len(ROWS), 4)
RNG = np.random.default_rng(1)
INTRUDERS = {
    "a counter": ROWS + 7000,
    "a counter that wraps": ROWS % 256,
    "a counter in steps of two": 2 * ROWS % 256,
    "a packet's number": ROWS // 12,
    "a device's clock": 5120.25 + ROWS / 250,
    "a clock that jitters": 40 + ROWS * 4 + RNG.integers(-1, 2, len(ROWS)),
    "milliseconds within the second": ROWS * 4 % 1000,
    "a marker's pulses": (ROWS % 200 == 70) * (1 + ROWS // 200 % 3),
    "a label": ROWS // 400,
    "a quality score": RNG.integers(0, 5, 12)[ROWS // 125],
    "a slower sensor": np.round(RNG.normal(0, 1, 150), 3)[ROWS // 10],
}


@pytest.mark.parametrize("place", [0, 2, 4])
@pytest.mark.parametrize("header", [False, True])
@pytest.mark.parametrize("kind", INTRUDERS)
def test_a_column_is_judged_by_what_it_holds_wherever_it_stands(tmp_path, kind, header, place):
    columns, names = list(SIGNALS.T), ["a", "b", "c", "d"]
    columns.insert(place, INTRUDERS[kind])
    names.insert(place, "x")
    content = with_columns([",".join(names)] * header, columns)
    recording, samples, _ = read(save(tmp_path, content), rate_hz=250, time_column="none")
    assert recording.channels == (("a", "b", "c", "d") if header else ("ch1", "ch2", "ch3", "ch4"))
    assert np.array_equal(samples, SIGNALS)
    assert list(recording.left_out) == ["x" if header else f"column{place + 1}"]


@pytest.mark.parametrize(
    "odd",
    [
        ROWS * 0.0,
        np.where(ROWS % 97, -100_000.0, 0.0),
        np.where(ROWS < 1200, 187_500.0, SIGNALS[:, 0]),
        np.round(RNG.normal(512, 0.5, len(ROWS))),
        9000 * np.exp(-ROWS / 300) + SIGNALS[:, 0] / 100,
    ],
    ids=["dead", "flipping", "mostly railed", "weak", "settling"],
)
def test_a_poor_electrode_keeps_its_place(tmp_path, odd):
    content = with_columns([], [SIGNALS[:, 0], odd, SIGNALS[:, 2]])
    assert read(save(tmp_path, content), rate_hz=250)[0].channels == ("ch1", "ch2", "ch3")


def test_motion_sensors_are_known_without_a_header_by_gravity(tmp_path):
    tilt = RNG.normal([0.03, 0.87, -0.46], 0.004, (len(ROWS), 3))
    turn = RNG.normal(0, 2, (len(ROWS), 3))
    columns = [*SIGNALS.T, *tilt.T, *turn.T, ROWS * 0 + 93.3, ROWS + 1, ROWS * 0 + 1]
    assert np.array_equal(read(save(tmp_path, with_columns([], columns)), rate_hz=250)[1], SIGNALS)


def test_a_label_added_to_a_brainflow_file_does_not_undo_its_layout(tmp_path):
    others = [RNG.normal(0, 1, len(ROWS)) for _ in range(13)]
    columns = [ROWS % 256, *signal(len(ROWS), 8).T, *others, 1.7e9 + ROWS / 250, ROWS * 0]
    content = with_columns([], [*columns, ROWS // 500], "\t")
    assert np.array_equal(read(save(tmp_path, content))[1], signal(len(ROWS), 8))


def test_edf_and_xdf_leave_out_scores_and_counters_whatever_their_unit(tmp_path):
    names = ["AF3", "T7", "CQ_AF3", "INTERPOLATED", "x", "y"]
    columns = [*SIGNALS.T, ROWS % 100, INTRUDERS["a quality score"]]
    signals = [(name, "uV", 250, each * 1.0) for name, each in zip(names, columns, strict=True)]
    stream = xdf_stream(1, "Band", "EEG", 250, names, ROWS / 250, np.column_stack(columns))
    for path in (write_edf(tmp_path / "edf", signals), save(tmp_path, xdf_file(stream))):
        recording = read(path)[0]
        assert (recording.channels, list(recording.left_out)) == (("AF3", "T7"), names[2:])


def test_info_says_what_it_left_out_and_why(tmp_path, capsys):
    columns = [ROWS / 250, *SIGNALS.T[:3], ROWS // 400]
    path = save(tmp_path, with_columns(["time,AF7,AF8,Gyroscope X,x"], columns))
    assert main(["info", str(path), "--json"]) == main(["info", str(path)]) == 0
    first, text = capsys.readouterr().out.split("\n", 1)
    assert json.loads(first)["left_out"] == {
        "time": "the time",
        "Gyroscope X": "a motion sensor",
        "x": "a marker or a score",
    }
    assert "a motion sensor: Gyroscope X" in text


def cyton_file(counts, samples):
    notes = ["%OpenBCI Raw EEG Data", "%Number of channels = 4", "%Sample Rate = 250.0 Hz"]
    return with_columns(notes, [counts, *samples.T, counts * 0, counts * 0, counts * 0], ", ")


OFFSET = SIGNALS + np.array([61_000, 49_000, -16_000, -21_000])


@pytest.mark.parametrize("share", [0, 0.5])
@pytest.mark.parametrize("stale", [0, 124, 1497])
def test_a_cytons_start_frame_is_no_sample(tmp_path, monkeypatch, share, stale):
    monkeypatch.setattr("emg_driver.recordings.text.lines.CHUNK_CHARS", 9000)
    counts = np.r_[np.arange(stale) + 50, 0, ROWS + 1] % 256
    rows = np.vstack([OFFSET[:stale], share * OFFSET[:1], OFFSET])
    samples = read(save(tmp_path, cyton_file(counts, rows)))[1]
    np.testing.assert_allclose(samples, np.vstack([OFFSET[:stale], OFFSET]))


def test_a_first_row_of_zeros_is_a_sample_where_there_is_no_offset(tmp_path):
    rows = np.vstack([np.zeros((1, 4)), SIGNALS[1:]])
    assert np.array_equal(read(save(tmp_path, cyton_file(ROWS % 256, rows)))[1], rows)


@pytest.mark.parametrize("lap", [256, 10**6])
def test_rows_that_were_swapped_are_put_back_and_nothing_is_lost(tmp_path, monkeypatch, lap):
    monkeypatch.setattr("emg_driver.recordings.text.lines.CHUNK_CHARS", 9000)
    order = ROWS.copy()
    for row in range(15, 1490, 16):
        order[[row, row + 1]] = order[[row + 1, row]]
    columns = [order % lap, order / 256, *SIGNALS[order].T]
    _, samples, indices = read(save(tmp_path, with_columns(["sample,time,a,b,c,d"], columns)))
    assert np.array_equal(samples, SIGNALS)
    assert np.array_equal(indices, ROWS)


def test_a_row_sent_again_is_no_lap_and_a_counter_may_step_by_two(tmp_path):
    index = np.r_[0:300, 298:700, 703:1501][: len(ROWS)]
    indices = read(save(tmp_path, cyton_file(2 * index % 256, SIGNALS)))[2]
    assert (indices[-1] + 1 - len(indices), np.count_nonzero(np.diff(indices) > 1)) == (3, 1)


@pytest.mark.parametrize("seed", range(12))
def test_pauses_between_trials_do_not_lower_the_rate(tmp_path, seed):
    rng = np.random.default_rng(seed)
    rate_hz, trials = (125, 250, 500)[seed % 3], rng.integers(4, 12)
    rows = np.arange(trials * (each := int(rng.uniform(1, 4) * rate_hz)))
    times_s = rows / rate_hz / rng.uniform(0.997, 1.003) + rows // each * rng.uniform(0.5, 5)
    times_s += rng.uniform(0, 0.5 / rate_hz, len(rows))
    lines = [
        f"{t_s:.4f},{value}" for t_s, value in zip(times_s, signal(len(rows))[:, 0], strict=True)
    ]
    recording, _, indices = read(save(tmp_path, "\n".join(["time,a", *lines, ""])))
    assert (recording.rate_hz, np.count_nonzero(np.diff(indices) > 1)) == (rate_hz, trials - 1)


@pytest.mark.parametrize(
    "header",
    [["timestamps,TP9,AF7,AF8,TP10"], ["Ride,3,2024-03-05 09:30,,,", "time,TP9,b,c,d"], []],
)
@pytest.mark.parametrize("first", [2, 12, 700, 1450])
def test_rows_may_grow_a_marker_column(tmp_path, header, first):
    lines = with_columns([], [1.7e9 + ROWS / 250, *SIGNALS.T]).splitlines()
    lines[first:] = [f"{line},{int(n % 90 == 0)}" for n, line in enumerate(lines[first:])]
    recording, samples, _ = read(save(tmp_path, "\n".join([*header, *lines, ""])))
    assert recording.channels[0] == ("TP9" if header else "ch1")
    assert np.array_equal(samples, SIGNALS)


def test_one_row_with_a_number_too_many_is_still_refused(tmp_path):
    lines = with_columns(["time,a,b"], [ROWS / 250, *SIGNALS.T[:2]]).splitlines()
    lines[900] += ",5"
    with pytest.raises(UserError, match="line 901 has 4 cells"):
        read(save(tmp_path, "\n".join([*lines, ""])))
