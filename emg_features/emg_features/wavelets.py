"""Wavelet features: Mahajan's node RMS, and Orguc's transform by precomputed matrices."""

from functools import lru_cache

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


@lru_cache(maxsize=8)
def branch_matrices(samples: int, wavelet: str = "db7", levels: int = 4) -> tuple[FloatArray, ...]:
    """Return the matrix that turns a window into each detail, and then into the approximation.

    They are those of PyWavelets with zero padding. Table I can count one row more, which lies
    wholly past the window and is zero.
    """
    import pywt

    trunk, branches = np.eye(samples), []
    for level in range(1, levels + 1):
        trunk, detail = pywt.dwt(trunk, wavelet, mode="zero", axis=0)
        filter_length = (pywt.Wavelet(wavelet).dec_len - 1) * (2**level - 1) + 1
        padding = (0, (filter_length + samples) // 2**level - len(detail)), (0, 0)
        branches.append(np.pad(detail, padding))
    return (*branches, np.pad(trunk, padding))


def mav_and_spread(coefficients: FloatArray) -> FloatArray:
    """Replace the last axis with its mean absolute value, and its spread about that value."""
    mav = np.mean(abs(coefficients), axis=-1, keepdims=True)
    squares = np.sum((coefficients - mav) ** 2, axis=-1, keepdims=True)
    return np.concatenate([mav, np.sqrt(squares / (coefficients.shape[-1] - 1))], axis=-1)
