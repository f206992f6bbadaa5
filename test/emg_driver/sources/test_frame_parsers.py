"""The byte parsers and the frame clock, in simulated time."""

import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from emg_driver.sources import chords, cyton, p2, spikerbox
from emg_driver.sources.frame_clock import Counter, FrameClock, Frames, measured_rate_hz
from emg_driver.sources.framing import FrameParser
from testbed.emulators import amplifiers as emulators

#: Parser, encoder, channels, the counts that it can carry, and the size of a count.
FORMATS = {
    "cyton": (lambda: FrameParser(cyton.LAYOUT), emulators.cyton_frame, 8, 2**23, 0.022351744455),
    "p2": (lambda: FrameParser(p2.LAYOUT), emulators.p2_frame, 6, 1024, 1),
    "chords": (lambda: FrameParser(chords.layout(3, 12)), emulators.chords_frame, 3, 4096, 1),
    "spikerbox": (lambda: spikerbox.SpikerBoxParser(2, 10), emulators.spikerbox_frame, 2, 1024, 1),
}
COUNTED = ["cyton", "p2", "chords"]
MARKS = [b"\xa0", b"\xc0", b"\xa5\x5a\x02", b"\xc7\x7c", b"\x01", b"\x00" * 12, b"\x84", b"\xff"]
MARKS += [bytes.fromhex("ffff010180ff"), bytes.fromhex("ffff010181ff")]
hostile_bytes = st.lists(st.binary(max_size=40) | st.sampled_from(MARKS), max_size=80).map(b"".join)


def wandering(kind, rows, seed):
    _, encode, width, top, _ = FORMATS[kind]
    rng = np.random.default_rng(seed)
    counts = rng.integers(top // 4, top // 2, width) + rng.integers(-20, 21, (rows, width))
    return counts, [encode(number, row) for number, row in enumerate(counts)]


def parse(kind, data, chunk):
    parser = FORMATS[kind][0]()
    parts = [parser.push(data[at : at + chunk]) for at in range(0, len(data) + 1, chunk)]
    counts = np.round(np.concatenate([part.samples for part in parts]) / FORMATS[kind][4])
    return counts, np.cumsum(np.concatenate([part.skips for part in parts]) + 1) - 1


@pytest.mark.parametrize("kind", FORMATS)
@settings(max_examples=40)
@given(junk=hostile_bytes, chunk=st.integers(3, 300))
def test_no_bytes_break_a_parser_or_stop_it_from_recovering(kind, junk, chunk):
    counts, frames = wandering(kind, 120, 0)
    found, _ = parse(kind, junk + b"".join(frames), chunk)
    np.testing.assert_array_equal(found[-80:], counts[-80:])
    assert chords.count_channels(junk) in (None, *range(1, 17))
    assert spikerbox.count_channels(junk) in (None, *range(1, 7))


@pytest.mark.parametrize("kind", FORMATS)
@pytest.mark.parametrize("mark", [b"\xa0\xa0\xc0", b"\xa0", b"\xc7\x7c\x01", MARKS[-2], b"\x00"])
def test_a_flood_of_near_frames_is_not_hoarded(kind, mark):
    parser = FORMATS[kind][0]()
    for _ in range(10):
        parser.push(mark * 200)
    assert sum(len(value) for value in vars(parser).values() if type(value) is bytes) < 600


@pytest.mark.parametrize("kind", COUNTED)
@pytest.mark.parametrize("chunk", [5, 50, 10**6])
def test_junk_between_frames_costs_none_and_adds_none(kind, chunk):
    counts, frames = wandering(kind, 1500, 1)
    rng = random.Random(2)
    header = frames[0][: {"cyton": 1, "p2": 3, "chords": 2}[kind]]
    for at in range(5, 1490, 3):
        stray = [rng.randbytes(rng.randrange(70)), header, header * 3 + rng.randbytes(2)]
        frames[at] += rng.choice(stray)
    found, indices = parse(kind, b"".join(frames), chunk)
    np.testing.assert_array_equal(found, counts)
    np.testing.assert_array_equal(indices, np.arange(1500))


@pytest.mark.parametrize("kind", COUNTED)
def test_a_frame_that_is_cut_short_costs_only_itself(kind):
    counts, frames = wandering(kind, 3000, 3)
    damaged = range(5, 2990, 4)
    rng = random.Random(4)
    for at in damaged:
        frames[at] = frames[at][: rng.randrange(1, len(frames[at]))]
    found, indices = parse(kind, b"".join(frames), 10**6)
    np.testing.assert_array_equal(indices, np.delete(np.arange(3000), damaged))
    np.testing.assert_array_equal(found, counts[indices])


def test_bytes_put_into_a_cyton_frame_never_become_a_spike():
    counts, frames = wandering("cyton", 40, 5)
    frames[20] = frames[20][:6] + bytes(range(0x41, 0x5B)) + b"\xc0" + frames[20][6:]
    found, indices = parse("cyton", b"".join(frames), 33)
    assert 20 not in indices
    np.testing.assert_array_equal(found, np.delete(counts, 20, axis=0))


def test_cyton_values_that_look_like_headers_and_footers_do_not_fool_it():
    row = [-0x5F5F60, -0x3F3F40] * 4  # A0 A0 A0, C0 C0 C0
    data = b"".join(emulators.cyton_frame(number, row) for number in range(600))
    for cut in range(1, 33):
        found, indices = parse("cyton", data[cut:], 200)
        assert found.tolist() == [row] * 599
        assert indices[-1] == 598


@pytest.mark.parametrize("chunk", [1, 2, 3, 7, 1000])
def test_spikerbox_messages_are_taken_out_wherever_they_fall(chunk):
    message = emulators.spikerbox_message(b"EVNT:\x84\x00\x04\x00;")
    for at in range(9):
        data = bytes.fromhex("84000400 87 7f 00 01")
        found, _ = parse("spikerbox", data[:at] + message + data[at:], chunk)
        assert found.tolist() == [[512, 512], [1023, 1]]


def run_clock(rate_hz, arrival_s, lost=(), lap=256, seconds=6):
    """Return the index given to each frame that arrives, and the true ones."""
    numbers = np.setdiff1d(np.arange(int(seconds * rate_hz)), lost)
    arrivals_s = np.maximum.accumulate([arrival_s(number / rate_hz) for number in numbers])
    clock, counter, placed, done = FrameClock(rate_hz, lap), Counter(), [], 0
    for now_s in np.arange(0, arrivals_s[-1] + 1, 0.02):
        come = numbers[done : np.searchsorted(arrivals_s, now_s)]
        done += len(come)
        skips = counter.skips(come % 256) if lap > 1 else np.zeros(len(come), int)
        placed += clock.push(Frames(come[:, None], skips), now_s)
    return np.cumsum(np.concatenate([frames.skips for frames in placed]) + 1) - 1, numbers


@pytest.mark.parametrize("rate_hz", [250, 500])
@pytest.mark.parametrize("size", [1, 200, 255, 256, 257, 300, 512, 700])
@pytest.mark.parametrize("clump_s", [0.016, 0.5])
def test_every_size_of_loss_is_counted(rate_hz, size, clump_s):
    lost = np.arange(size) + int(1.5 * rate_hz)
    indices, numbers = run_clock(rate_hz, lambda t: (t // clump_s + 1) * clump_s, lost)
    assert indices[-1] == numbers[-1]
    if clump_s < 0.1:
        np.testing.assert_array_equal(indices, numbers)


@pytest.mark.parametrize("lap", [1, 256])
@pytest.mark.parametrize(
    "arrival_s",
    [
        lambda t: (t // 0.512 + 1) * 0.512,
        lambda t: 4.0 if 1 < t < 4 else t,
        lambda t: max(t, 2 + (t - 1) / 1.4) if t > 1 else t,
        lambda t: t * 1.1,
        lambda t: t * 0.5,
    ],
    ids=["bursts of one lap", "a long stall", "a slow drain", "a slow clock", "a fast clock"],
)
def test_late_frames_are_not_lost_frames(lap, arrival_s):
    np.testing.assert_array_equal(*run_clock(500, arrival_s, lap=lap))


@pytest.mark.parametrize("rate_hz", [250, 256])
def test_the_rate_is_measured_through_jitter(rate_hz):
    rng = np.random.default_rng(0)
    arrivals = [(count / rate_hz + rng.exponential(0.03), count) for count in range(0, 500, 4)]
    assert measured_rate_hz(arrivals, 256) == pytest.approx(rate_hz, abs=1.5)
