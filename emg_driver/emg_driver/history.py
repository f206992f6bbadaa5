"""Windows over a stream that arrives in blocks of any size."""

import numpy as np

_SPARE_ROWS = 128


class History:
    """The last `length` rows of a stream. Before its start stands `seed`, or its first row."""

    def __init__(self, length: int, seed: np.ndarray | None = None) -> None:
        self._length = self._end = length
        self._rows = None if seed is None else np.repeat(seed[None], length, axis=0)

    def extend(self, rows: np.ndarray) -> np.ndarray:
        """Return the remembered rows followed by `rows`, which must not be empty."""
        stored = self._append(rows)
        return stored[self._end - self._length - len(rows) : self._end].copy()

    def windows(self, rows: np.ndarray) -> np.ndarray:
        """Return a view whose first axis is time in the window, ending at each of `rows`."""
        stored = self._append(rows)
        strides = stored.strides
        offset = (self._end - self._length - len(rows)) * strides[0]
        shape = (self._length + 1, *rows.shape)
        # A tenth of the cost of `sliding_window_view`, which matters a dozen times a step.
        return np.ndarray(shape, stored.dtype, stored, offset, (strides[0], *strides))

    def _append(self, rows: np.ndarray) -> np.ndarray:
        """A full store is replaced, never overwritten, so that earlier views stay true."""
        stored, end = self._rows, self._end
        if stored is None:
            stored = np.repeat(rows[:1], self._length, axis=0)
        self._end += len(rows)
        if self._end <= len(stored) and rows.dtype == stored.dtype:
            stored[end : self._end] = rows
        else:
            spare = np.zeros((_SPARE_ROWS, *rows.shape[1:]), rows.dtype)
            stored = np.concatenate([stored[end - self._length : end], rows, spare])
            stored = self._rows = np.ascontiguousarray(stored)
            self._end = self._length + len(rows)
        return stored
