"""The serial sources against emulators on ptys, which play real recordings."""

import os
import random
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial

import numpy as np
import pytest

from emg_common import serial_port
from emg_common.errors import UserError
from emg_common.serial_port import SerialPort
from emg_driver.recordings import ReadOptions, open_recording
from emg_driver.sources import open_source
from emg_driver.sources.cyton import Cyton
from testbed.emulators import amplifiers as emulators
from testbed.emulators.amplifiers import UV_PER_CYTON_COUNT, first_samples, take
from testbed.emulators.simulated_time import SimulatedTime

KINDS = {
    "cyton": emulators.Cyton,
    "p2": emulators.P2,
    "chords": emulators.Chords,
    "spikerbox": emulators.SpikerBox,
}
RAMPS = np.arange(1000)[:, None] + np.arange(16)


@pytest.fixture(scope="module")
def counts(data):
    """A real Cyton recording in each device's counts."""
    blocks = open_recording(data / "formats/openbci-gui-v6.txt").blocks()
    microvolts = np.concatenate([block.samples for block in blocks])
    varying = microvolts - np.median(microvolts, axis=0)
    ten_bits = np.round(512 + 511 * varying / abs(varying).max(axis=0)).astype(int)
    return {
        "cyton": np.round(microvolts / UV_PER_CYTON_COUNT).astype(int),
        "p2": ten_bits[:, :6],
        "chords": ten_bits[:, :6],
        "spikerbox": ten_bits[:, :2],
    }


@pytest.fixture
def clock(monkeypatch):
    return SimulatedTime(monkeypatch)


@pytest.fixture
def ride(clock, tmp_path, counts):
    return partial(checked_ride, clock, tmp_path, counts)


def checked_ride(clock, tmp_path, counts, kind, troubles, seconds):
    """Check that exactly the rows sent arrive. Return their numbers, their indices and notices."""
    rate_hz = KINDS[kind].rate_hz
    troubles = {
        round(at_s * rate_hz): (what, round(size * rate_hz) if type(size) is float else size)
        for at_s, (what, size) in troubles.items()
    }
    options = ReadOptions(rate_hz=rate_hz if kind == "p2" else None)
    emulator = KINDS[kind](tmp_path / kind, counts[kind], troubles, footers=range(0xC0, 0xD0))
    with (
        clock.running(emulator) as device,
        open_source(f"{kind}:{device.path}", options) as source,
    ):
        assert source.rate_hz == rate_hz
        blocks, notices = take(source, lambda blocks: blocks[-1].end_index > seconds * rate_hz)
    samples = np.concatenate([block.samples for block in blocks])
    rows = np.array(device.sent[: len(samples)])
    scale = UV_PER_CYTON_COUNT if kind == "cyton" else 1
    np.testing.assert_array_equal(np.round(samples / scale), counts[kind][rows % len(counts[kind])])
    indices = np.concatenate([np.arange(block.first_index, block.end_index) for block in blocks])
    assert len(blocks) <= seconds / 0.02 + len(troubles)
    return rows, indices, "\n".join(notices)


@pytest.mark.parametrize("kind", KINDS)
def test_bursts_and_junk_lose_nothing(kind, ride):
    event = emulators.spikerbox_message(b"EVNT:1;")
    # A SpikerBox has nothing by which to tell a stray byte pair that is in range from a sample.
    noise = bytes(byte for byte in random.Random(1).randbytes(200) if not 0x80 <= byte < 0x88)
    troubles = {0.7: ("junk", noise), 0.8: ("junk", b"\xa0\xa5\x5a\xc7\x7c" + event)}
    troubles |= {1.0: ("burst", 0.52), 1.6: ("burst", 0.52), 2.2: ("burst", 1.1)}
    rows, indices, notices = ride(kind, troubles, 3.6)
    np.testing.assert_array_equal(rows, np.arange(len(rows)))
    np.testing.assert_array_equal(indices, rows)
    assert "latency timer" in notices
    assert "lost" not in notices


@pytest.mark.parametrize("kind", KINDS)
def test_lost_frames_leave_a_gap_of_their_own_size_even_a_whole_lap(kind, ride):
    troubles = {0.5: ("lose", 1), 0.6: ("lose", 40), 1.0: ("lose", 256), 2.7: ("lose", 259)}
    if kind == "spikerbox":
        troubles = {1.0: ("lose", 1.0)}
    rows, indices, notices = ride(kind, troubles, 4.2)
    assert "lost" in notices
    if kind == "spikerbox":  # no counter, so the size comes from the clock
        assert np.count_nonzero(np.diff(indices) > 1) == 1
        assert indices[-1] == pytest.approx(rows[-1], abs=0.03 * 5000)
    else:
        assert rows[-1] - len(rows) + 1 == 1 + 40 + 256 + 259
        np.testing.assert_array_equal(indices, rows)


@pytest.mark.parametrize("kind", KINDS)
def test_it_reconnects_after_an_unplug_and_leaves_a_gap(kind, ride):
    rows, indices, notices = ride(kind, {1.2: ("unplug", 0.7)}, 3.0)
    [gap] = np.flatnonzero(np.diff(rows) > 1)
    assert np.flatnonzero(np.diff(indices) > 1).tolist() == [gap]
    assert indices[-1] == pytest.approx(rows[-1], abs=0.05 * KINDS[kind].rate_hz)
    assert "unplugged" in notices
    assert "is back" in notices


def test_brainflows_own_driver_reads_the_same_values_from_the_cyton_emulator(tmp_path, counts):
    rails = [[2**23 - 1, -(2**23), -1, 1, 0, 0xA0A0, -0x3F3F40, 0x242424]]
    played = np.concatenate([counts["cyton"][:150], rails, counts["cyton"][150:]])
    results = {}

    def read(kind):
        path = tmp_path / kind.replace(":", "-")
        with (
            emulators.Cyton(path, played, footers=range(0xC0, 0xC7)),
            open_source(f"{kind}:{path}") as source,
        ):
            results[kind] = source.rate_hz, source.channels, first_samples(source, 300)

    with ThreadPoolExecutor() as pool:  # in real time, so both at once
        list(pool.map(read, ["cyton", "brainflow:cyton"]))
    ours, theirs = results["cyton"], results["brainflow:cyton"]
    assert ours[:2] == theirs[:2] == (250, tuple(f"ch{n}" for n in range(1, 9)))
    np.testing.assert_allclose(ours[2], theirs[2], rtol=1e-7)
    assert ours[2][150, 0] == pytest.approx(187_500)


R4 = {"name": b"UNO-R4", "baud": 230_400, "rate_hz": 500, "boot_s": 0}
HUMAN = {"model": b"HUMANSB", "baud": 222_222}
PRO = {"model": b"MSBPCDC", "streams_unasked": False}
MODELS = [
    ("cyton", 8, {"daisy": True}, None, 250, 8),
    ("p2", 6, {"rate_hz": 250}, None, 250, 6),
    ("p2", 6, {}, None, 256, 6),
    ("chords", 16, {"name": b"MEGA-2560-R3", "boot_s": 2.6}, None, 250, 16),
    ("chords", 6, {"baud": 230_400}, None, 250, 6),
    ("chords", 6, R4, ("ch2", "5"), 500, 2),
    ("chords", 3, {"emulator": emulators.NpgLite}, None, 500, 3),
    ("chords", 6, {"emulator": emulators.NpgLite, "left_running": True}, None, 500, 6),
    ("spikerbox", 1, {"model": b"", "rate_hz": 2000}, None, 10_000, 1),
    ("spikerbox", 1, {"model": b"PLANTSS", "rate_hz": 2000}, None, 10_000, 1),
    ("spikerbox", 2, {"channels": 1, "rate_hz": 2000}, ("1", "2"), 5000, 2),
    ("spikerbox", 2, HUMAN | {"rate_hz": 2000}, None, 5000, 2),
    ("spikerbox", 2, {"model": b"HBSBPRO", "rate_hz": 1000}, None, 1000, 2),
    ("spikerbox", 3, {"model": b"HBSBPRO", "rate_hz": 3000}, None, 3000, 3),
    ("spikerbox", 3, PRO | {"rate_hz": 5000}, None, 5000, 3),
]


@pytest.mark.parametrize(("kind", "width", "attributes", "wanted", "rate_hz", "channels"), MODELS)
def test_each_model_is_recognised(
    clock, tmp_path, kind, width, attributes, wanted, rate_hz, channels
):
    played = RAMPS[:, :width] + 8192 * (attributes.get("model") == b"HUMANSB")
    emulator = attributes.get("emulator", KINDS[kind])
    with clock.running(emulator(tmp_path / "port", played, **attributes)) as device:
        if attributes.get("left_running"):
            device.start()
        with open_source(f"{kind}:{device.path}", ReadOptions(channels=wanted)) as source:
            assert (source.rate_hz, len(source.channels)) == (rate_hz, channels), attributes
            samples = first_samples(source, 20) / (UV_PER_CYTON_COUNT if kind == "cyton" else 1)
        columns = [1, 4] if wanted == ("ch2", "5") else slice(None)
        assert np.round(samples[0]).tolist() in played[:, columns].tolist()
        assert not getattr(device, "daisy", False)
        clock.sleep(1.5)
        assert not (device.streaming and kind in ("cyton", "chords")), "it was left streaming"


def test_a_spike_station_is_slowed_to_a_rate_that_the_front_end_takes(clock, tmp_path):
    with (
        clock.running(
            emulators.SpikerBox(tmp_path / "port", [[8000, 300]], model=b"UNIBOX")
        ) as device,
        open_source(f"spikerbox:{device.path}") as source,
    ):
        assert source.rate_hz == 42_661.5 / 5
        np.testing.assert_allclose(first_samples(source, 200)[-1], [8000, 300], rtol=1e-3)


@pytest.mark.parametrize(
    ("kind", "emulator", "arguments", "attributes", "words"),
    [
        *((kind, emulators.Pty, (), {}, "is silent") for kind in KINDS),
        *(
            (kind, emulators.P2, [RAMPS[:, :6]], {"baud": 230_400}, "does not send")
            for kind in ("cyton", "chords", "spikerbox")
        ),
        ("p2", emulators.SpikerBox, [RAMPS[:, :2]], {"rate_hz": 500}, "does not send"),
        ("cyton", emulators.Cyton, [RAMPS[:, :8]], {"board_on": False}, "cannot reach the Cyton"),
        ("chords", emulators.Chords, [RAMPS[:, :2]], {"name": b"NEW-BOARD"}, "give --rate"),
    ],
)
def test_a_port_that_is_silent_or_speaks_another_protocol_is_named(
    clock, tmp_path, kind, emulator, arguments, attributes, words
):
    with clock.running(emulator(tmp_path / "port", *arguments, **attributes)) as device:
        with pytest.raises(UserError, match=words) as raised:
            open_source(f"{kind}:{device.path}")
        assert device.path in str(raised.value)
        SerialPort(device.path, 9600).close()  # it was let go


@pytest.mark.parametrize("kind", [*KINDS, "brainflow:cyton"])
def test_a_port_that_is_missing_busy_or_no_port_is_named(tmp_path, kind):
    (tmp_path / "notes.txt").write_text("keep")
    with ExitStack() as stack:
        stack.enter_context(emulators.Pty(tmp_path / "held"))
        stack.callback(SerialPort(str(tmp_path / "held"), 9600).close)
        for name, words in [("none", "no port"), ("held", "busy"), ("notes.txt", "not a serial")]:
            with pytest.raises(UserError, match=words) as raised:
                open_source(f"{kind}:{tmp_path / name}")
            assert str(tmp_path / name) in str(raised.value)
    assert (tmp_path / "notes.txt").read_text() == "keep"


def test_a_forbidden_port_is_named(tmp_path):
    with emulators.Pty(tmp_path / "port"), ExitStack() as stack:
        port = (tmp_path / "port").resolve()
        port.chmod(0)
        if os.geteuid() == 0:  # root may open anything
            os.seteuid(65534)
            stack.callback(os.seteuid, 0)
        with pytest.raises(UserError, match=f"permission to use {port} is denied"):
            Cyton(str(port), ReadOptions())


def test_a_long_latency_timer_is_reported_with_its_cure(clock, tmp_path, monkeypatch):
    monkeypatch.setattr(serial_port, "_USB_SERIAL", tmp_path)
    with clock.running(emulators.Chords(tmp_path / "port", RAMPS[:, :6])) as device:
        timer = tmp_path / (tmp_path / "port").resolve().name / "latency_timer"
        timer.parent.mkdir()
        timer.write_text("16\n")
        with open_source(f"chords:{device.path}") as source:
            assert f"16 ms; run `echo 1 | sudo tee {timer}`" in source.notices()[0]
        timer.write_text("1\n")
        assert serial_port.latency_advice(device.path) == ""


def test_a_crash_in_the_reader_thread_reaches_the_caller(clock, tmp_path, monkeypatch):
    monkeypatch.setattr("emg_driver.sources.chords.Chords.poll", lambda _self: 1 / 0)
    with (
        clock.running(emulators.Chords(tmp_path / "port", RAMPS[:, :6])) as device,
        open_source(f"chords:{device.path}") as source,
        pytest.raises(ZeroDivisionError),
    ):
        source.read(10)


@pytest.mark.parametrize(
    ("spec", "words"),
    [("cyton", "as in cyton:/dev"), ("p2:", "as in p2:/dev"), ("cython:/x", "kinds are")],
)
def test_a_mistyped_source_is_explained(spec, words):
    with pytest.raises(UserError, match=words):
        open_source(spec)
