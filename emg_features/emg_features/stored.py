"""Checks on numbers read from a profile. Each raises `ValueError` with the field's name."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from emg_common.arrays import FloatArray

_LARGEST = 1e15


def numbers(
    data: Mapping[str, Any],
    name: str,
    shape: tuple[int, ...] | None,
    low: float = -_LARGEST,
    high: float = _LARGEST,
) -> FloatArray:
    values = np.array(data[name])
    if values.dtype.kind not in "if" or (shape is not None and values.shape != shape):
        raise ValueError(f"{name} does not hold the numbers it should")
    if not ((values >= low) & (values <= high)).all():
        raise ValueError(f"{name} must lie between {low:g} and {high:g}")
    return values.astype(np.float64)


def number(data: Mapping[str, Any], name: str, low: float, high: float = _LARGEST) -> float:
    return float(numbers(data, name, (), low, high))


def names(data: Mapping[str, Any], name: str) -> tuple[str, ...]:
    values = data[name]
    if not isinstance(values, list) or not all(isinstance(value, str) for value in values):
        raise ValueError(f"{name} is not a list of names")
    if not values or len(set(values)) < len(values):
        raise ValueError(f"{name} is empty or repeats a name")
    return tuple(values)


def rounded(values: FloatArray) -> Any:
    """Return nested lists with six significant digits, which keeps a profile short."""
    return np.vectorize(lambda value: float(f"{value:.6g}"))(values).tolist()
