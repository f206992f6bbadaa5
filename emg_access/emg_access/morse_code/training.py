"""Learns a person's Morse key and timing from clips of the seven cursor commands."""

import statistics
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from emg_access.method import QUIET_LABELS
from emg_access.morse_code.model import CURSOR_CODES, Key, Morse
from emg_access.switch.contact import Contact, Gauge
from emg_access.switch.training import choose_gestures, fit_contact, from_rest
from emg_access.templates import ENVELOPE, Templates, fit_templates
from emg_common.arrays import FloatArray
from emg_common.errors import UserError
from emg_driver.recordings.clips import Clip

_KEY = Gauge("rms", window_s=0.05, hop_s=0.01, low_hz=22.0)
_USUAL_UNIT_S = 0.2
_SHORTEST_PULSE_S = 0.05
#: A tired pulse can be far weaker than the peak of a calibration clip.
_HIGHEST_SHARE = 0.4
_WEAKEST_CHANNEL = 0.3
_RELEASES_S = (0.02, 0.04, 0.07, 0.1)
_Pulses = list[tuple[float, float]]


def fit_morse(
    clips: Sequence[Clip], paper: bool, gestures: Sequence[str]
) -> tuple[Morse | Templates, tuple[str, ...]]:
    """Return the model and its channels. Without clips of codes, a gesture sets only the key."""
    codes = tuple(label for label in CURSOR_CODES if any(clip.label == label for clip in clips))
    if not codes:
        if paper:
            raise UserError(f"templates need clips of the commands: {', '.join(CURSOR_CODES)}")
        fit = fit_contact(clips, _KEY, choose_gestures(clips, gestures))
        unit_s = _USUAL_UNIT_S
        key = replace(fit.contact, release_s=0.04, gestures=())
        return Morse(key, unit_s, 3 * unit_s, unit_s, 4 * unit_s), fit.channels
    gauge = ENVELOPE if paper else _KEY
    clips = [clip for clip in clips if clip.label in (*codes, *QUIET_LABELS)]
    channels = _responsive(clips, gauge)
    clips = [clip.only(channels) for clip in clips]
    rows = [gauge.design().rows(clip.signal) for clip in clips]
    key = _tune_key(from_rest(clips, gauge, first_only=False), clips, rows)
    if paper:
        return fit_templates(clips, key, {code: code for code in codes}, binary=True), channels
    return _timing(key, clips, [_pulses(key, key.level(each)) for each in rows]), channels


def _responsive(clips: Sequence[Clip], gauge: Gauge) -> tuple[str, ...]:
    """Return every channel that the muscle shows well on: their sum is steadier than any one."""
    peaks = [
        gauge.design().rows(clip.signal).max(axis=0) for clip in clips if clip.label in CURSOR_CODES
    ]
    floors = from_rest(clips, gauge, first_only=False).floors
    contrast = np.median(peaks, axis=0) / np.maximum(floors, 1e-12)
    good = contrast >= _WEAKEST_CHANNEL * contrast.max()
    return tuple(name for name, kept in zip(clips[0].signal.channels, good, strict=True) if kept)


def _pulses(contact: Contact, levels: FloatArray) -> _Pulses:
    key, hop_s = Key(contact), contact.gauge.hop_s
    steps = enumerate([*levels.tolist(), *[0.0] * 12])
    return [p for at, level in steps if (p := key.step(at * hop_s, level, _SHORTEST_PULSE_S))]


def _counts(clip: Clip, pulses: _Pulses) -> bool:
    return len(pulses) == len(CURSOR_CODES.get(clip.label, ""))


def _tune_key(base: Contact, clips: Sequence[Clip], rows: Sequence[FloatArray]) -> Contact:
    """Return the threshold and release that count pulses best, and lie amid others that do."""
    offset = float(base.floors @ base.weights)
    levels = [base.level(each) for each in rows]
    top = np.median(
        [each.max() for c, each in zip(clips, levels, strict=True) if c.label in CURSOR_CODES]
    )
    heights = np.geomspace(
        1.1 * offset, max(1.2 * offset, _HIGHEST_SHARE * (top * base.threshold + offset)), 12
    )
    keys, right = [], np.zeros((len(heights), len(_RELEASES_S)))
    for row, height in enumerate(heights):
        threshold = max(float(height - offset), 1e-12)
        release = max(float(0.8 * height - offset) / threshold, 0.3)
        for column, release_s in enumerate(_RELEASES_S):
            key = replace(base, threshold=threshold, release=release, release_s=release_s)
            keys.append(key)
            found = (_pulses(key, each * base.threshold / threshold) for each in levels)
            right[row, column] = sum(map(_counts, clips, found))
    # Neighbours vote too: what just fails here would fail on another day.
    padded = np.pad(right, ((3, 3), (0, 0)), constant_values=0.8 * right.max())
    score = np.apply_along_axis(np.convolve, 0, padded, [1, 2, 4, 8, 4, 2, 1], "valid")
    padded = np.pad(score, ((0, 0), (1, 1)), constant_values=0.97 * score.max())
    return keys[int((8 * score + padded[:, :-2] + padded[:, 2:]).argmax())]


def _timing(key: Contact, clips: Sequence[Clip], pulses: Sequence[_Pulses]) -> Morse:
    lengths: dict[str, list[float]] = {".": [], "-": [], "gap": [], "click": []}
    for clip, found in zip(clips, pulses, strict=True):
        if found and _counts(clip, found):
            kinds = ["click"] if clip.label == "click" else list(CURSOR_CODES[clip.label])
            for kind, (start_s, end_s) in zip(kinds, found, strict=True):
                lengths[kind].append(end_s - start_s)
            lengths["gap"] += [after[0] - before[1] for before, after in pairwise(found)]
    usual = {kind: statistics.median(each) for kind, each in lengths.items() if each}
    if not usual:
        raise UserError("no clip has as many contractions as its code; record one code in each")
    dit_s = usual.get(".") or usual.get("-", 0) / 3 or usual["click"] / 4
    dah_s = usual.get("-", 3 * dit_s)
    if not 1.3 * dit_s <= dah_s <= 2.5:
        raise UserError(
            f"dits last {dit_s:.2f} s and dahs {dah_s:.2f} s; a dah should be about three "
            "times a dit, and under 2.5 s"
        )
    return Morse(key, dit_s, dah_s, min(usual.get("gap", dit_s), 2.5), usual.get("click", dah_s))
