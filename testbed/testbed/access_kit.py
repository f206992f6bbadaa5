"""Profiles of the access methods for one synthetic person, each made once."""

from dataclasses import replace
from functools import cache

from emg_access.calibration import Choices, calibrate
from emg_access.listener import Reading, listen_to
from emg_access.morse_code.model import CURSOR_CODES
from emg_driver.recordings.clips import Clip
from emg_driver.synthetic import make_clip, perform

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
