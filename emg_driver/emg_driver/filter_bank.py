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
        matrix = _chunk_matrix(shared, tuple(branches))
        self._to_outputs, self._to_state = np.split(matrix, [_CHUNK * len(branches)])
        self._shape = (-1, len(branches), channels)
        self._padding = np.zeros((_CHUNK, channels))
        #: The samples of the chunk that is not full yet, and the state before it.
        self._samples, self._state = self._padding[:0], np.zeros((len(self._to_state), channels))

    def push(self, samples: FloatArray) -> FloatArray:
        """Return samples x branches x channels.

        Chunks lie on a fixed grid and a part-filled one is simply computed again when more comes,
        so the result is the same to the last bit for any block size.
        """
        first, channels = len(self._samples), self._shape[2]
        end = first + len(samples)
        full = end // _CHUNK
        joined = np.concatenate([self._samples, samples, self._padding[end % _CHUNK :]])
        inputs = np.empty((full + 1, self._to_state.shape[1], channels))
        inputs[:, :_CHUNK] = joined.reshape(-1, _CHUNK, channels)
        inputs[0, _CHUNK:] = self._state
        for chunk in range(full):
            self._state = inputs[chunk + 1, _CHUNK:] = self._to_state.dot(inputs[chunk])
        self._samples = joined[full * _CHUNK : end]
        return (self._to_outputs @ inputs).reshape(self._shape)[first:end]
