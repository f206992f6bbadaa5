"""Signal quality at each step, judged against what this person's signal should be."""

import numpy as np
from numpy.typing import NDArray

from emg_common.arrays import IntArray
from emg_driver.history import History
from emg_driver.quality import Quality
from emg_features.evidence import Evidence
from emg_features.settings import FeatureSettings

#: How long doubt outlasts its cause: until the edge has left the segment.
_GUARD_STEPS = 10
_DEAD_POWER = 1 / 400
_DEAD_STEPS = 3
_FAINT_POWER = 1 / 15
_FAINT_STEPS = 12
_DROWNED_STEPS = 25
_NOISY_POWER = 100.0
_BEYOND_ANY_GESTURE = 3.0
_CLIPPING_SHARE = 0.2


class HealthCheck:
    def __init__(self, settings: FeatureSettings) -> None:
        width = len(settings.widest)
        self._noisy_level = np.log(np.maximum(_NOISY_POWER, _BEYOND_ANY_GESTURE * settings.loudest))
        self._roaring_level = self._noisy_level + 2 * np.log(_BEYOND_ANY_GESTURE)
        self._widest = settings.widest
        self._powers = History(_FAINT_STEPS - 1, np.ones(width))
        self._levels = History(_DROWNED_STEPS - 1, np.zeros(width))
        # A fresh start is an edge too.
        self._recent = History(_GUARD_STEPS - 1, np.full(width, float(Quality.SETTLING)))

    def push(self, front_end: IntArray, evidence: Evidence) -> tuple[IntArray, NDArray[np.bool_]]:
        """Return a `Quality` code for each step and channel, given the front end's, and where a
        channel is drowned: louder than any gesture for a whole second."""
        drowned = self._levels.windows(evidence.level).min(axis=0) > self._noisy_level
        # To the front end, a gesture under one electrode can look like poor contact.
        front_end = np.where(front_end == Quality.POOR_CONTACT.value, Quality.GOOD.value, front_end)
        powers = self._powers.windows(evidence.power)
        most = powers.max(axis=0)
        # A face that relaxes is quiet on every channel. A lifted electrode is quiet alone.
        faint = most < _FAINT_POWER * np.minimum(1, most.max(axis=1, keepdims=True))
        # A gesture that clips the amplifier silences it too, but briefly and with a wide swing.
        clipping = evidence.swing > _CLIPPING_SHARE * self._widest
        dead = np.where(clipping, most, powers[-_DEAD_STEPS:].max(axis=0)) < _DEAD_POWER
        own = np.zeros(front_end.shape, dtype=np.int64)
        own[evidence.swing > _BEYOND_ANY_GESTURE * self._widest] = Quality.MOVED.value
        noisy = drowned | (evidence.level > self._roaring_level)
        own[faint | noisy] = Quality.POOR_CONTACT.value
        own[dead] = Quality.FLAT.value
        codes = np.maximum(front_end, own)
        worst = self._recent.windows(codes.astype(np.float64)).max(axis=0).astype(np.int64)
        worst[worst >= Quality.FLAT.value] = Quality.SETTLING.value
        return np.maximum(codes, worst), drowned
