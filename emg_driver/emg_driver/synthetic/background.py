"""What the electrodes pick up whatever the face does, and the noise that EMG is made of."""

import numpy as np

from emg_common.arrays import FloatArray
from emg_driver.synthetic.body import CHANNELS, Body

_FRAME_S = 2.0
_REFERENCE_SHARE = 0.25  # of the EMG's power: all channels share one reference electrode


class Background:
    """Endless noise, made in frames of one size so that it does not depend on how it is read."""

    def __init__(self, body: Body, rate_hz: float, rng: np.random.Generator) -> None:
        self._body = body
        self._rate_hz = rate_hz
        self._rng = rng
        self._length = 1 << round(np.log2(_FRAME_S * rate_hz))
        self._first_index = 0
        self._hum_phase = rng.uniform(0, 2 * np.pi) + rng.normal(0, 0.3, len(CHANNELS))
        self._drift = rng.standard_normal(len(CHANNELS))

        hz = np.fft.rfftfreq(2 * self._length, 1 / rate_hz)
        relative = hz / body.emg_peak_hz
        emg = relative**2 / (1 + relative**2) ** 2 / np.sqrt(1 + (hz / 400) ** 8)
        eeg = hz / (0.5 + hz) ** 1.8 + 0.25 * np.exp(-((hz - body.alpha_hz) ** 2))
        eeg /= np.sqrt(1 + (hz / 45) ** 4)
        tremor = hz / (1 + (hz / 3) ** 4)
        self._emg = _ShapedNoise(emg, len(CHANNELS) + 1, rng)
        self._eeg = _ShapedNoise(eeg, len(CHANNELS), rng)
        self._tremor = _ShapedNoise(tremor, 1, rng)

    def next_frame(self) -> tuple[FloatArray, FloatArray]:
        """Return EMG of about unit RMS, and the sum of EEG, hum, drift and offset in µV."""
        body = self._body
        noise = self._emg.next_frame()
        emg = np.sqrt(1 - _REFERENCE_SHARE) * noise[:, 1:]
        emg += np.sqrt(_REFERENCE_SHARE) * noise[:, :1]
        emg *= np.exp(0.1 * self._tremor.next_frame())  # nobody holds a muscle quite steady
        eeg = self._eeg.next_frame() * body.eeg_uv
        rest = eeg + self._next_hum() + self._next_drift() + body.offset_uv
        self._first_index += self._length
        return emg, rest

    def _next_hum(self) -> FloatArray:
        t_s = (self._first_index + np.arange(self._length)) / self._rate_hz
        angle = 2 * np.pi * self._body.mains_hz * t_s[:, None] + self._hum_phase
        hum: FloatArray = np.sin(angle)
        if 3 * self._body.mains_hz < 0.45 * self._rate_hz:
            hum += 0.1 * (3 - 4 * hum**2) * hum  # the third harmonic
        return hum * self._body.hum_uv

    def _next_drift(self) -> FloatArray:
        start = self._drift
        self._drift = 0.9 * start + 0.44 * self._rng.standard_normal(len(CHANNELS))
        return np.linspace(start, self._drift, self._length, endpoint=False) * self._body.drift_uv


class _ShapedNoise:
    """Gaussian noise of unit variance with a given amplitude spectrum, by overlap and add."""

    def __init__(self, spectrum: FloatArray, columns: int, rng: np.random.Generator) -> None:
        self._half = len(spectrum) - 1
        self._spectrum = spectrum * self._half / np.linalg.norm(spectrum)
        self._window = np.sin(np.pi * (np.arange(2 * self._half) + 0.5) / (2 * self._half))
        self._columns = columns
        self._rng = rng
        self._tail = self._draw()[:, self._half :]

    def next_frame(self) -> FloatArray:
        piece = self._draw()
        frame = self._tail + piece[:, : self._half]
        self._tail = piece[:, self._half :]
        return frame.T

    def _draw(self) -> FloatArray:
        white = self._rng.standard_normal((self._columns, 2 * self._half + 2)).view(np.complex128)
        return np.fft.irfft(white * self._spectrum) * self._window
