"""The paper's eight steady features of a segment."""

from functools import lru_cache

import numpy as np

from emg_common.arrays import FloatArray

STEADY_FEATURES = ("MAV", "RMS", "WL", "ZC", "SSC", "FMN", "FMD", "FR")
_TINY = 1e-300
_ZERO = np.zeros(())  # NumPy takes longer to convert a Python number than to compare a segment
_CHUNK_SAMPLES = 36_000  # keeps the working arrays in the processor's cache


class _Plan:
    """The features of segments of one length, in few NumPy calls: sums are matrix products."""

    def __init__(self, length: int, rate_hz: float) -> None:
        self._length = length
        self._ones = np.ones(length)
        self._counting_ones = np.ones(length, dtype=np.float32)
        self._hertz = np.fft.rfftfreq(length, 1 / rate_hz).astype(np.float64)
        above_zero = self._hertz > 0
        low = above_zero & (self._hertz <= rate_hz / 8)
        high = above_zero & ~low
        # Parseval: every bin but the one at half the rate stands for two.
        variance = above_zero * np.where(2 * np.arange(len(low)) == length, 1, 2) / length**2
        # Two numerators, their denominators (never quite zero), half the total, and the variance.
        sums = [self._hertz, low, above_zero, high + 1e-12 * above_zero, above_zero / 2, variance]
        self._spectrum_sums = np.stack(sums, axis=1)

    def features(self, x: FloatArray) -> FloatArray:
        out = np.empty((len(STEADY_FEATURES), len(x)))
        work = np.empty(x.shape)  # used again and again, so that it stays in the cache
        mean = x.dot(self._ones) / self._length
        out[0] = np.abs(x, out=work).dot(self._ones) / self._length
        # One flat pass is three times as quick as a pass for each row. The seams are then cleared.
        np.subtract(x.ravel()[1:], x.ravel()[:-1], out=work.ravel()[1:])
        work[:, 0] = 0
        out[4] = self._sign_changes(work)
        out[2] = np.abs(work, out=work).dot(self._ones)
        work[:] = mean[:, None]  # quicker than subtracting it row by row
        centred = np.subtract(x, work, out=work)
        out[3] = self._sign_changes(centred)
        squares = np.fft.rfft(centred).view(np.float64).ravel()
        squares *= squares
        power = np.add(squares[::2], squares[1::2], out=work.ravel()[: len(squares) // 2])
        power = power.reshape(len(x), len(self._hertz))
        sums = power.dot(self._spectrum_sums).T
        np.sqrt(mean * mean + sums[5], out=out[1])
        out[5::2] = sums[:2] / (sums[2:4] + _TINY)
        median = (power[:, 1:].cumsum(axis=1) >= sums[4, :, None]).argmax(axis=1)
        out[6] = self._hertz[1:][median]
        return out.T

    def _sign_changes(self, x: FloatArray) -> FloatArray:
        above, below = x.ravel() > _ZERO, x.ravel() < _ZERO
        changed = np.empty(x.shape, dtype=bool)
        np.logical_or(above[1:] & below[:-1], below[1:] & above[:-1], out=changed.ravel()[1:])
        changed[:, 0] = False  # the seam between two rows
        counts: FloatArray = changed.astype(np.float32).dot(self._counting_ones)
        return counts


_plan = lru_cache(maxsize=8)(_Plan)


def steady_features(segments: FloatArray, rate_hz: float) -> FloatArray:
    """Return `STEADY_FEATURES` along the last axis, in place of each segment's samples.

    They are the mean absolute value, root mean square, waveform length, zero crossings, slope sign
    changes, and the mean frequency, median frequency and frequency ratio of the power spectrum.
    An envelope never crosses zero, so crossings and spectrum are taken about the segment's mean.
    The ratio is the power up to an eighth of the rate over the power above it.
    """
    length = segments.shape[-1]
    plan = _plan(length, rate_hz)
    x = segments.reshape(-1, length)
    rows = max(_CHUNK_SAMPLES // length, 1)
    if len(x) <= rows:
        out = plan.features(np.ascontiguousarray(x))
    else:
        chunks = (x[start : start + rows].copy() for start in range(0, len(x), rows))
        out = np.concatenate([plan.features(chunk) for chunk in chunks])
    return out.reshape(*segments.shape[:-1], len(STEADY_FEATURES))
