"""How long a clench or a wink lasts."""

import math
from collections.abc import Sequence

import numpy as np

from emg_common.arrays import FloatArray
from emg_features.evidence import STEP_S
from emg_features.settings import HELD_GESTURES

# Efforts are logarithms of power.
_LEAST_CONTRAST = 0.45
_CONTRAST_TO_BEGIN = {"jaw": 1.0, "left_wink": 0.6, "right_wink": 0.6}
_SHARE_OF_CONTRAST = 0.35
_SUDDEN_DROP = 1.7
_FOLLOWING = STEP_S / 0.5

_OPEN_STEPS = 2
_RELAXED_STEPS = 3
#: The pause between two bites, and the effort without a pause that shows a clench is not chewing.
_BETWEEN_BITES_STEPS = 11
_CLENCH_STEPS = 20
#: A bite is over this soon after it is heard. Between two, the effort dips by more than this.
_BITE_STEPS, _DIP = 2, 1.15
#: Noise that sets in with a gesture and stays must not drive the chair for ever.
_LONGEST_S = {"jaw": 120.0, "left_wink": 30.0, "right_wink": 30.0}

#: A gesture's spread over the electrodes is learned in its first steps, and may then stray so far.
_LEARNING_STEPS = 12
_MOST_UNLIKE = 1.2
_SMOOTHING = STEP_S / 0.4


def spread_map(effort_weights: FloatArray) -> FloatArray:
    """Return the map from efforts to how the channels' levels differ, as far as efforts show it."""
    against_first = np.eye(len(effort_weights))[1:] - np.eye(len(effort_weights))[0]
    spread = np.linalg.pinv(against_first @ effort_weights, rcond=0.05) @ against_first
    return spread * 2 / math.sqrt(effort_weights.shape[1])


class _Likeness:
    """Noise that takes over from a gesture is as loud, but lies otherwise over the electrodes."""

    def __init__(self, spread: FloatArray, resting: Sequence[float]) -> None:
        self._spread, self._resting = spread, np.array(resting)
        self._first = self._recent = np.zeros(len(resting))
        self._steps = 0

    def unlike(self, effort: Sequence[float]) -> float:
        rise = np.array(effort) - self._resting
        self._steps += 1
        if self._steps <= _LEARNING_STEPS:
            self._first = self._recent = self._first + (rise - self._first) / self._steps
            return 0.0
        self._recent = self._recent + _SMOOTHING * (rise - self._recent)
        # As a muscle tires, its spread fades into the background's.
        share = min(self._recent.sum() / max(self._first.sum(), 1e-9), 1.0)
        return float(np.linalg.norm(self._spread @ (self._recent - share * self._first)))


def is_tense(gesture: str, effort: float, resting: float) -> bool:
    """Say whether the muscles stand out enough from their baseline for a hold to begin."""
    return effort > resting + _CONTRAST_TO_BEGIN[gesture]


class Hold:
    """Follows the effort against the baseline as it was at the onset, so it is never absorbed."""

    def __init__(
        self,
        gesture: str,
        effort: Sequence[float],
        resting: Sequence[float],
        spread: FloatArray,
        chews: bool,
    ) -> None:
        self.gesture = gesture
        #: Set by a stop or by doubt. The gesture must then be let go before anything else counts.
        self.muted = False
        self._column = HELD_GESTURES.index(gesture)
        self._resting = resting[self._column]
        self._usual = effort[self._column]
        self._steps = self._tense_steps = self._slack_steps = 0
        self._chews, self._clenched, self._drowned = chews, not chews, False
        #: It was shorter than a clench of half a second, or it came in bites.
        self.bitten = False
        self._peak, self._trough = self._usual, math.inf
        self._likeness = _Likeness(spread, resting)

    @property
    def active(self) -> bool:
        """Whether its command should go on."""
        relaxed = self._clenched and self._slack_steps >= _RELAXED_STEPS
        return not (self.muted or relaxed)

    def lasts(self, effort: Sequence[float], resting: Sequence[float]) -> bool:
        """Take the next step's efforts and baselines, and say whether the gesture may go on."""
        now = effort[self._column]
        if self._drowned and not is_tense(self.gesture, now, resting[self._column]):
            return False  # the noise has become the baseline, so a new gesture can be heard over it
        self._steps += 1
        self._peak = max(self._peak, now)
        self._trough = min(self._trough, now) if now < self._peak - _DIP else self._trough
        self.bitten |= now > self._trough + _DIP
        contrast = max(_LEAST_CONTRAST, _SHARE_OF_CONTRAST * (self._usual - self._resting))
        if now > max(self._resting + contrast, self._usual - _SUDDEN_DROP):
            # It follows a rise slowly, or the end of a passing raise would look like letting go.
            if not self.muted:
                self._usual += _FOLLOWING * min(now - self._usual, _LEAST_CONTRAST)
            if self._likeness.unlike(effort) > _MOST_UNLIKE:
                self.muted = self._drowned = True
            self._tense_steps += 1
            self._slack_steps = 0
            self._clenched = not self._chews or self._tense_steps >= _CLENCH_STEPS
        else:
            self.bitten |= self._chews and self._steps <= _BITE_STEPS
            self._tense_steps = 0
            self._slack_steps += 1
        if self._steps * STEP_S > _LONGEST_S[self.gesture]:
            return False
        return self._slack_steps < (_BETWEEN_BITES_STEPS if self.gesture == "jaw" else _OPEN_STEPS)
