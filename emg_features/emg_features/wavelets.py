"""Wavelet features: Mahajan's node RMS, and Orguc's transform by precomputed matrices."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from emg_common.arrays import FloatArray


def node_rms(buffers: FloatArray, wavelet: str = "db4", levels: int = 3) -> FloatArray:
    """Replace the last axis, time, with the RMS of each terminal node: d1, d2, d3 and a3."""
    import pywt  # only here, so that driving by face does without it

    nodes = []
    for _ in range(levels):
        buffers, detail = pywt.dwt(buffers, wavelet, mode="periodization")
        nodes.append(detail)
    return np.stack([np.sqrt(np.mean(node**2, axis=-1)) for node in [*nodes, buffers]], axis=-1)


class BranchSize(NamedTuple):
    """A row of Orguc's Table I."""

    filter_length: int
    rows: int
    multiplications: int


def _branch_filters(wavelet: str, levels: int) -> list[tuple[FloatArray, int]]:
    """Return each branch as one filter and its decimation: the details, then the approximation."""
    import pywt

    low, high = pywt.Wavelet(wavelet).filter_bank[:2]
    trunk, branches = np.ones(1), []
    for level in range(levels):
        spread = np.zeros((2, (len(low) - 1) * 2**level + 1))
        spread[:, :: 2**level] = low, high
        branches.append((np.convolve(trunk, spread[1]), 2 ** (level + 1)))
        trunk = np.convolve(trunk, spread[0])
    return [*branches, (trunk, 2**levels)]


@lru_cache(maxsize=8)
def branch_matrices(samples: int, wavelet: str = "db7", levels: int = 4) -> tuple[FloatArray, ...]:
    """Return, for each branch, the matrix that turns a window into its coefficients.

    They are those of PyWavelets with zero padding. Table I can count one row more, which lies
    wholly past the window and is zero.
    """
    matrices = []
    for taps, decimation in _branch_filters(wavelet, levels):
        rows = np.arange((len(taps) + samples) // decimation)
        lags = (decimation * (rows + 1) - 1)[:, None] - np.arange(samples)
        inside = (lags >= 0) & (lags < len(taps))
        matrices.append(np.where(inside, taps[np.where(inside, lags, 0)], 0.0))
    return tuple(matrices)


def branch_sizes(samples: int, wavelet: str = "db7", levels: int = 4) -> list[BranchSize]:
    filters, matrices = _branch_filters(wavelet, levels), branch_matrices(samples, wavelet, levels)
    return [
        BranchSize(len(taps), len(matrix), matrix.size)
        for (taps, _), matrix in zip(filters, matrices, strict=True)
    ]


def mav_and_spread(coefficients: FloatArray) -> FloatArray:
    """Replace the last axis with its mean absolute value, and its spread about that value."""
    mav = np.mean(abs(coefficients), axis=-1, keepdims=True)
    squares = np.sum((coefficients - mav) ** 2, axis=-1, keepdims=True)
    return np.concatenate([mav, np.sqrt(squares / (coefficients.shape[-1] - 1))], axis=-1)
