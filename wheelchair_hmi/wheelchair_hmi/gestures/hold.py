"""How long a clench or a wink lasts."""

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
#: Noise that sets in with a gesture and stays must not drive the chair for ever.
_LONGEST_S = {"jaw": 120.0, "left_wink": 30.0, "right_wink": 30.0}


def is_tense(gesture: str, effort: float, resting: float) -> bool:
    """Say whether the muscles stand out enough from their baseline for a hold to begin."""
    return effort > resting + _CONTRAST_TO_BEGIN[gesture]


class Hold:
    """Follows the effort against the baseline as it was at the onset, so it is never absorbed."""

    def __init__(self, gesture: str, effort: list[float], resting: list[float]) -> None:
        self.gesture = gesture
        #: Set by a stop or by doubt. The gesture must then be let go before anything else counts.
        self.muted = False
        self._column = HELD_GESTURES.index(gesture)
        self._resting = resting[self._column]
        self._usual = effort[self._column]
        self._steps = self._tense_steps = self._slack_steps = 0
        self._clenched = False

    @property
    def active(self) -> bool:
        """Whether its command should go on."""
        relaxed = self._clenched and self._slack_steps >= _RELAXED_STEPS
        return not (self.muted or relaxed)

    def lasts(self, effort: list[float]) -> bool:
        """Take the next step's efforts, and say whether the gesture may still be under way."""
        now = effort[self._column]
        self._steps += 1
        contrast = max(_LEAST_CONTRAST, _SHARE_OF_CONTRAST * (self._usual - self._resting))
        if now > max(self._resting + contrast, self._usual - _SUDDEN_DROP):
            # It follows a rise slowly, or the end of a passing raise would look like letting go.
            if not self.muted:
                self._usual += _FOLLOWING * min(now - self._usual, _LEAST_CONTRAST)
            self._tense_steps += 1
            self._slack_steps = 0
            self._clenched = self._tense_steps >= _CLENCH_STEPS
        else:
            self._tense_steps = 0
            self._slack_steps += 1
        if self._steps * STEP_S > _LONGEST_S[self.gesture]:
            return False
        return self._slack_steps < (_BETWEEN_BITES_STEPS if self.gesture == "jaw" else _OPEN_STEPS)
