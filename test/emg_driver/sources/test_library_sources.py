"""The sources that are extras, on their real libraries."""

import ctypes.util
import json
import os
import subprocess
import sys
import threading
import time
import uuid

import numpy as np
import pytest

from emg_common.errors import UserError
from emg_driver.recordings import open_recording
from emg_driver.sources import open_source
from emg_driver.sources.demodulation import AmUnit, choose_converter
from emg_driver.sources.extras import load_extra
from emg_driver.sources.lsl_stream import StampGaps
from emg_driver.sources.muse import MuseLslStamps
from emg_interfaces import msg
from testbed.emulators.amplifiers import take
from testbed.ros_kit import LOOSE_FLAGS, wait_until

LOOPBACK = """
[ports]
IPv6 = disable
[multicast]
ResolveScope = machine
ListenAddress = 127.0.0.1
[lab]
KnownPeers = {{127.0.0.1}}
SessionID = {session}
[log]
level = -3
"""
#: Sends the synthetic person once someone listens, in millivolts, beside a channel of no use.
OUTLET = """
import sys, time, numpy as np, pylsl
from emg_driver.synthetic import Person
person = Person(3)
info = pylsl.StreamInfo("Rider", "EEG", 5, person.rate_hz, "double64", "rider")
info.set_channel_labels([*person.channels, "Right AUX"])
info.set_channel_units("millivolts")
outlet = pylsl.StreamOutlet(info)
print("ready", flush=True)
outlet.wait_for_consumers(100)
start_s = pylsl.local_clock()
for step in range(10**6):
    if step % 150 in (100, 140):
        person.act("jaw" if step % 150 == 100 else "rest")
    block = person.read(10)
    stamp_s = start_s + block.end_index / person.rate_hz
    time.sleep(max(stamp_s - pylsl.local_clock(), 0))
    if step != 30:
        outlet.push_chunk(np.c_[block.samples / 1000, np.zeros(10)].tolist(), stamp_s)
"""


@pytest.fixture
def lsl(ros, tmp_path):
    """Starts outlets. All of this test's LSL stays on loopback, in a session of its own."""
    (tmp_path / "lsl_api.cfg").write_text(LOOPBACK.format(session=uuid.uuid4()))
    ros.env["LSLAPICFG"] = str(tmp_path / "lsl_api.cfg")

    def start():
        outlet = ros.spawn([sys.executable, "-P", "-c", OUTLET], stdout=subprocess.PIPE)
        assert outlet.stdout.readline() == "ready\n"
        return outlet

    return start


def test_an_lsl_outlet_drives_the_live_chair_and_may_restart(ros, lsl):
    from emg_driver.synthetic import Person

    ros.watch(msg.Samples, "emg/raw")
    ros.watch(msg.Command, "hmi/command")
    outlet = lsl()
    flags = ["--profile", "demo", "--base", "ros", "--headless", "--json", *LOOSE_FLAGS]
    drive = ros.emgchair("drive", "--source", "lsl:Rider", *flags)
    missing = ros.emgchair("doctor", "--source", "lsl:Nobody", stderr=subprocess.PIPE)
    ros.wait_for("hmi/command", lambda command: command.command == "SU")
    assert tuple(ros.wait_for("emg/raw")[1].channels) == Person(3).channels
    assert "no LSL stream 'Nobody'; there are 'Rider' (EEG)" in missing.communicate(timeout=60)[1]
    outlet.kill()
    outlet.wait()
    last_index = ros.messages("emg/raw")[-1].first_index
    lsl()
    ros.wait_for("emg/raw", lambda samples: samples.first_index > last_index + 500)
    drive.terminate()
    commands = json.loads(drive.communicate(timeout=60)[0])["commands"]
    assert {command["command"] for command in commands} == {"SU"}


def test_lsl_samples_arrive_exactly_in_microvolts_with_their_gap(ros, lsl, tmp_path):
    from emg_driver.synthetic import Person

    lsl()
    path = tmp_path / "lsl.csv"
    assert ros.emgchair("record", "--source", "lsl:eeg", "--seconds", 1, "-o", path).wait(60) == 0
    saved = np.loadtxt(path, delimiter=",", skiprows=1)
    rows = np.delete(np.arange(500), range(300, 310))
    np.testing.assert_allclose(saved[:, 0], rows / 500, atol=1e-5)
    np.testing.assert_allclose(saved[:, 1:], Person(3).read(500).samples[rows], atol=0.01)


def test_an_lsl_bridge_that_gives_no_stamps_and_falls_behind_cannot_drive(ros, lsl):
    ros.watch(msg.State, "hmi/state")
    ros.watch(msg.Samples, "emg/raw")
    # Steep, to be quick. test_lateness.py has the slower creeps, in simulated time.
    slow = OUTLET.replace("/ person.rate_hz", "/ person.rate_hz / 0.93").replace(", stamp_s)", ")")
    ros.spawn([sys.executable, "-P", "-c", slow], stdout=subprocess.DEVNULL)
    ros.emgchair(
        "drive", "--source", "lsl:Rider", "--profile", "demo", "--base", "ros", "--headless"
    )
    at_s, _ = ros.wait_for("emg/raw", lambda samples: samples.first_index > 5 * 500)
    ros.wait_for("hmi/state", since_s=at_s + 1)
    assert all("late" in state.not_ready for state in ros.messages("hmi/state", at_s))


def test_stamps_that_jitter_are_not_taken_for_losses():
    stamps_s = np.arange(2000) / 250 + np.random.default_rng(0).exponential(0.004, 2000)
    gaps = StampGaps(250)
    assert not any(gaps.skips(part).any() for part in np.split(stamps_s, 100))


def test_brainflows_synthetic_board_feeds_the_live_nodes(ros):
    ros.watch(msg.Samples, "emg/raw")
    ros.watch(msg.Conditioned, "emg/conditioned")
    ros.run_node("emg_driver.front_end_node")
    ros.run_node("emg_driver.source_node", {"source": "brainflow:synthetic"})
    wait_until(lambda: min(len(heard) for heard in ros.heard.values()) > 30, "frames")
    raw = ros.messages("emg/raw")[-1]
    assert (raw.rate_hz, len(raw.channels), raw.channels[0]) == (250, 16, "Fz")
    assert max(ros.messages("emg/conditioned")[-1].envelope.values) > 100


@pytest.mark.parametrize(
    ("address", "words"),
    [
        ("muse2", "try muse_2"),
        ("synthetic,colour=red", "no setting 'colour=red'"),
        ("synthetic,timeout=soon", "whole number"),
        ("cyton", "brainflow:cyton:PORT"),
    ],
)
def test_a_mistyped_brainflow_board_is_explained(address, words):
    with pytest.raises(UserError, match=words):
        open_source(f"brainflow:{address}")


@pytest.mark.parametrize(
    ("spec", "module"),
    [("brainflow:synthetic", "brainflow"), ("lsl:Muse", "pylsl"), ("audio:default", "sounddevice")],
)
@pytest.mark.parametrize("broken", [False, True])
def test_a_missing_or_broken_extra_says_how_to_install_it(
    spec, module, broken, tmp_path, monkeypatch
):
    for name in [name for name in sys.modules if name.partition(".")[0] == module]:
        monkeypatch.delitem(sys.modules, name)
    (tmp_path / f"{module}.py").write_text("raise OSError('no such library')")
    monkeypatch.setattr(sys, "path", [str(tmp_path)] * broken)
    state = r"does not load \(no such library\)" if broken else "is not installed"
    with pytest.raises(UserError, match=rf"{state}.*pip install -e '\.\[{spec.split(':')[0]}\]'"):
        open_source(spec)


def modulated(signals, card_hz, detune_hz=0.0):
    """Return the AM unit's sound for two functions of time, in 16-bit counts."""
    t_s = np.arange(int(1.5 * card_hz)) / card_hz
    waves = [np.sin(2 * np.pi * (hz + detune_hz) * t_s + 1) for hz in (8192, 4096)]
    return sum((8000 + signal(t_s)) * wave for signal, wave in zip(signals, waves, strict=True))


def best_match(found, signal, rate_hz):
    """Return the RMS error, as a share of the signal's, at the delay that suits best."""
    t_s = np.arange(len(found)) / rate_hz
    errors = [np.std(found - signal(t_s + shift_s)) for shift_s in np.arange(0, 0.004, 2e-5)]
    return min(errors) / np.std(signal(t_s))


@pytest.fixture(scope="module")
def clench(data):
    """Two channels of a real jaw clench, as functions of time."""
    [block] = open_recording(min((data / "muse/test/jaw").iterdir())).blocks()
    times_s = np.arange(len(block)) / block.rate_hz - 2
    return [lambda t_s, c=c: np.interp(t_s, times_s, 5 * block.samples[:, c]) for c in (0, 3)]


@pytest.mark.parametrize("card_hz", [44_100, 48_000])
def test_the_am_unit_is_recognised_and_demodulated(clench, card_hz):
    sound = modulated(clench, card_hz, detune_hz=30)
    hiss = np.random.default_rng(0).normal(0, 3, (len(sound), 2))
    stereo = hiss + sound[:, None] * [0, 1]
    converter = choose_converter(stereo[: card_hz // 4], card_hz)
    assert isinstance(converter, AmUnit)
    found = np.concatenate([converter.push(part) for part in np.array_split(stereo, 997)])
    for column, signal in enumerate(clench):
        assert best_match(found[:, column], signal, converter.rate_hz) < 0.03
    assert np.isnan(converter.push(hiss)[20:]).all()  # the unit was switched off


def test_sound_without_carriers_is_only_slowed_down():
    t_s = np.arange(12_000)[:, None] / 48_000
    wanted, whistle = 1000 * np.sin(2 * np.pi * 200 * t_s), 1000 * np.sin(2 * np.pi * 9000 * t_s)
    noise = np.random.default_rng(0).normal(0, 3000, (12_000, 2))
    assert not isinstance(choose_converter(noise, 48_000), AmUnit)
    converter = choose_converter(wanted + whistle, 48_000)
    found = converter.push(wanted + whistle)[:, 0]
    assert best_match(found, lambda t_s: 1000 * np.sin(2 * np.pi * 200 * t_s), 9600) < 0.02


def test_portaudio_records_the_am_unit_from_a_virtual_alsa_card(clench, tmp_path):
    if not ctypes.util.find_library("portaudio"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("libportaudio2 is not installed")
    stereo = modulated(clench, 48_000)[:, None] * [1, 0] / 32_768
    stereo.astype("<f4").tofile(tmp_path / "unit.raw")
    (tmp_path / "alsa.conf").write_text(
        f"""pcm.default {{ type null }}
        pcm.unit {{ type file; slave.pcm default; file /dev/null; infile "{tmp_path}/unit.raw" }}"""
    )

    def record(device):
        command = [sys.executable, "-P", "-m", "emgchair", "record", "--source", f"audio:{device}"]
        command += ["--seconds", "1", "-o", tmp_path / f"{device}.csv"]
        environment = os.environ | {"ALSA_CONFIG_PATH": str(tmp_path / "alsa.conf")}
        return subprocess.run(command, env=environment, capture_output=True, text=True, timeout=60)

    assert (result := record("unit")).returncode == 0, result.stderr
    saved = np.loadtxt(tmp_path / "unit.csv", delimiter=",", skiprows=1)
    assert saved.shape == (2000, 3)
    for column, signal in enumerate(clench, 1):
        assert best_match(saved[:, column], signal, 2000) < 0.03
    assert (result := record("nothing")).returncode == 2
    assert "audio:nothing" in result.stderr
    assert "unit" in result.stderr.partition("the inputs are:")[2]


def test_a_card_that_comes_back_under_another_number_is_found(tmp_path):
    if not ctypes.util.find_library("portaudio"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("libportaudio2 is not installed")
    np.zeros(480_000, "<f4").tofile(tmp_path / "unit.raw")
    card = f'{{ type file; slave.pcm default; file /dev/null; infile "{tmp_path}/unit.raw" }}'
    (tmp_path / "alsa.conf").write_text(f"pcm.default {{ type null }} pcm.unit {card}")
    (tmp_path / "later.conf").write_text(
        f"pcm.default {{ type null }} pcm.added {{ type null }} pcm.unit {card}"
    )
    script = """
import os, time, sounddevice
from emg_driver.recordings import ReadOptions
from emg_driver.sources.sound_card import SoundCard
number = sounddevice.query_devices("unit")["index"]
card = SoundCard(str(number), ReadOptions())
card._stream.abort()
try:
    while True:
        card.poll()
except OSError:
    card.close()
time.sleep(1.1)  # ALSA tells a changed file by its second
os.replace("later.conf", "alsa.conf")
os.utime("alsa.conf")
card = SoundCard(str(number), ReadOptions())
print(card._stream.device != number, sounddevice.query_devices(card._stream.device)["name"])
card.close()
"""
    environment = os.environ | {"ALSA_CONFIG_PATH": str(tmp_path / "alsa.conf")}
    output = subprocess.check_output(
        [sys.executable, "-P", "-c", script], env=environment, cwd=tmp_path, text=True, timeout=60
    )
    assert output.split() == ["True", "unit"]


def played_back(tmp_path, board, rows):
    np.savetxt(tmp_path / "board.csv", rows, "%.6f", "\t")
    return f"brainflow:playback_file,file={tmp_path / 'board.csv'},master_board={board}"


def test_a_muses_lost_packets_are_counted_live_and_in_its_files_under_the_same_names(tmp_path):
    numbers = np.repeat([n for n in range(65_520, 65_600) if n % 16 not in (5, 9, 10)], 12)
    index = (numbers - numbers[0]) * 12 + np.arange(len(numbers)) % 12
    rows = np.zeros((len(numbers), 8))
    rows[:, 0], rows[:, 6] = numbers % 65_536, 1.7e9 + index / 256
    rows[:, 1:5] = np.random.default_rng(0).normal(0, 10, (len(rows), 4))
    with open_source(played_back(tmp_path, 38, rows)) as source:
        live, _ = take(source, lambda blocks: sum(map(len, blocks)) > 400)
    recording = open_recording(tmp_path / "board.csv")
    assert source.channels == recording.channels == ("TP9", "AF7", "AF8", "TP10")
    for blocks in (live, recording.blocks()):
        found = np.concatenate([np.arange(each.first_index, each.end_index) for each in blocks])
        np.testing.assert_array_equal(found[:400], index[:400])


def test_a_daisys_half_frame_is_dropped_and_its_losses_counted_through_brainflow(tmp_path):
    index = np.r_[0:40, 43:300]
    rows = np.zeros((len(index), 32))
    rows[:, 0], rows[:, 30] = 2 * index % 256, 1.7e9 + index / 125
    rows[:, 1:17] = np.random.default_rng(0).normal(30_000, 10, (len(rows), 16))
    rows[0, 1:17] /= 2
    with open_source(played_back(tmp_path, 2, rows)) as source:
        blocks, _ = take(source, lambda blocks: blocks[-1].end_index > 140)
    assert min(block.samples.min() for block in blocks) > 29_000
    assert source.lost_frames == 3


def test_a_board_that_is_slow_to_let_go_is_waited_for(monkeypatch):
    shim, released, patience_s = load_extra("brainflow").BoardShim, [], []
    release, join = shim.release_session, threading.Thread.join
    monkeypatch.setattr(
        shim, "release_session", lambda board: released.append(time.sleep(0.1) or release(board))
    )
    monkeypatch.setattr(threading.Thread, "join", lambda t, s: patience_s.append(s) or join(t, s))
    open_source("brainflow:synthetic").close()
    assert released
    assert min(patience_s) > 5  # a Muse takes over 4 s


@pytest.mark.parametrize("surplus", [0, 2])
def test_muse_lsl_losses_are_counted_whichever_way_it_moves_its_stamps(surplus):
    rng, gaps, place, lost = np.random.default_rng(0), MuseLslStamps(256), 0, []
    losses = {20: 1, 40: 3, 60: 2}
    for packet in range(80):
        place += 12 * (losses[packet] + surplus) if packet in losses else 0
        lost.append(gaps.skips((place + np.arange(12)) / 256 + rng.normal(0, 0.001)).sum())
        place += 12
    assert {packet: n // 12 for packet, n in enumerate(lost) if n} == losses
