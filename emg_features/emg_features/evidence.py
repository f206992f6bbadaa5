"""What the last moments of each channel looked like, measured against a running baseline.

Powers are in units of the profile's resting power, and levels are their logarithms. The power of a
gesture adds to whatever the face and the room already give, so its size is the *excess* over the
baseline, and how plainly it shows is its *contrast* with the baseline.
"""

from dataclasses import dataclass

import numpy as np

from emg_common.arrays import FloatArray
from emg_driver.front_end import FRAME_RATE_HZ
from emg_driver.history import History
from emg_features.steady import STEADY_FEATURES, steady_features

STEP_FRAMES = 4
STEP_S = STEP_FRAMES / FRAME_RATE_HZ
SEGMENT_FRAMES = 40
SEGMENT_STEPS = SEGMENT_FRAMES // STEP_FRAMES

#: The columns of `Evidence.values`, each once for every channel. The first eight are the steady
#: features of the envelope, rescaled so that only MAV depends on its height.
VALUE_NAMES = (*STEADY_FEATURES, "contrast", "swing")
EYE_INPUTS_PER_CHANNEL = 6
EYE_INPUTS_SHARED = 3

_BASELINE_STEPS = 60
_BASELINE_BIAS = 0.4  # the least of many levels lies about this far below their mean
_WARM_UP_STEPS = 7
_LOOK_BACK_STEPS = 26
_QUIETEST = 0.08  # a clipped channel is silent, and must not pull the baseline far down


def _averages(*spans: tuple[int, int]) -> FloatArray:
    """Return rows that average a window from `newest` up to `oldest` steps ago."""
    rows = np.zeros((len(spans), _LOOK_BACK_STEPS))
    for row, (newest, oldest) in zip(rows, spans, strict=True):
        row[newest:oldest] = 1 / (oldest - newest)
    return rows[:, ::-1].copy()


_AVERAGES = _averages((4, 8), (0, 4), (0, 8), (0, 6), (10, 14), (11, 18), (18, 26))


@dataclass(frozen=True, eq=False)
class Evidence:
    """One row for each step of 40 ms."""

    #: Inputs of the pattern network, and of the eye trigger.
    values: FloatArray
    eye_inputs: FloatArray
    #: For each channel: the level over 160 ms, its baseline, and the range of the EOG over 400 ms.
    level: FloatArray
    baseline: FloatArray
    swing: FloatArray
    #: The power of the step itself.
    power: FloatArray


def excess(power: FloatArray, baseline_power: FloatArray) -> FloatArray:
    """Return the log amplitude of what was added to the baseline, or zero if nothing was."""
    return 0.5 * np.log1p(np.maximum(power - baseline_power, 0))


class EvidenceTracker:
    def __init__(self, channels: int) -> None:
        self._steps = 0
        self._channel_mean = np.full((channels, 1), 1 / channels)
        self._envelope = History(SEGMENT_FRAMES - 1, np.ones(channels))
        self._levels = History(_LOOK_BACK_STEPS - 1, np.zeros(channels))
        self._lows = History(_BASELINE_STEPS - 1, np.full(channels, np.inf))
        self._eog = History(_LOOK_BACK_STEPS - 1)

    def push(self, power: FloatArray, eog: FloatArray) -> Evidence:
        """Take one or more whole steps of frames, with the EOG in units of a small deflection."""
        steps, channels = len(power) // STEP_FRAMES, power.shape[1]
        step_power = np.add.reduce(power.reshape(steps, STEP_FRAMES, channels), 1) / STEP_FRAMES
        # Means of logarithms shrug off the spike where an amplifier clips.
        levels = self._levels.windows(np.log(np.maximum(step_power, _QUIETEST)))
        means = _AVERAGES.dot(levels.reshape(_LOOK_BACK_STEPS, -1)).reshape(-1, steps, channels)
        early_and_late, late, level, recent = means[:2], means[1], means[2], means[3]
        just_before, before, earlier = means[4], means[5], means[6]
        baseline = self._baseline(recent)
        tension = np.maximum(before, earlier) - baseline
        # The shorter span serves when another gesture has only just ended.
        before = np.minimum(before, just_before + _BASELINE_BIAS)
        before = np.maximum(before, baseline - _BASELINE_BIAS)
        added = excess(np.exp(early_and_late), np.exp(before))

        slow = self._eog.windows(eog[STEP_FRAMES - 1 :: STEP_FRAMES])
        moved = slow[-SEGMENT_STEPS - 1 :] - slow[-SEGMENT_STEPS - 1]  # its first row is zero
        up, down = np.maximum.reduce(moved), np.minimum.reduce(moved)
        swing = up - down
        size = 1 + np.maximum.reduce(swing, 1)[:, None]
        past = slow[: -SEGMENT_STEPS - 1]
        unrest = np.maximum.reduce(np.maximum.reduce(past) - np.minimum.reduce(past), 1)[:, None]
        shape = [swing, up + down, np.add.reduce(moved) / (SEGMENT_STEPS / 2)]
        eye_inputs = [
            np.concatenate(shape, axis=1) / size,
            added[0],
            added[1],
            level - before,
            np.log(size),
            np.log1p(unrest),
            tension.dot(self._channel_mean),
        ]
        values = self._steady(power, baseline)
        values[-2], values[-1] = level - baseline, np.log1p(swing)
        values, inputs = values.transpose(1, 0, 2).reshape(steps, -1), np.concatenate(eye_inputs, 1)
        return Evidence(values, inputs, late, baseline, swing, step_power)

    def _baseline(self, recent: FloatArray) -> FloatArray:
        """Return the quietest level of the last 2.4 s: it falls at once and rises after a wait.

        Only what was heard counts, so a sitting that is noisy from its start is not an onset.
        """
        warming = _WARM_UP_STEPS - self._steps
        self._steps += len(recent)
        if warming <= 0:
            return np.minimum.reduce(self._lows.windows(recent)) + _BASELINE_BIAS
        heard = recent.copy()
        heard[:warming] = np.inf
        lowest = self._lows.windows(heard).min(axis=0)
        return np.where(np.isinf(lowest), recent, lowest) + _BASELINE_BIAS

    def _steady(self, power: FloatArray, baseline: FloatArray) -> FloatArray:
        """Return values x steps x channels, with the last two values left to fill."""
        windows = self._envelope.windows(np.sqrt(power))[:, STEP_FRAMES - 1 :: STEP_FRAMES]
        features = steady_features(windows.transpose(1, 2, 0), FRAME_RATE_HZ).transpose(2, 0, 1)
        values = np.empty((len(VALUE_NAMES), *baseline.shape))
        mav = features[0]
        values[0] = excess(mav * mav, np.exp(baseline))
        values[1:3] = features[1:3] / (mav + 1e-9)
        values[3:7] = features[3:7]
        values[7] = np.log1p(features[7])
        return values
