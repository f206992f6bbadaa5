"""The paper's eight steady features of a segment."""

from functools import lru_cache

import numpy as np

from emg_common.arrays import FloatArray

STEADY_FEATURES = ("MAV", "RMS", "WL", "ZC", "SSC", "FMN", "FMD", "FR")
_TINY = 1e-300
_ZERO = np.zeros(())  # NumPy takes longer to convert a Python number than to compare a segment
_CHUNK_SAMPLES = 16_000  # keeps the working arrays in the processor's cache
#: Up to this length, a matrix product is over before an FFT has started.
_SHORT_SAMPLES = 64


def _spectrum(centred: FloatArray) -> FloatArray:
    return np.fft.rfft(centred).view(np.float64)


class _Plan:
    """The features of segments of one length, in few NumPy calls: sums are matrix products."""

    def __init__(self, length: int, rate_hz: float) -> None:
        self._length = length
        self._ones = np.ones(length)
        self._past_the_first = (np.arange(length) > 0).astype(np.float32)
        self._hertz = np.fft.rfftfreq(length, 1 / rate_hz).astype(np.float64)
        self._hertz_of_parts = self._hertz[1:].repeat(2)
        above_zero = self._hertz > 0
        low = above_zero & (self._hertz <= rate_hz / 8)
        high = above_zero & ~low
        # Parseval: every bin but the one at half the rate stands for two.
        variance = above_zero * np.where(2 * np.arange(len(low)) == length, 1, 2) / length**2
        # Two numerators, their denominators (never quite zero), half the total, and the variance.
        sums = [self._hertz, low, above_zero, high + 1e-12 * above_zero, above_zero / 2, variance]
        # A spectrum is laid out as each bin's real part and then its imaginary one.
        self._spectrum_sums = np.stack(sums, axis=1).repeat(2, axis=0)
        self._transform = _spectrum
        if length <= _SHORT_SAMPLES:
            matrix = _spectrum(np.eye(length))
            self._transform = lambda centred: centred.dot(matrix)

    def features(self, x: FloatArray) -> FloatArray:
        out = np.empty((len(STEADY_FEATURES), len(x)))
        mean = x.dot(self._ones) / self._length
        out[0] = abs(x).dot(self._ones) / self._length
        both = np.empty((2, *x.shape))
        centred, slopes, flat = both[0], both[1], both.ravel()
        np.subtract(x, mean[:, None], out=centred)
        # One flat pass is three times as quick as a pass for each row. The seams are then cleared.
        samples = x.ravel()
        np.subtract(samples[1:], samples[:-1], out=flat[x.size + 1 :])
        slopes[:, 0] = 0
        out[2] = abs(slopes).dot(self._ones)
        changes = np.zeros(flat.shape, dtype=np.float32)
        changes[1:] = flat[1:] * flat[:-1] < _ZERO
        out[3:5] = changes.reshape(-1, self._length).dot(self._past_the_first).reshape(2, -1)
        squares = np.square(self._transform(centred))
        sums = squares.dot(self._spectrum_sums).T
        np.sqrt(mean * mean + sums[5], out=out[1])
        out[5::2] = sums[:2] / (sums[2:4] + _TINY)
        median = (np.add.accumulate(squares[:, 2:], 1) >= sums[4, :, None]).argmax(1)
        out[6] = self._hertz_of_parts.take(median)
        return out.T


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
