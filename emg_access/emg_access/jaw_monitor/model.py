"""Orguc's jaw monitor: a label every 300 ms, from db7 coefficients and a support vector machine."""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from emg_access.meter import Design
from emg_access.method import REST, Decider, Decision, Model
from emg_common.arrays import FloatArray
from emg_common.stored import Positive, require
from emg_features.wavelets import branch_matrices, mav_and_spread

WINDOW_S = 0.3
CLENCH_LABELS = ("jaw", "clench")
#: `selected` is the paper's five; `full` and `fft` are what it compares them with. `context` adds
#: the slow waves and the windows just before, in which a chew's rhythm and a jaw's swing show.
FEATURE_SETS = ("context", "selected", "full", "fft")
CONTEXT_WINDOWS = 4
_FFT_BINS = 10


def _measure(windows: FloatArray, features: str, rate_hz: float) -> FloatArray:
    muscle = windows[:, 0]
    if features == "fft":
        power = abs(np.fft.rfft(muscle, 2 ** math.ceil(math.log2(muscle.shape[-1])))) ** 2
        bins = np.array_split(power, _FFT_BINS, axis=-1)
        return np.sqrt(np.stack([each.mean(axis=-1) for each in bins], axis=-1))
    # Four levels at 1 kHz. At any rate the last two branches part at about 31 Hz.
    levels = max(round(math.log2(rate_hz / 62.5)), 1)
    matrices = branch_matrices(muscle.shape[-1], "db7", levels)
    used = matrices[{"selected": -2, "context": -3, "full": 0}[features] :]
    parts = [mav_and_spread(muscle @ matrix.T) for matrix in used]
    parts.append(abs(muscle).mean(axis=-1, keepdims=True))
    if features == "context":
        parts.append(windows[:, 1:].std(axis=-1).transpose(0, 2, 1))
    return np.concatenate(parts, axis=-1)


def jaw_design(features: str, rate_hz: float) -> Design:
    bands = ((20.0, 425.0), (0.0, 4.0), (4.0, 20.0))[: 3 if features == "context" else 1]
    measure = partial(_measure, features=features, rate_hz=rate_hz)
    return Design(bands, WINDOW_S, WINDOW_S, measure, mend_jumps=features == "context")


def relative(rows: FloatArray, resting: FloatArray) -> FloatArray:
    """Return the logarithm of each feature over the person's own resting value."""
    return np.log(rows / resting + 0.05)


def describe(recent: Sequence[FloatArray] | FloatArray, features: str) -> FloatArray:
    """Return the classifier's input, from the latest `relative` rows."""
    if features != "context":
        return recent[-1]
    return np.r_[0.5 * recent[-1], np.max(recent, axis=0), np.mean(recent, axis=0)]


@dataclass(frozen=True, eq=False)
class Jaw(Model):
    features: str
    labels: tuple[str, ...]
    resting: FloatArray
    #: One machine for each label against the others, with a radial kernel.
    gamma: Positive
    vectors: FloatArray
    weights: FloatArray
    biases: FloatArray

    def __post_init__(self) -> None:
        require(self.features in FEATURE_SETS, f"features must be one of {FEATURE_SETS}")
        require(bool((self.resting > 0).all()), "resting must be above 0")
        require(self.vectors.ndim == 2 and self.vectors.size > 0, "vectors must be a table")
        require(self.biases.shape == (len(self.labels),), "biases has the wrong length")
        size = len(self.vectors), len(self.labels)
        require(self.weights.shape == size, "weights has the wrong size")

    def design(self, rate_hz: float) -> Design:
        return jaw_design(self.features, rate_hz)

    def decider(self) -> Decider:
        return _Monitor(self)

    def command_for(self, label: str) -> str:
        return label if label in self.labels else REST

    def scores(self, described: FloatArray) -> FloatArray:
        nearness = np.exp(-self.gamma * ((self.vectors - described) ** 2).sum(axis=1))
        return nearness @ self.weights + self.biases


class _Monitor(Decider):
    def __init__(self, model: Jaw) -> None:
        self._model, self._label = model, ""
        self._recent: deque[FloatArray] = deque(maxlen=CONTEXT_WINDOWS)
        # Far from every support vector the kernel says nothing, so nothing may lie beyond them.
        self._limits = model.vectors.min(axis=0), model.vectors.max(axis=0)

    def step(self, t_s: float, row: FloatArray) -> Decision:
        model = self._model
        self._recent.append(relative(row, model.resting))
        described = np.clip(describe(list(self._recent), model.features), *self._limits)
        label = model.labels[int(model.scores(described).argmax())]
        changed, self._label = label != self._label, label
        level = float(np.mean(row / model.resting)) / 3
        return Decision(level, label != REST, label if changed else "", WINDOW_S)

    def interrupt(self) -> None:
        self._recent.clear()
        self._label = ""

    def facts(self) -> dict[str, Any]:
        return {"label": self._label}
