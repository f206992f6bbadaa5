"""Signal quality at each step, judged against what this person's signal should be."""

import numpy as np
from numpy.typing import NDArray

from emg_common.arrays import FloatArray, IntArray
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
        self._clipping_swing = _CLIPPING_SHARE * settings.widest
        self._moved_swing = _BEYOND_ANY_GESTURE * settings.widest
        self._powers = History(_FAINT_STEPS - 1, np.ones(width))
        self._levels = History(_DROWNED_STEPS - 1, np.zeros(width))
        # A fresh start is an edge too.
        self._recent = History(_GUARD_STEPS - 1, np.full(width, Quality.SETTLING, dtype=np.int64))

    def push(self, front_end: IntArray, evidence: Evidence) -> tuple[IntArray, NDArray[np.bool_]]:
        """Return a `Quality` code for each step and channel, given the front end's, and where a
        channel is drowned: louder than any gesture for a whole second."""
        levels, powers = self._levels.windows(evidence.level), self._powers.windows(evidence.power)
        moved = evidence.swing > self._moved_swing
        drowned = loud = evidence.level > self._noisy_level
        codes = front_end
        if np.count_nonzero(codes):
            # To the front end, a gesture under one electrode can look like poor contact.
            codes = np.where(codes == Quality.POOR_CONTACT.value, Quality.GOOD.value, codes)
        # Each fault below needs one of these three at its own step, and most steps have none.
        if np.count_nonzero(moved | loud | (evidence.power < _FAINT_POWER)):
            drowned = np.minimum.reduce(levels) > self._noisy_level
            noisy = drowned | (evidence.level > self._roaring_level)
            codes = np.maximum(codes, self._judge(powers, evidence.swing, moved, noisy))
        worst = np.maximum.reduce(self._recent.windows(codes))
        if np.count_nonzero(worst):
            worst[worst >= Quality.FLAT.value] = Quality.SETTLING.value
        return np.maximum(codes, worst), drowned

    def _judge(
        self,
        powers: FloatArray,
        swing: FloatArray,
        moved: NDArray[np.bool_],
        noisy: NDArray[np.bool_],
    ) -> IntArray:
        most = powers.max(axis=0)
        # A face that relaxes is quiet on every channel. A lifted electrode is quiet alone.
        faint = most < _FAINT_POWER * np.minimum(1, most.max(axis=1, keepdims=True))
        # A gesture that clips the amplifier silences it too, but briefly and with a wide swing.
        clipping = swing > self._clipping_swing
        dead = np.where(clipping, most, powers[-_DEAD_STEPS:].max(axis=0)) < _DEAD_POWER
        codes = np.zeros(most.shape, dtype=np.int64)
        codes[moved] = Quality.MOVED.value
        codes[faint | noisy] = Quality.POOR_CONTACT.value
        codes[dead] = Quality.FLAT.value
        return codes
