"""The Cyberlink-style front end: EMG envelope, EOG and EEG at 100 Hz, from any amplifier."""

from dataclasses import dataclass

import numpy as np

from emg_common.arrays import FloatArray, IntArray
from emg_common.errors import UserError
from emg_driver.blocks import MAX_RATE_HZ, MIN_RATE_HZ, Block
from emg_driver.bridging import LARGEST_SAMPLE, Bridge
from emg_driver.clipping import Clipping
from emg_driver.filter_bank import Cascade, FilterBank, butterworth, notch
from emg_driver.framing import Framer
from emg_driver.history import History
from emg_driver.quality import QualityMonitor

FRAME_RATE_HZ = 100
ENVELOPE_MAX = 2048.0
ENVELOPE_PER_UV = 8.0
_ENVELOPE_FRAMES = 5
#: What a frame sums for each channel. The first five come from the filters.
_LOW, _HIGH, _EOG, _EEG, _HUM, _TRAVEL, _MISSING, _CLIPPED = _QUANTITIES = range(8)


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
    _framer: Framer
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
        return self.condition(self._bridge.push(block), self._bridge.whole)

    def condition(self, block: Block, whole: bool = False) -> Conditioned:
        """Take a bridged block. With `whole`, it is known to lack no sample."""
        if not len(block):
            return self._nothing()
        if block.first_index != self._next_sample:
            self._restart(block.first_index)
        self._next_sample, first_frame = block.end_index, self._framer.next_frame
        sums, counts = self._framer.push(self._measure(block.samples, whole))
        if not len(sums):
            return self._nothing()
        means = sums[:, :_TRAVEL] / counts
        low, high, eog, eeg = means[:, _LOW], means[:, _HIGH], means[:, _EOG], means[:, _EEG]
        muscle = low + high
        power = np.add.reduce(self._recent.windows(muscle)) / _ENVELOPE_FRAMES
        envelope = np.minimum(np.sqrt(power) * ENVELOPE_PER_UV, ENVELOPE_MAX)
        powers = np.concatenate([means[:, _HUM:], muscle[:, None]], axis=1)
        quality = self._monitor.push(
            sums[:, _TRAVEL], eeg, sums[:, _MISSING], powers, sums[:, _CLIPPED]
        )
        return Conditioned(self.channels, first_frame, envelope, eog, eeg, low, high, quality)

    def _nothing(self) -> Conditioned:
        none = np.empty((0, len(self.channels)))
        first_frame, codes = self._framer.next_frame, none.astype(np.int64)
        return Conditioned(self.channels, first_frame, none, none, none, none, none, codes)

    def _restart(self, first_sample: int) -> None:
        width = len(self.channels)
        self._next_sample = first_sample
        self._framer = Framer(self.rate_hz, FRAME_RATE_HZ, first_sample, (len(_QUANTITIES), width))
        self._filters = FilterBank(*self._design, width)
        self._monitor, self._clipping = QualityMonitor(width), Clipping(self.rate_hz, width)
        self._recent = History(_ENVELOPE_FRAMES - 1)
        self._offset, self._all_heard = np.full(width, np.nan), False
        self._previous = np.zeros((1, width))

    def _measure(self, samples: FloatArray, whole: bool) -> FloatArray:
        """Return samples x quantities x channels."""
        out = np.zeros((len(samples), len(_QUANTITIES), samples.shape[1]))
        if whole and self._all_heard:
            joined = np.concatenate([self._previous, samples - self._offset])
        else:
            missing = out[:, _MISSING] = ~(abs(samples) < LARGEST_SAMPLE)
            joined = self._hold_over(samples, missing)
        now, self._previous = joined[1:], joined[-1:]
        filtered = self._filters.push(now)
        np.square(filtered[:, :_EOG], out=out[:, :_EOG])
        out[:, _EOG:_HUM] = filtered[:, _EOG:_HUM]
        out[:, _HUM] = np.square(now - filtered[:, _HUM])  # what the notches took out
        out[:, _TRAVEL] = abs(now - joined[:-1])
        out[:, _CLIPPED] = self._clipping.push(now)
        return out

    def _hold_over(self, samples: FloatArray, missing: np.ndarray) -> FloatArray:
        """Return the previous sample and these, with each missing one as the last that came."""
        if not self._all_heard:
            # The filters start from the first sample, or an electrode's offset would ring them.
            first = np.where(missing, np.nan, samples)[missing.argmin(0), range(samples.shape[1])]
            self._offset = np.where(np.isnan(self._offset), first, self._offset)
            self._all_heard = not np.isnan(self._offset).any()
        joined = np.concatenate([self._previous, samples - self._offset])
        rows = np.where(missing, 0, np.arange(1, len(joined))[:, None])
        joined[1:] = np.take_along_axis(joined, np.maximum.accumulate(rows, axis=0), axis=0)
        return joined
