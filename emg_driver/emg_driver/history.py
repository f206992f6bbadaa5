"""Windows over a stream that arrives in blocks of any size."""

import numpy as np

from emg_common.arrays import FloatArray


class History:
    """The last `length` rows of a stream. Before its start stands `seed`, or its first row."""

    def __init__(self, length: int, seed: FloatArray | None = None) -> None:
        self._length = length
        self._rows = None if seed is None else np.repeat(seed[None], length, axis=0)

    def extend(self, rows: FloatArray) -> FloatArray:
        """Return the remembered rows followed by `rows`, which must not be empty."""
        if self._rows is None:
            self._rows = np.repeat(rows[:1], self._length, axis=0)
        joined = np.concatenate([self._rows, rows])
        self._rows = joined[len(rows) :].copy()
        return joined

    def windows(self, rows: FloatArray) -> FloatArray:
        """Return a view whose first axis is time in the window, ending at each of `rows`."""
        joined = np.ascontiguousarray(self.extend(rows))
        shape = (self._length + 1, *rows.shape)
        # A tenth of the cost of `sliding_window_view`, which matters a dozen times a step.
        return np.ndarray(shape, joined.dtype, joined, 0, (joined.strides[0], *joined.strides))
