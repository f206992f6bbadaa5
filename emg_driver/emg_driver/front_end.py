"""The Cyberlink-style front end: EMG envelope, EOG and EEG at 100 Hz, from any amplifier."""

import math
from dataclasses import dataclass

import numpy as np

from emg_common.arrays import FloatArray, IntArray
from emg_common.errors import UserError
from emg_driver._bridging import Bridge
from emg_driver.blocks import MAX_RATE_HZ, MIN_RATE_HZ, Block
from emg_driver.filter_bank import Cascade, FilterBank, butterworth, notch
from emg_driver.history import History
from emg_driver.quality import QualityMonitor

FRAME_RATE_HZ = 100
ENVELOPE_MAX = 2048.0
ENVELOPE_PER_UV = 8.0
_ENVELOPE_FRAMES = 5
_LARGEST_SAMPLE = 1e12  # beyond any converter; its square must stay finite


@dataclass(frozen=True, eq=False)
class Conditioned:
    """Frames of 10 ms. Every array is frames x channels."""

    channels: tuple[str, ...]
    #: Frame number from the start of the stream. It jumps at a gap too long to bridge.
    first_index: int
    #: RMS of the muscle bands over 50 ms, 8 counts to the microvolt, clipped to 0-2048.
    envelope: FloatArray
    #: 0.2-3 Hz and 0.5-45 Hz, in microvolts.
    eog: FloatArray
    eeg: FloatArray
    #: Mean square of the muscle bands below and above the mains frequencies, not clipped.
    low_power: FloatArray
    high_power: FloatArray
    #: Codes of `emg_driver.quality.Quality`.
    quality: IntArray

    def __len__(self) -> int:
        return len(self.envelope)


def filter_design(rate_hz: float) -> tuple[Cascade, tuple[Cascade, ...]]:
    """Return the mains notches, and the bands they feed: low EMG, high EMG, EOG, EEG and all."""
    top_hz = 0.49 * rate_hz

    def band(order: int, low_hz: float, high_hz: float) -> Cascade:
        upper = butterworth(order, high_hz, rate_hz, high=False) if high_hz < top_hz else ()
        return butterworth(order, low_hz, rate_hz, high=True) + upper

    # Both mains frequencies always, so that nobody has to say where they are.
    mains = [notch(hz, 8.0, rate_hz) for hz in (50, 60, 50, 60) if hz < top_hz]
    harmonics = [notch(hz, 4.0, rate_hz) for hz in (100, 120, 150, 180) if hz < top_hz]
    # A slow board has no room above the mains, and gets the upper half of what it has.
    split_hz = 65.0 if rate_hz >= 190 else 35.0
    bands = (
        band(4, 22.0, min(split_hz, 50.0)),
        band(4, split_hz, 1000.0),
        band(2, 0.2, 3.0),
        band(2, 0.5, 45.0),
        (),
    )
    return tuple(mains + harmonics), bands


class FrontEnd:
    """Turns blocks of raw samples into frames. It needs no profile."""

    _next_sample: int
    _next_frame: int
    _pending: FloatArray
    _recent: History
    _monitor: QualityMonitor

    def __init__(self, rate_hz: float, channels: tuple[str, ...]) -> None:
        if not MIN_RATE_HZ * 0.98 <= rate_hz <= MAX_RATE_HZ * 1.02:
            raise UserError(
                f"the rate is {rate_hz:g} Hz; it must be from {MIN_RATE_HZ:g} to {MAX_RATE_HZ:g} Hz"
            )
        self.rate_hz = rate_hz
        self.channels = tuple(channels)
        self._design = filter_design(rate_hz)
        self._bridge = Bridge(rate_hz, len(self.channels))
        self._restart(0)

    def push(self, block: Block) -> Conditioned:
        """Return the frames that `block` completes, which may be none."""
        return self._condition(self._bridge.push(block))

    def _condition(self, block: Block) -> Conditioned:
        if len(block) and block.first_index != self._next_sample:
            self._restart(block.first_index)
        if len(block):
            self._pending = np.concatenate([self._pending, self._measure(block.samples)])
            self._next_sample = block.end_index
        first_frame = self._next_frame
        sums, counts = self._complete_frames()
        if not len(sums):
            none = np.empty((0, len(self.channels)))
            codes = none.astype(np.int64)
            return Conditioned(self.channels, first_frame, none, none, none, none, none, codes)
        low, high, eog, eeg, hum = (sums[:, :5] / counts[:, None, None]).transpose(1, 0, 2)
        muscle = low + high
        rms = np.sqrt(self._recent.windows(muscle).sum(axis=0) / _ENVELOPE_FRAMES)
        envelope = np.minimum(rms * ENVELOPE_PER_UV, ENVELOPE_MAX)
        powers = np.stack([hum, muscle], axis=1)
        quality = self._monitor.push(sums[:, 5], eeg, sums[:, 6], powers)
        return Conditioned(self.channels, first_frame, envelope, eog, eeg, low, high, quality)

    def _restart(self, first_sample: int) -> None:
        width = len(self.channels)
        self._next_sample = first_sample
        self._next_frame = math.ceil(first_sample * FRAME_RATE_HZ / self.rate_hz)
        self._filters = FilterBank(*self._design, width)
        self._monitor = QualityMonitor(width)
        self._recent = History(_ENVELOPE_FRAMES - 1)
        self._pending = np.empty((0, 7, width))
        self._offset = np.full(width, np.nan)
        self._previous = np.zeros((1, width))

    def _measure(self, samples: FloatArray) -> FloatArray:
        """Return, for each sample, the seven quantities that a frame sums."""
        missing = ~(abs(samples) < _LARGEST_SAMPLE)
        if np.isnan(self._offset).any():
            # The filters start from the first sample, or an electrode's offset would ring them.
            first = np.where(missing, np.nan, samples)[missing.argmin(0), range(samples.shape[1])]
            self._offset = np.where(np.isnan(self._offset), first, self._offset)
        joined = np.concatenate([self._previous, samples - self._offset])
        if missing.any():
            rows = np.where(missing, 0, np.arange(1, len(joined))[:, None])
            joined[1:] = np.take_along_axis(joined, np.maximum.accumulate(rows, axis=0), axis=0)
        self._previous = joined[-1:].copy()
        out = np.empty((len(samples), 7, samples.shape[1]))
        out[:, :5] = self._filters.push(joined[1:])
        out[:, :2] **= 2
        out[:, 4] = (joined[1:] - out[:, 4]) ** 2  # what the notches took out
        out[:, 5] = abs(joined[1:] - joined[:-1])
        out[:, 6] = missing
        return out

    def _complete_frames(self) -> tuple[FloatArray, IntArray]:
        """Return the sums and sample counts of the frames that are now whole."""
        per_frame = self.rate_hz / FRAME_RATE_HZ
        frames = np.arange(self._next_frame, self._next_sample / per_frame + 2)
        edges = np.ceil(frames * per_frame - 1e-6).astype(np.int64)
        edges = edges[edges <= self._next_sample] - (self._next_sample - len(self._pending))
        if len(edges) < 2:
            return self._pending[:0], edges[:0]
        sums = np.add.reduceat(self._pending[: edges[-1]], edges[:-1], axis=0)
        self._pending = self._pending[edges[-1] :].copy()
        self._next_frame += len(sums)
        return sums, edges[1:] - edges[:-1]
