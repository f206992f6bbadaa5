"""The types of the arrays that the stages pass to each other."""

import math

import numpy as np
from numpy.typing import NDArray

FloatArray = NDArray[np.float64]
IntArray = NDArray[np.int64]


def quantile(rows: FloatArray, share: float) -> FloatArray:
    """Return each column's. NumPy's own first loads its masked arrays, which would delay a stop."""
    ordered, place = np.sort(rows, axis=0), share * (len(rows) - 1)
    low, high = ordered[math.floor(place)], ordered[math.ceil(place)]
    return np.asarray(low + place % 1 * (high - low))
