"""Brings a sound card's samples down to a rate that suits muscle signals."""

import math
from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from emg_common.arrays import FloatArray
from emg_driver.blocks import MAX_RATE_HZ

#: The AM unit's carriers, for its first and second channel.
CARRIERS_HZ = (8192, 4096)
_AM_RATE_HZ = 2000
_TAPS_PER_STEP = 8
_CARRIER_WITHIN_HZ = 100.0
_CARRIER_SHARE = 0.05
_QUIETEST_CARRIER = 30.0
_FADED = 0.05


class _Decimator:
    """A causal low-pass filter that gives one row for every `step`."""

    def __init__(self, step: int) -> None:
        self._step = step
        lags = np.arange(_TAPS_PER_STEP * step + 1) - _TAPS_PER_STEP * step / 2
        taps = np.sinc(0.9 * lags / step) * np.kaiser(len(lags), 6.0)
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


class Converter(ABC):
    channels: int

    def __init__(self, card_hz: float, step: int) -> None:
        self.rate_hz = card_hz / step
        self._decimator = _Decimator(step)

    @abstractmethod
    def push(self, samples: FloatArray) -> FloatArray:
        """Take the card's samples x inputs, and return samples x channels."""


class Baseband(Converter):
    """For an amplifier wired straight to the input. The rate is the same as a WAV file's."""

    def __init__(self, card_hz: float, channels: int) -> None:
        super().__init__(card_hz, math.ceil(card_hz / MAX_RATE_HZ))
        self.channels = channels

    def push(self, samples: FloatArray) -> FloatArray:
        return self._decimator.push(samples)


class AmUnit(Converter):
    """Each channel is the amplitude of one carrier, so their phases and exact pitch don't count."""

    channels = len(CARRIERS_HZ)

    def __init__(self, card_hz: float, card_input: int, levels: FloatArray) -> None:
        super().__init__(card_hz, round(card_hz / _AM_RATE_HZ))
        self._input, self._levels = card_input, levels
        self._turns_per_sample = np.array(CARRIERS_HZ) / card_hz
        self._turns = np.zeros(self.channels)

    def push(self, samples: FloatArray) -> FloatArray:
        turns = self._turns + np.arange(len(samples))[:, None] * self._turns_per_sample
        self._turns = (self._turns + len(samples) * self._turns_per_sample) % 1
        mixed = samples[:, [self._input]] * np.exp(-2j * np.pi * turns)
        amplitudes = 2 * abs(self._decimator.push(mixed))
        # Without its carrier a channel is only hiss, which must not pass for a face at rest.
        return np.where(amplitudes > _FADED * self._levels, amplitudes, np.nan)


def choose_converter(samples: FloatArray, card_hz: float) -> Converter:
    """Tell from a short stretch of sound whether an AM unit is on one of the card's inputs."""
    window = np.hanning(len(samples))[:, None]
    power = abs(np.fft.rfft((samples - samples.mean(axis=0)) * window, axis=0)) ** 2
    power *= 2 / (len(samples) * (window**2).sum())
    frequencies_hz = np.fft.rfftfreq(len(samples), 1 / card_hz)
    carriers = np.array(
        [power[abs(frequencies_hz - hz) < _CARRIER_WITHIN_HZ].sum(axis=0) for hz in CARRIERS_HZ]
    )
    best = int(carriers.min(axis=0).argmax())
    levels = np.sqrt(2 * carriers[:, best])
    dominant = carriers[:, best].min() > _CARRIER_SHARE * power[:, best].sum()
    if dominant and levels.min() > _QUIETEST_CARRIER:
        return AmUnit(card_hz, best, levels)
    return Baseband(card_hz, samples.shape[1])
