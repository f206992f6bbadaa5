"""Brings a sound card's samples down to a rate that suits muscle signals."""

import math

import numpy as np

from emg_common.arrays import FloatArray
from emg_driver.blocks import MAX_RATE_HZ
from emg_driver.decimator import Decimator

#: The AM unit's carriers, for its first and second channel.
CARRIERS_HZ = (8192, 4096)
_AM_RATE_HZ = 2000
_TAPS_PER_STEP = 8
_CARRIER_WITHIN_HZ = 100.0
_CARRIER_SHARE = 0.05
_QUIETEST_CARRIER = 30.0
_FADED = 0.05


class Baseband(Decimator):
    """For an amplifier wired straight to the input. The rate is the same as a WAV file's."""

    def __init__(self, card_hz: float, channels: int, step: int = 0) -> None:
        step = step or math.ceil(card_hz / MAX_RATE_HZ)
        super().__init__(step, 0.9, np.kaiser(_TAPS_PER_STEP * step + 1, 6.0))
        self.rate_hz, self.channels = card_hz / step, channels


class AmUnit(Baseband):
    """Each channel is the amplitude of one carrier, so their phases and exact pitch don't count."""

    def __init__(self, card_hz: float, card_input: int, levels: FloatArray) -> None:
        super().__init__(card_hz, len(CARRIERS_HZ), round(card_hz / _AM_RATE_HZ))
        self._input, self._levels = card_input, levels
        self._turns_per_sample = np.array(CARRIERS_HZ) / card_hz
        self._turns = np.zeros(self.channels)

    def push(self, samples: FloatArray) -> FloatArray:
        turns = self._turns + np.arange(len(samples))[:, None] * self._turns_per_sample
        self._turns = (self._turns + len(samples) * self._turns_per_sample) % 1
        mixed = samples[:, [self._input]] * np.exp(-2j * np.pi * turns)
        amplitudes = 2 * abs(super().push(mixed))
        # Without its carrier a channel is only hiss, which must not pass for a face at rest.
        return np.where(amplitudes > _FADED * self._levels, amplitudes, np.nan)


def choose_converter(samples: FloatArray, card_hz: float) -> Baseband:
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
