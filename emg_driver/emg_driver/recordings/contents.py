"""Tells from its values that a column is no signal, where its heading does not say."""

import numpy as np

from emg_common.arrays import FloatArray
from emg_driver.recordings.channels import Channel
from emg_driver.recordings.headings import is_channel_heading

COUNTER, MARKER, MOTION = "a counter or a clock", "a marker or a score", "a motion sensor"
_FEWEST_ROWS = 64
_LOWEST_RAIL = 999
_GRAVITIES = (1.0, 9.81)


def judge_columns(values: FloatArray, named: bool) -> dict[int, str]:
    """Take consecutive rows. Return what each column is that is no signal.

    A column that never changes may be a dead electrode, which must keep its place.
    """
    values = values[np.isfinite(values).all(axis=1)]
    if len(values) < _FEWEST_ROWS or values.shape[1] < 2:
        return {}
    with np.errstate(all="ignore"):
        steps = np.diff(values, axis=0)
        found = {i: COUNTER for i, each in enumerate(steps.T) if _only_advances(each)}
        others = [i for i in range(values.shape[1]) if i not in found]
        lively = [i for i in others if np.mean(steps[:, i] != 0) > 0.5]
        if not lively:
            return found if others else {}
        # An unused input may flip between its rails, and must not renumber its neighbours.
        small = [i for i in others if named or abs(values[:, i]).max() < _LOWEST_RAIL]
        found |= {i: MARKER for i in small if _holds_its_values(steps[:, i])}
        if not named:
            found |= dict.fromkeys(_constant_labels(values, steps, lively), MARKER)
            found |= dict.fromkeys(_other_sensors(values, lively), MOTION)
    return found


def judge_channels(channels: list[Channel], values: FloatArray) -> list[Channel]:
    """Take rows with a column for each of the signals. Mark those that are something else."""
    signals = [channel for channel in channels if channel.is_signal]
    judged = judge_columns(values, named=True).items()
    reasons = {signals[n]: why for n, why in judged if not is_channel_heading(signals[n].name)}
    return [c._replace(is_signal=False, reason=reasons[c]) if c in reasons else c for c in channels]


def _only_advances(steps: FloatArray) -> bool:
    """It may wrap round, stand still within a packet, or jitter. A signal falls as it rises."""
    rises, falls = np.count_nonzero(steps > 0), np.count_nonzero(steps < 0)
    if rises < 4 or falls > 0.15 * rises:
        return False
    # A sawtooth's rises are alike. The recovery of an electrode from a jolt is not.
    halves = np.array_split(steps[steps > 0], 2)
    early, late = (np.median(half) for half in halves)
    return bool(max(early, late) < 1.5 * min(early, late))


def _holds_its_values(steps: FloatArray) -> bool:
    """A marker's pulse is two changes in a row. Even a weak signal has longer runs somewhere."""
    changes = steps != 0
    runs = changes[:-4] & changes[1:-3] & changes[2:-2] & changes[3:-1] & changes[4:]
    return bool(changes.any() and changes.mean() < 0.35 and not runs.any())


def _constant_labels(values: FloatArray, steps: FloatArray, lively: list[int]) -> list[int]:
    """A small whole number outside signals that have decimals. A dead input is 0, or at a rail."""
    if not (values[:, lively] % 1).any():
        return []
    return [
        i
        for i, (first, each) in enumerate(zip(values[0], steps.T, strict=True))
        if not each.any() and first % 1 == 0 and abs(first) <= 100
        if i > lively[-1] or (i < lively[0] and first != 0)
    ]


def _other_sensors(values: FloatArray, lively: list[int]) -> range:
    """Three axes that add up to gravity. Boards save them after the signals, and then the rest."""
    width, spreads = values.shape[1], values.std(axis=0)
    for first in range(width - 2):
        axes = values[:, first : first + 3]
        sizes = np.linalg.norm(axes[axes.any(axis=1)], axis=1)
        if not any(len(sizes) and np.mean(abs(sizes / g - 1) < 0.15) > 0.9 for g in _GRAVITIES):
            continue
        signals = [i for i in lively if spreads[i] > 10 * spreads[first : first + 3].max()]
        if signals:
            return range(first, width if signals[0] < first else first + 3)
    return range(0)
