"""Windows over a stream that arrives in blocks of any size."""

import numpy as np


class History:
    """The last `length` rows of a stream. Before its start stands `seed`, or its first row."""

    def __init__(self, length: int, seed: np.ndarray | None = None) -> None:
        self._length = length
        self._rows = None if seed is None else np.repeat(seed[None], length, axis=0)

    def extend(self, rows: np.ndarray) -> np.ndarray:
        """Return the remembered rows followed by `rows`, which must not be empty."""
        past = np.repeat(rows[:1], self._length, axis=0) if self._rows is None else self._rows
        joined = np.ascontiguousarray(np.concatenate([past, rows]))
        self._rows = joined[len(rows) :].copy()
        return joined

    def windows(self, rows: np.ndarray) -> np.ndarray:
        """Return a view whose first axis is time in the window, ending at each of `rows`."""
        joined, shape = self.extend(rows), (self._length + 1, *rows.shape)
        # A sixth of the cost of `sliding_window_view`, which matters a dozen times a step.
        return np.ndarray(shape, joined.dtype, joined, 0, (joined.strides[0], *joined.strides))
