"""Causal IIR filters, run together as one matrix product.

SciPy's `sosfilt` gives the same numbers, and the tests hold this module to it. Importing it would
triple the memory of a driving process, and one call for each band costs more than all of this.
"""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from emg_common.arrays import FloatArray

#: b0, b1, b2, a1, a2 of a second-order section.
Section = tuple[float, float, float, float, float]
Cascade = tuple[Section, ...]

_CHUNK = 32


def butterworth(order: int, corner_hz: float, rate_hz: float, *, high: bool) -> Cascade:
    """Return a high-pass or low-pass filter of even order."""
    k = math.tan(math.pi * corner_hz / rate_hz)
    sections = []
    for pair in range(order // 2):
        damping = 2 * math.sin(math.pi * (2 * pair + 1) / (2 * order))
        a0 = 1 + damping * k + k * k
        b0 = (1 if high else k * k) / a0
        b1 = -2 * b0 if high else 2 * b0
        sections.append((b0, b1, b0, 2 * (k * k - 1) / a0, (1 - damping * k + k * k) / a0))
    return tuple(sections)


def notch(centre_hz: float, width_hz: float, rate_hz: float) -> Section:
    gain = 1 / (1 + math.tan(math.pi * width_hz / rate_hz))
    middle = -2 * gain * math.cos(2 * math.pi * centre_hz / rate_hz)
    return (gain, middle, gain, middle, 2 * gain - 1)


@lru_cache(maxsize=8)
def _chunk_matrix(shared: Cascade, branches: tuple[Cascade, ...]) -> FloatArray:
    """Return the map from (samples, state) to (outputs, next state), by filtering unit vectors."""
    states = 2 * (len(shared) + sum(map(len, branches)))
    basis = np.eye(_CHUNK + states)
    initial = iter(basis[_CHUNK:])
    final = []

    def run(cascade: Cascade, signal: FloatArray) -> FloatArray:
        for b0, b1, b2, a1, a2 in cascade:
            first, second = next(initial), next(initial)
            out = np.empty_like(signal)
            for n, x in enumerate(signal):
                out[n] = y = b0 * x + first
                first, second = b1 * x - a1 * y + second, b2 * x - a2 * y
            final.extend([first, second])
            signal = out
        return signal

    trunk = run(shared, basis[:_CHUNK])
    outputs = np.stack([run(branch, trunk) for branch in branches], axis=1)
    return np.vstack([outputs.reshape(-1, len(basis)), final])


class FilterBank:
    """One shared cascade that feeds several branches, for every channel."""

    def __init__(self, shared: Cascade, branches: Sequence[Cascade], channels: int) -> None:
        self._matrix = _chunk_matrix(shared, tuple(branches))
        self._shape = (_CHUNK, len(branches), channels)
        self._input = np.zeros((self._matrix.shape[1], channels))
        self._filled = 0

    def push(self, samples: FloatArray) -> FloatArray:
        """Return samples x branches x channels.

        Chunks lie on a fixed grid and a part-filled one is simply computed again when more comes,
        so the result is the same to the last bit for any block size.
        """
        out = np.empty((len(samples), *self._shape[1:]))
        output_rows = _CHUNK * self._shape[1]
        done = 0
        while done < len(samples):
            count = min(_CHUNK - self._filled, len(samples) - done)
            rows = slice(self._filled, self._filled + count)
            self._input[rows] = samples[done : done + count]
            result = self._matrix @ self._input
            out[done : done + count] = result[:output_rows].reshape(self._shape)[rows]
            done += count
            self._filled = rows.stop % _CHUNK
            if not self._filled:
                self._input[_CHUNK:] = result[output_rows:]
        return out
