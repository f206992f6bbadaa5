"""The steady pattern of each step: normal, eye closed, or jaw."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from emg_classifier.profile import Profile
from emg_common.arrays import FloatArray, IntArray
from emg_features.extractor import Features, Steps
from emg_features.triggers import Trigger


class Pattern(IntEnum):
    NR = 0  # normal: rest, and every movement that is not one of the other two
    EC = 1  # an eye held shut
    RJM = 2  # rhythmic jaw movement, or a held clench


@dataclass(frozen=True, eq=False)
class Patterns(Steps):
    #: The `Pattern` of each step, and its probability.
    pattern: IntArray
    confidence: FloatArray


#: A swallow or a twitch shows RJM for fewer steps than this.
JAW_STEPS = 6
#: EC only confirms an eye trigger, which has already had to be sure.
_EC_THRESHOLD = 0.2
#: A steady clench is decided a step sooner than chewing, and must be surer for it.
_STEADY_CAUTION = 2.0


class Classifier:
    """Whatever the network is unsure of is NR."""

    def __init__(self, profile: Profile) -> None:
        self._network = profile.network
        steady = not profile.chews and profile.bindings.get("jaw") != "ST"
        self._jaw_threshold = profile.features.threshold("jaw", _STEADY_CAUTION if steady else 1.0)
        self._quick_winks = profile.features.wink_directions is not None

    def push(self, features: Features) -> Patterns:
        probabilities = self._network.probabilities(features.values)
        eye, jaw = probabilities[:, 0], probabilities[:, 1]
        is_jaw = jaw >= self._jaw_threshold
        is_eye = (eye >= _EC_THRESHOLD) & (jaw < min(0.5, self._jaw_threshold))
        if self._quick_winks:  # nothing is held, so the trigger is all that shows of the shut eye
            eye = (features.triggers & (Trigger.LECT | Trigger.RECT) > 0) * (1 - jaw)
            is_eye = (eye > 0.5) & ~is_jaw
        meters = features.meters.copy()
        meters[:, 0] = jaw / self._jaw_threshold
        pattern, confidence = np.zeros(len(jaw), dtype=np.int64), 1 - np.maximum(eye, jaw)
        for shown, name, probability in ((is_eye, Pattern.EC, eye), (is_jaw, Pattern.RJM, jaw)):
            if np.count_nonzero(shown):
                pattern[shown], confidence[shown] = name, probability[shown]
        return Patterns(
            channels=features.channels,
            t_s=features.t_s,
            triggers=features.triggers,
            quality=features.quality,
            meters=meters,
            effort=features.effort,
            resting=features.resting,
            pattern=pattern,
            confidence=confidence,
        )
