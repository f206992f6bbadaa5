"""The paper's eight steady features of a segment."""

from functools import lru_cache

import numpy as np

from emg_driver.blocks import FloatArray

STEADY_FEATURES = ("MAV", "RMS", "WL", "ZC", "SSC", "FMN", "FMD", "FR")
_TINY = 1e-300


@lru_cache(maxsize=8)
def _spectrum_weights(length: int, rate_hz: float) -> tuple[FloatArray, FloatArray]:
    """Return the frequencies above zero, and columns that sum total, moment, low and high power."""
    hertz = np.fft.rfftfreq(length, 1 / rate_hz)[1:].astype(np.float64)
    low = hertz <= rate_hz / 8
    return hertz, np.stack([np.ones_like(hertz), hertz, low, ~low], axis=1)


def steady_features(segments: FloatArray, rate_hz: float) -> FloatArray:
    """Return `STEADY_FEATURES` along the last axis, in place of each segment's samples.

    They are the mean absolute value, root mean square, waveform length, zero crossings, slope sign
    changes, and the mean frequency, median frequency and frequency ratio of the power spectrum.
    An envelope never crosses zero, so crossings and spectrum are taken about the segment's mean.
    The ratio is the power up to an eighth of the rate over the power above it.
    """
    length = segments.shape[-1]
    x = np.ascontiguousarray(segments).reshape(-1, length)
    out = np.empty((len(x), len(STEADY_FEATURES)))
    ones = np.ones(length)  # a product sums short rows faster than `sum` does
    slope = x[:, 1:] - x[:, :-1]
    centred = x - (x @ ones / length)[:, None]
    out[:, 0] = abs(x) @ ones / length
    out[:, 1] = np.sqrt(np.vecdot(x, x) / length)
    out[:, 2] = abs(slope) @ ones[1:]
    out[:, 3] = (centred[:, 1:] * centred[:, :-1] < 0) @ ones[1:]
    out[:, 4] = (slope[:, 1:] * slope[:, :-1] < 0) @ ones[2:]
    spectrum = np.fft.rfft(centred)[:, 1:]
    power = spectrum.real**2 + spectrum.imag**2
    hertz, weights = _spectrum_weights(length, rate_hz)
    total, moment, low, high = (power @ weights).T
    out[:, 5] = moment / (total + _TINY)
    out[:, 6] = hertz[(power.cumsum(axis=1) >= total[:, None] / 2).argmax(axis=1)]
    out[:, 7] = low / (high + 1e-12 * total + _TINY)
    return out.reshape(*segments.shape[:-1], -1)
