"""Whispered words, by random convolutions of the slow waves and envelopes, and a linear model."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from emg_access.meter import Design, rms
from emg_access.method import Decider, Decision, Model
from emg_common.arrays import FloatArray
from emg_common.stored import Positive, Share, require

TAPS = 7
DILATIONS = (1, 2, 3, 5)
_HOP_S = 0.02
#: A word is what lies within this many steps of a peak of activity.
_REACH = 32
_SWING_STEPS = 10
_FEWEST_STEPS = 15
_BANDS = ((0.0, 0.0), (8.0, 22.0), (22.0, 48.0), (65.0, 110.0))


def _measure(windows: FloatArray) -> FloatArray:
    return np.concatenate([windows[:, :1].mean(axis=-1), rms(windows[:, 1:])], axis=1)


#: A row holds each channel's slow wave, then its envelope in each band.
DESIGN = Design(_BANDS, _HOP_S, _HOP_S, _measure, mend_jumps=False)


def slow_columns(row_length: int) -> int:
    return row_length // len(_BANDS)


class Spotter:
    """Cuts out the rows around each peak of activity that has no higher one nearby."""

    def __init__(self, resting: FloatArray) -> None:
        self._resting, self._slow = resting, slow_columns(len(resting))
        self._rows: deque[FloatArray] = deque(maxlen=2 * _REACH + 1)
        self._activity: deque[float] = deque(maxlen=2 * _REACH + 1)
        self._since_word = _REACH * 2

    @property
    def activity(self) -> float:
        """The slow swing and the envelopes of the last 200 ms, against those at rest."""
        return self._activity[-1] if self._activity else 0.0

    def step(self, row: FloatArray) -> tuple[FloatArray, float] | None:
        """Return a word's rows and its peak activity, once it is over."""
        self._rows.append(row)
        self._since_word += 1
        recent = np.array([self._rows[-at - 1] for at in range(min(_SWING_STEPS, len(self._rows)))])
        sizes = np.r_[recent[:, : self._slow].std(axis=0), recent[:, self._slow :].mean(axis=0)]
        self._activity.append(float(np.mean(sizes / self._resting)) * len(recent) / _SWING_STEPS)
        return self._cut(_REACH)

    def finish(self) -> tuple[FloatArray, float] | None:
        whole = self._since_word > 2 * _REACH and len(self._rows) >= _FEWEST_STEPS
        found = (self._cut(age) for age in range(_REACH)) if whole else ()
        return next((each for each in found if each), None)

    def _cut(self, age: int) -> tuple[FloatArray, float] | None:
        at = len(self._activity) - 1 - age
        if at < 0 or self._since_word <= _REACH:
            return None
        start = max(at - _REACH, 0)
        if self._activity[at] < max(list(self._activity)[start:]):
            return None
        self._since_word = 0
        return np.array(self._rows)[start:], self._activity[at]


def traces(rows: FloatArray, resting: FloatArray) -> FloatArray:
    """Return a word's slow waves, scaled to their own size, and its log envelopes."""
    count = slow_columns(len(resting))
    slow = rows[:, :count] - rows[:, :count].mean(axis=0)
    slow /= np.hypot(abs(slow).max(axis=0) / 2, 2 * resting[:count])
    return np.hstack([slow, np.log(rows[:, count:] / resting[count:] + 0.1)])


def responses(word: FloatArray, kernels: FloatArray) -> FloatArray:
    """Return each kernel's strongest response, wherever in the word that is."""
    strongest = []
    for dilation, group in zip(DILATIONS, kernels, strict=True):
        padded = np.pad(word, ((TAPS // 2 * dilation,) * 2, (0, 0)), "edge")
        taps = np.hstack([padded[at * dilation :][: len(word)] for at in range(TAPS)])
        strongest.append((taps @ group).max(axis=0))
    return np.concatenate(strongest)


@dataclass(frozen=True, eq=False)
class Words(Model):
    labels: tuple[str, ...]
    #: The command of each label, or "" for silence and noise.
    commands: tuple[str, ...]
    resting: FloatArray
    least_activity: Positive
    least_confidence: Share
    #: Dilations x (taps x traces) x kernels.
    kernels: FloatArray
    weights: FloatArray
    biases: FloatArray

    def __post_init__(self) -> None:
        labels, inputs = len(self.labels), (len(DILATIONS), TAPS * len(self.resting))
        require(labels == len(self.commands) == len(self.biases), "labels has the wrong length")
        require(bool((self.resting > 0).all()), "resting must be above 0")
        require(self.kernels.shape[:-1] == inputs, "kernels has the wrong size")
        count = len(DILATIONS) * self.kernels.shape[-1]
        require(self.weights.shape == (count, labels), "weights has the wrong size")

    def design(self, rate_hz: float) -> Design:
        return DESIGN

    def decider(self) -> Decider:
        return _Recogniser(self)

    def command_for(self, label: str) -> str:
        return label if label in self.commands else ""

    def chances(self, rows: FloatArray) -> FloatArray:
        scores = responses(traces(rows, self.resting), self.kernels) @ self.weights + self.biases
        odds = np.exp(scores - scores.max())
        return odds / odds.sum()


class _Recogniser(Decider):
    def __init__(self, model: Words) -> None:
        self._model, self._spotter = model, Spotter(model.resting)
        self._word, self._confidence = "", 0.0

    def step(self, t_s: float, row: FloatArray) -> Decision:
        command = self._name(self._spotter.step(row))
        level = self._spotter.activity / self._model.least_activity
        return Decision(level, level > 1, command, _REACH * _HOP_S)

    def finish(self, t_s: float) -> Decision:
        return Decision(command=self._name(self._spotter.finish()), delay_s=_REACH * _HOP_S)

    def interrupt(self) -> None:
        self._spotter = Spotter(self._model.resting)

    def facts(self) -> dict[str, Any]:
        words: Sequence[str] = [command for command in self._model.commands if command]
        return {"word": self._word, "confidence": round(self._confidence, 2), "words": words}

    def _name(self, found: tuple[FloatArray, float] | None) -> str:
        model = self._model
        if found is None or found[1] < model.least_activity:
            return ""
        chances = model.chances(found[0])
        self._confidence = float(chances.max())
        sure = self._confidence >= model.least_confidence
        self._word = model.commands[int(chances.argmax())] if sure else ""
        return self._word
