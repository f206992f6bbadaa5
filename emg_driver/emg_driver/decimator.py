"""Lowers a sample rate by a whole factor, in blocks of any size."""

from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from emg_common.arrays import FloatArray


class Decimator:
    """A causal low-pass filter that gives one row for every `step`, once its `window` is full."""

    def __init__(self, step: int, share_of_band: float, window: FloatArray) -> None:
        self._step = step
        taps = np.sinc(share_of_band * (np.arange(len(window)) - len(window) // 2) / step) * window
        self._taps = taps / taps.sum()
        self._past: NDArray[Any] | None = None

    def push(self, samples: NDArray[Any]) -> NDArray[Any]:
        joined = samples if self._past is None else np.concatenate([self._past, samples])
        if len(joined) < len(self._taps):
            self._past = joined
            return joined[:0]
        windows = sliding_window_view(joined, len(self._taps), axis=0)[:: self._step]
        self._past = joined[len(windows) * self._step :]
        return windows @ self._taps
