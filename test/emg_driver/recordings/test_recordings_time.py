"""The rate and the gaps, from clocks as bad as real ones."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from emg_common.errors import UserError
from emg_driver.recordings.text import lines as text_lines
from emg_driver.recordings.timing.rate import measure_rate
from testbed.recording_files import read, save, signal, table

EPOCH_S = 1_700_000_000.0


def exact(index, rate_hz):
    return index / rate_hz


def rounded(index, rate_hz):
    return np.round(EPOCH_S + index / rate_hz, 3)


def late_packets(index, rate_hz):
    """Packets of 12, each stamped back from an arrival that a 15 ms radio slot delayed."""
    ends = (index // 12 + 1) * 12
    retries = np.random.default_rng(1).random(index.max() // 12 + 1)[index // 12] < 0.05
    arrivals = (np.ceil(ends / rate_hz / 0.015) + retries) * 0.015
    return np.round(EPOCH_S + arrivals - (ends - index) / rate_hz, 3)


def usb_bursts(index, rate_hz):
    """Half a second at a time, each row stamped as it was taken from the buffer."""
    size = round(rate_hz / 2)
    return EPOCH_S + (index // size + 1) * size / rate_hz + index % size * 1e-5


def slow_crystal(index, rate_hz):
    return EPOCH_S + index / rate_hz * 1.008


CLOCKS = [exact, rounded, late_packets, usb_bursts, slow_crystal]


def read_clock(folder, times, **options):
    return read(save(folder, table(times, signal(len(times)))), **options)


@pytest.mark.parametrize("clock", CLOCKS)
@pytest.mark.parametrize("rate_hz", [128, 250, 256, 1000, 2048])
def test_an_unsteady_clock_gives_the_rate_and_no_gap(tmp_path, clock, rate_hz):
    index = np.arange(5 * rate_hz)
    recording, _, indices = read_clock(tmp_path, clock(index, rate_hz))
    assert recording.rate_hz == rate_hz
    assert np.array_equal(indices, index)


@pytest.mark.parametrize("clock", CLOCKS)
@pytest.mark.parametrize("lost", [128, 100_096])
def test_a_real_loss_is_one_gap_at_its_place(tmp_path, clock, lost):
    index = np.r_[0:1536, 1536 + lost : 3072 + lost]
    recording, _, indices = read_clock(tmp_path, clock(index, 256))
    assert recording.rate_hz == 256
    assert np.flatnonzero(np.diff(indices) != 1).tolist() == [1535]
    assert indices[1536] - 1536 == pytest.approx(lost, rel=0.01, abs=4)


@pytest.mark.parametrize("clock", [exact, rounded])
def test_a_steady_clock_shows_every_single_lost_sample(tmp_path, clock):
    index = np.delete(np.arange(3000), np.arange(50, 2990, 41))
    recording, _, indices = read_clock(tmp_path, clock(index, 256))
    assert recording.rate_hz == 256
    assert np.array_equal(indices, index)


@pytest.mark.parametrize("rate_hz", [255, 333, 1925.926, 10_000])
def test_an_exact_clock_keeps_its_own_rate(tmp_path, rate_hz):
    recording, _, _ = read_clock(tmp_path, np.arange(3000) / rate_hz)
    assert recording.rate_hz == pytest.approx(rate_hz, rel=1e-6)


@pytest.mark.parametrize("wild", [0.0, 2 * EPOCH_S, np.nan, np.inf])
def test_one_wild_stamp_is_not_a_gap(tmp_path, wild):
    times = rounded(np.arange(2000), 256)
    times[900] = wild
    recording, _, indices = read_clock(tmp_path, times)
    assert (recording.rate_hz, indices[-1]) == (256, 1999)


def test_the_join_of_two_recordings_is_a_gap(tmp_path):
    once = table(np.arange(1000) / 250, signal(1000))
    recording, _, indices = read(save(tmp_path, once + once))
    assert recording.rate_hz == 250
    assert np.array_equal(indices, np.r_[0:1000, 1001:2001])


def test_a_counter_shows_losses_that_bursts_hide(tmp_path):
    index = np.r_[0:700, 703:1500, 1500 + 512 : 3500]
    samples = np.column_stack([index % 256, signal(len(index))])
    content = table(usb_bursts(index, 250), samples, "time,counter,AF7,AF8")
    recording, _, indices = read(save(tmp_path, content))
    assert recording.channels == ("AF7", "AF8")
    assert np.array_equal(indices, index)


def test_a_given_rate_wins_and_keeps_the_gaps_if_the_clock_agrees(tmp_path):
    index = np.r_[0:500, 600:1100]
    recording, _, indices = read_clock(tmp_path, index / 250, rate_hz=250.5)
    assert (recording.rate_hz, indices[-1]) == (250.5, 1099)
    recording, _, indices = read_clock(tmp_path, index / 250, rate_hz=1000)
    assert (recording.rate_hz, indices[-1]) == (1000, 999)


@pytest.mark.parametrize("ticks", [0, 1, 2])
def test_a_clock_that_hardly_moves_asks_for_the_rate(tmp_path, ticks):
    with pytest.raises(UserError, match=r"do not advance.*--rate"):
        read_clock(tmp_path, 1.54e9 + np.arange(300) * (ticks + 1) // 300)


@settings(max_examples=12)
@given(st.sampled_from(CLOCKS), st.integers(150, 9000), st.integers(1, 2999), st.integers(1, 900))
def test_chunking_changes_nothing(tmp_path_factory, clock, chunk_chars, place, lost):
    index = np.r_[0:place, place + lost : 3000 + lost]
    content = table(clock(index, 256), signal(3000)).replace("\n", "\n\n", 700)
    path = save(tmp_path_factory.mktemp("chunks"), content[:-2])
    whole, samples, indices = read(path)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(text_lines, "CHUNK_CHARS", chunk_chars)
        chunked, same_samples, same_indices = read(path)
    assert chunked.rate_hz == whole.rate_hz
    assert np.array_equal(same_samples, samples)
    assert np.array_equal(same_indices, indices)
    assert np.array_equal(samples, signal(3000)[:-1])


@pytest.mark.parametrize("every", [12, 18, 25])
def test_lost_packets_do_not_lower_the_rate_of_a_short_clip(every):
    index = np.arange(1296)
    assert measure_rate(late_packets(index, 256)[index // 12 % every != 5]) == 256
