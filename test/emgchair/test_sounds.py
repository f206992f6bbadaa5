"""Which sound is made when, and that making it holds nothing up."""

import os
import threading
import wave
from dataclasses import replace

import numpy as np
import pytest

from emg_common import tones
from emgchair.sounds_node import CUES, TUNES, sound_for
from testbed.ros_kit import LOOSE_FLAGS, ON_A_ROS_BASE, wait_until
from wheelchair_hmi.state import State

_ARMED = State(armed=True, reason="")
_PAUSED = replace(_ARMED, paused=True)
_MENU = State(menu=("help", "mouse"), menu_choice="help")


def _arming(done):
    return State(sequence="arm", sequence_steps=("TL", "TR", "TL"), sequence_done=done)


@pytest.fixture
def player(tmp_path, monkeypatch):
    """A player that saves what it is given, and does not end while the file `busy` exists."""
    script = tmp_path / "paplay"
    script.write_text(
        f'#!/bin/sh\ncd "{tmp_path}"\ncat > part$$\nmv part$$ "$(date +%s%N).wav"\n'
        "while [ -e busy ]; do sleep 0.01; done\n"
    )
    script.chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}:{os.environ['PATH']}")
    monkeypatch.setattr(tones, "SPEAKER", tones.Speaker())
    monkeypatch.setattr(tones, "PATIENCE_S", 60.0)
    return lambda: sorted(tmp_path.glob("*.wav"))


def _pitch_hz(path):
    with wave.open(str(path)) as file:
        samples = np.frombuffer(file.readframes(file.getnframes()), "<i2")
        return abs(np.fft.rfft(samples)).argmax() * file.getframerate() / len(samples)


def _quiet():
    return all(thread.name != "tones" for thread in threading.enumerate())


@pytest.mark.parametrize(
    ("before", "after", "sound"),
    [
        (State(), _ARMED, "armed"),
        (_ARMED, State(reason="attendant"), "disarmed"),
        (_ARMED, State(reason="electrode"), "fault"),
        (_ARMED, State(reason="base_disobeys"), "runaway"),
        (_ARMED, replace(_ARMED, steering_help="doorway"), "help"),
        (replace(_ARMED, reverse=True), _ARMED, "forward"),
        (_ARMED, replace(_ARMED, last_command="SU", command_count=1), "SU"),
        (_ARMED, replace(_ARMED, last_command="ST", command_count=1), "ST"),
        (_ARMED, replace(_ARMED, last_command="SD", command_count=1, reverse=True), "reverse"),
        (_ARMED, replace(_ARMED, blocked=True), "blocked"),
        (State(), State(computer=True), "computer"),
        (_ARMED, replace(_ARMED, linear_mps=0.2), ""),
        (State(), State(reason="electrode"), ""),
        (_ARMED, _PAUSED, "paused"),
        (_PAUSED, _ARMED, "ready"),
        (_PAUSED, State(reason="electrode"), "fault"),
        (_ARMED, replace(_ARMED, lapsed="turn"), "lapsed"),
        (State(), _arming(1), "step 1"),
        (_arming(1), _arming(2), "step 2"),
        (_arming(2), _arming(3), "step 3"),
        (_arming(2), _arming(2), ""),
        (_arming(2), State(), "start again"),
        (_arming(3), _ARMED, "armed"),
        (State(), replace(_arming(1), sequence="computer"), "computer step"),
        (State(), replace(_arming(1), sequence="menu"), "menu step"),
        (State(computer=True), _MENU, "menu help"),
        (_MENU, _MENU, ""),
        (_MENU, State(calling="rider"), "calling"),
        (_MENU, State(computer=True, tool="mouse"), "computer"),
        (_MENU, State(paces_mps=(0.2, 0.4), pace_mps=0.4), "pace 2"),
        (_MENU, State(), "menu closed"),
        (State(calling="rider"), State(), "answered"),
        (State(), State(locked=True), "locked"),
    ],
)
def test_each_change_has_its_sound(before, after, sound):
    assert sound_for(before, after) == sound


def test_no_two_sounds_are_the_same():
    tunes = [*TUNES.values(), *CUES.values()]
    assert len(set(tunes)) == len(tunes)


def test_a_slow_player_blocks_nobody_and_a_stop_is_not_displaced(player, tmp_path):
    (tmp_path / "busy").touch()
    tones.play([(300, 0.1)])
    wait_until(player)
    for pitch_hz in (400, 500, 600, 700):
        tones.play([(pitch_hz, 0.1)], urgent=pitch_hz == 500)
    (tmp_path / "busy").unlink()
    wait_until(_quiet)
    assert [_pitch_hz(path) for path in player()] == [300, 500, 700]


@pytest.mark.filterwarnings("error")
def test_with_no_player_nothing_happens(monkeypatch, tmp_path, capfd):
    monkeypatch.setenv("PATH", str(tmp_path))
    tones.play([(440, 0.1)])
    wait_until(_quiet)
    assert capfd.readouterr() == ("", "")


def test_the_chair_sounds_with_no_page(player, ros):
    ros.emgchair("drive", "--headless", *ON_A_ROS_BASE, *LOOSE_FLAGS)
    ros.arm()
    assert wait_until(player)[0].read_bytes() == tones.wav_bytes(TUNES["armed"])
