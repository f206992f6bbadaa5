"""Signal quality at each step, judged against what this person's signal should be."""

import numpy as np

from emg_driver.blocks import FloatArray, IntArray
from emg_driver.history import History
from emg_driver.quality import Quality
from emg_features.evidence import Evidence
from emg_features.settings import FeatureSettings

#: How long doubt outlasts its cause: until the edge has left the segment.
_GUARD_STEPS = 10
_DEAD_LEVEL = np.log(1 / 400)
_FAINT_LEVEL = np.log(1 / 15)
_NOISY_POWER = 100.0
_BEYOND_ANY_GESTURE = 3.0


class HealthCheck:
    def __init__(self, settings: FeatureSettings) -> None:
        self._noisy_level = np.log(np.maximum(_NOISY_POWER, _BEYOND_ANY_GESTURE * settings.loudest))
        self._roaring_level = self._noisy_level + 2 * np.log(_BEYOND_ANY_GESTURE)
        self._widest = _BEYOND_ANY_GESTURE * settings.widest
        # A fresh start is an edge too.
        self._recent = History(
            _GUARD_STEPS - 1, np.full(len(self._widest), float(Quality.SETTLING))
        )

    def push(self, front_end: IntArray, evidence: Evidence) -> IntArray:
        """Return a `Quality` code for each step and channel, given the front end's."""
        level, baseline = evidence.level, evidence.baseline
        # The front end judges contact in microvolts, and not every source knows its scale.
        codes = np.where(front_end == Quality.POOR_CONTACT.value, Quality.GOOD.value, front_end)
        own = np.zeros(codes.shape, dtype=np.int64)
        own[evidence.swing > self._widest] = Quality.MOVED
        faint = level < _FAINT_LEVEL + np.minimum(0, _second_highest(level))
        noisy = (baseline > self._noisy_level) | (level > self._roaring_level)
        own[faint | noisy] = Quality.POOR_CONTACT
        own[level < _DEAD_LEVEL] = Quality.FLAT
        codes = np.maximum(codes, own)
        worst = self._recent.windows(codes.astype(np.float64)).max(axis=0).astype(np.int64)
        worst[worst >= Quality.FLAT.value] = Quality.SETTLING
        return np.maximum(codes, worst)


def _second_highest(level: FloatArray) -> FloatArray:
    """A face that relaxes is quiet on every channel. A lifted electrode is quiet alone."""
    return np.sort(level, axis=1)[:, -2:][:, :1]
