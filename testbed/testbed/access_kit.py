"""Profiles of the access methods for one synthetic person, each made once."""

import os
import pty
import select
from contextlib import contextmanager
from dataclasses import replace
from functools import cache

from emg_access.calibration import Choices, calibrate
from emg_access.clips import read_clips
from emg_access.listener import Reading, listen_to
from emg_access.morse_code.model import CURSOR_CODES
from emg_driver.recordings import ReadOptions
from emg_driver.recordings.clips import Clip
from emg_driver.recordings.writer import CsvWriter
from emg_driver.synthetic import Person, make_clip, perform
from emgchair.guided.method_steps import for_the_synthetic_person, method_steps
from emgchair.guided.round import Round

RELAY_OPEN, RELAY_CLOSE = bytes.fromhex("a00100a1"), bytes.fromhex("a00101a2")
RATE_HZ = 256.0
_LABELS = {"jaw": ("rest", "jaw", "chew"), "words": ("rest", "jaw", "brow", "blink")}


def act(script, take=1):
    return perform(script, 0, take, RATE_HZ)


def keyed(*codes, unit_s=0.15, pause_units=6):
    """Return the script of Morse codes."""
    steps = []
    for code in codes:
        for symbol in code:
            steps += [f"jaw:{unit_s * (1 if symbol == '.' else 3)}", f"rest:{unit_s}"]
        steps[-1] = f"rest:{pause_units * unit_s}"
    return ",".join(steps)


@cache
def profile_for(method, preset="default"):
    if method == "morse":
        scripts = {label: keyed(code) for label, code in CURSOR_CODES.items()} | {"rest": "rest:3"}
        clips = [
            Clip(label, label, act(f"rest:1,{script}", take))
            for label, script in scripts.items()
            for take in (2, 3)
        ]
    else:
        clips = [
            Clip(label, label, make_clip(label, 0, number, rate_hz=RATE_HZ)[0])
            for label in _LABELS.get(method, ("rest", "jaw", "blink"))
            for number in range(4)
        ]
    if method == "words":
        clips = [replace(c, label="noise") if c.label == "blink" else c for c in clips]
    return calibrate(method, clips, Choices(preset))[0]


def guided_profile(method, folder):
    """Lead the synthetic person through the method's round, in sample time, and calibrate."""
    person, face = Person(0), "rest"
    round_ = Round(folder, for_the_synthetic_person(method_steps(method)))
    while round_.cue:
        if round_.face != face:
            person.act(face := round_.face)
        round_.push(person.read(20))
    return calibrate(method, read_clips(folder, ReadOptions()))[0]


def heard(method, script, preset="default"):
    return [r.command for r in listen_to(profile_for(method, preset), act(script)) if r.command]


def commands(readings):
    return [(each.t_s, each.command) for each in readings if each.command]


def readings(pattern):
    """One for each 0.1 s: # is contracted, x is a lost signal."""
    for at, mark in enumerate(pattern):
        command = "press" if mark == "#" and pattern[at - 1 : at] != "#" else ""
        signal = "lost" if mark == "x" else "good"
        yield Reading(at / 10, active=mark == "#", command=command, signal=signal)


def signal_and_profile(folder, method, script):
    block = act(script)
    with CsvWriter(folder / "signal.csv", block.rate_hz, block.channels) as writer:
        writer.write(block)
    profile_for(method).save(folder / "profile.json")
    return folder / "signal.csv", folder / "profile.json"


@contextmanager
def emulated_relay():
    """Give its `--output`, and a function that returns the last frame that it was sent."""
    ours, theirs = pty.openpty()
    sent = bytearray()

    def last_frame():
        while select.select([ours], [], [], 0)[0]:
            sent.extend(os.read(ours, 64))
        return bytes(sent[-4:])

    try:
        yield f"relay:{os.ttyname(theirs)}", last_frame
    finally:
        os.close(ours)
        os.close(theirs)
