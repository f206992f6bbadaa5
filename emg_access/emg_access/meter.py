"""From raw samples to one row of measurements at each step, the same for any block size."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from emg_common.arrays import FloatArray, IntArray
from emg_driver.blocks import Block
from emg_driver.bridging import LARGEST_SAMPLE
from emg_driver.filter_bank import Cascade, FilterBank, butterworth, notch
from emg_driver.history import History

_CHUNK = 8192
_JUMP_RATIO = 3.0
_MAINS = ((50, 12.0), (60, 12.0), (100, 6.0), (120, 6.0))


@dataclass(frozen=True)
class Design:
    #: The lower and upper edge of each band, in Hz. 0 leaves that side open.
    bands: tuple[tuple[float, float], ...]
    window_s: float
    hop_s: float
    #: Turns steps x bands x channels x time into an array whose first axis is steps.
    measure: Callable[[FloatArray], FloatArray]
    #: Take out jumps of one sample, such as an electrode's pop, which would ring in every band.
    mend_jumps: bool = True
    #: No window begins before this, while the mains notches take hold.
    settle_s: float = 0.0

    def rows(self, signal: Block) -> FloatArray:
        """Return its measurements at every step, as a fresh listener would take them."""
        samples = signal.samples
        meter = Meter(self, signal.rate_hz, samples.shape[1])
        parts = [meter.push(samples[at : at + _CHUNK])[1] for at in range(0, len(samples), _CHUNK)]
        return np.concatenate([part for part in parts if len(part)])


def _band(low_hz: float, high_hz: float, rate_hz: float) -> Cascade:
    lower = butterworth(4, min(low_hz, 0.35 * rate_hz), rate_hz, high=True) if low_hz else ()
    upper = butterworth(4, high_hz, rate_hz, high=False) if 0 < high_hz < 0.48 * rate_hz else ()
    return lower + upper


class Meter:
    """Measures one unbroken stretch of signal."""

    def __init__(self, design: Design, rate_hz: float, channels: int) -> None:
        self._design = design
        mains = tuple(notch(hz, width, rate_hz) for hz, width in _MAINS if hz < 0.49 * rate_hz)
        bands = [_band(*edges, rate_hz) for edges in design.bands]
        self._filters = FilterBank(mains, bands, channels)
        self._length = max(round(design.window_s * rate_hz), 2)
        self._hop = design.hop_s * rate_hz
        self._first_end = self._length + round(design.settle_s * rate_hz)
        self._recent = History(self._length - 1, np.zeros((len(bands), channels)))
        self._changes = History(4, np.zeros(channels))
        self._previous = np.full((1, channels), np.nan)
        self._total = np.zeros((1, channels))
        self._count = 0

    def push(self, samples: FloatArray) -> tuple[IntArray, FloatArray]:
        """Return the sample count at the end of each finished window, and its flat row."""
        joined = self._recent.extend(self._filters.push(self._rebuild(samples)))
        before, self._count = self._count, self._count + len(samples)
        steps = np.arange(int(before / self._hop), int(self._count / self._hop) + 2)
        ends = np.round(steps * self._hop).astype(np.int64)
        ends = ends[(ends > before) & (ends <= self._count) & (ends >= self._first_end)]
        if not len(ends):
            return ends, np.empty((0, 0))
        windows = sliding_window_view(joined, self._length, axis=0)[ends - before - 1]
        return ends, self._design.measure(windows).reshape(len(ends), -1)

    def _rebuild(self, samples: FloatArray) -> FloatArray:
        """Sum the changes between samples: that drops the offset, and bridges missing samples."""
        known = np.where(abs(samples) < LARGEST_SAMPLE, samples, np.nan)
        changes = np.nan_to_num(np.diff(known, axis=0, prepend=self._previous))
        self._previous = known[-1:]
        if self._design.mend_jumps:
            five = self._changes.windows(changes)
            jump = abs(five[2]) > _JUMP_RATIO * abs(five[[0, 1, 3, 4]]).max(axis=0)
            changes = np.where(jump, (five[1] + five[3]) / 2, five[2])
        rebuilt = np.concatenate([self._total, changes]).cumsum(axis=0)[1:]
        self._total = rebuilt[-1:]
        return rebuilt


def rms(windows: FloatArray) -> FloatArray:
    return np.sqrt(np.mean(windows**2, axis=-1))
