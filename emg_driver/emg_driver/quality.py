"""Whether each electrode can be believed, judged without a profile."""

from enum import IntEnum

import numpy as np

from emg_common.arrays import FloatArray, IntArray
from emg_driver.history import History


class Quality(IntEnum):
    """From best to worst. Hum is filtered out, so it is only a warning until it clips."""

    GOOD = 0
    HUM = 1
    SETTLING = 2
    MOVED = 3
    POOR_CONTACT = 4
    FLAT = 5
    RAILED = 6
    MISSING = 7

    @property
    def doubtful(self) -> bool:
        return Quality.SETTLING <= self < Quality.FLAT

    @property
    def lost(self) -> bool:
        return self >= Quality.FLAT

    def describe(self, channel: str) -> str:
        """Return plain words, such as "AF7 is flat"."""
        return f"{channel} {_WORDS[self]}"


_WORDS = {
    Quality.GOOD: "is good",
    Quality.HUM: "picks up mains hum",
    Quality.SETTLING: "is settling",
    Quality.MOVED: "jumped: the band may have moved",
    Quality.POOR_CONTACT: "has poor contact",
    Quality.FLAT: "is flat",
    Quality.RAILED: "is railed",
    Quality.MISSING: "has samples that are not numbers",
}

# Durations are in frames of 10 ms.
_SETTLING_FRAMES = 6
_STUCK_FRAMES = 10
_CLIPPED_FRAMES = 30  # a strong wink can hold an amplifier at its limit for 200 ms
_AVERAGE_FRAMES = 100
_HUM_CLIPPED_FRAMES = 60  # of those, which is longer than any gesture clips
# Limits are multiples of the channel's own EMG, because not every source knows its unit.
_RAIL = 15.0
_HUM = 8.0
_CLIPPED_HUM = 1.5  # clipping spills it into the muscle bands, where it hides gestures
_NOISIER_THAN_MOST = 30.0  # times the median channel's EMG


class QualityMonitor:
    """Gives a `Quality` code for each frame and channel of one unbroken stretch of signal.

    With a profile, `emg_features.health` judges contact better, and tells when the band has moved.
    """

    def __init__(self, channels: int) -> None:
        self._frames = 0
        # For the last frame in which each channel changed: its number, swing, travel and EMG.
        self._last_change = np.zeros((4, channels))
        self._amplitudes = History(_AVERAGE_FRAMES, np.zeros((3, channels)))

    def push(
        self,
        travel: FloatArray,
        swing: FloatArray,
        missing: FloatArray,
        powers: FloatArray,
        clipped: FloatArray,
    ) -> IntArray:
        """Judge frames by how far the samples moved in each, how far they lie from their usual
        level, how many were missing, their power (frames x [hum, muscle] x channels), and how
        many came while the amplifier was clipping."""
        count = len(travel)
        facts = np.empty((count, 3, travel.shape[1]))
        facts[:, :2], facts[:, 2] = np.sqrt(powers), clipped > 0
        running = np.add.accumulate(self._amplitudes.extend(facts))
        sums = running[_AVERAGE_FRAMES:] - running[:count]
        hum, muscle = sums[:, 0], sums[:, 1]
        quality = (hum > _HUM * muscle).astype(np.int64)  # GOOD or HUM
        usual = np.sort(muscle)[:, muscle.shape[1] // 2, None]
        if np.count_nonzero(noisy := muscle > _NOISIER_THAN_MOST * usual):
            quality[noisy & (usual > 0)] = Quality.POOR_CONTACT
        if np.count_nonzero(clipping := sums[:, 2] > _HUM_CLIPPED_FRAMES):
            quality[clipping & (hum > _CLIPPED_HUM * muscle)] = Quality.RAILED
        if self._frames < _SETTLING_FRAMES:
            quality[: _SETTLING_FRAMES - self._frames] = Quality.SETTLING
        if np.count_nonzero(travel) == travel.size:
            last, heard = self._last_change, min(self._frames + count, _AVERAGE_FRAMES)
            last[0], last[1], last[2] = self._frames + count - 1, swing[-1], travel[-1]
            last[3] = muscle[-1] / heard
        else:
            self._mark_stuck(quality, travel, swing, muscle)
        if np.count_nonzero(missing):
            quality[missing > 0] = Quality.MISSING
        self._frames += count
        return quality

    def _mark_stuck(
        self, quality: IntArray, travel: FloatArray, swing: FloatArray, muscle_sums: FloatArray
    ) -> None:
        rows = np.arange(len(travel))[:, None]
        now = self._frames + rows
        facts = np.empty((4, len(travel) + 1, travel.shape[1]))
        facts[:, 0], facts[0, 1:], facts[1, 1:], facts[2, 1:] = (
            self._last_change,
            now,
            swing,
            travel,
        )
        facts[3, 1:] = muscle_sums / np.minimum(now + 1, _AVERAGE_FRAMES)
        latest = np.maximum.accumulate(np.where(travel > 0, rows + 1, 0), axis=0)
        self._last_change = facts[:, latest[-1], range(travel.shape[1])]
        frames, channels = np.nonzero(travel == 0)
        since, last_swing, last_travel, last_muscle = facts[:, latest[frames, channels], channels]
        railed = np.maximum(abs(last_swing), last_travel) > _RAIL * last_muscle
        # A gesture sweeps into the rail. A broken lead jumps there.
        swept = railed & (last_travel < abs(last_swing) / 2)
        stuck = self._frames + frames - since >= np.where(swept, _CLIPPED_FRAMES, _STUCK_FRAMES)
        codes = np.where(railed, Quality.RAILED, Quality.FLAT)
        quality[frames[stuck], channels[stuck]] = codes[stuck]
