"""Sums samples into frames on a fixed grid, whatever the rate and the size of the blocks."""

import math
from bisect import bisect_right

import numpy as np

from emg_common.arrays import FloatArray

_PLANNED_FRAMES = 500
#: Taken with `mode="clip"`, this is the row of zeros after the samples.
_NO_SAMPLE = 1 << 60


class Framer:
    """A frame's samples are added in their order, so that its mean is the same to the last bit."""

    _edges: list[int]

    def __init__(
        self, rate_hz: float, frame_rate_hz: int, first_sample: int, shape: tuple[int, int]
    ) -> None:
        self._per_frame = rate_hz / frame_rate_hz
        #: The first frame that is not whole yet.
        self.next_frame = math.ceil(first_sample * frame_rate_hz / rate_hz)
        self._first_sample = first_sample
        self._pending, self._zeros = np.empty((0, *shape)), np.zeros((1, *shape))
        self._plan(first_sample)

    def push(self, samples: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return the sums of the frames that are now whole, and how many samples each has."""
        joined = np.concatenate([self._pending, samples, self._zeros])
        end_sample = self._first_sample + len(joined) - 1
        if end_sample >= self._edges[-1]:
            self._plan(end_sample)
        first = self.next_frame - self._planned_from
        last = max(bisect_right(self._edges, end_sample) - 1, first)
        rows = self._rows[:, first:last] - self._first_sample
        sums = np.add.reduce(joined.take(rows, axis=0, mode="clip"))
        if last > first:
            self._pending = joined[self._edges[last] - self._first_sample : -1]
            self._first_sample = self._edges[last]
        else:
            self._pending = joined[:-1]
        self.next_frame += last - first
        return sums, self._counts[first:last]

    def _plan(self, end_sample: int) -> None:
        """Work out which samples make each frame, to well past `end_sample`."""
        self._planned_from = self.next_frame
        frames = np.arange(self.next_frame, end_sample / self._per_frame + _PLANNED_FRAMES)
        edges = np.ceil(frames * self._per_frame - 1e-6).astype(np.int64)
        rows = edges[:-1] + np.arange(math.ceil(self._per_frame) + 1)[:, None]
        self._rows = np.where(rows < edges[1:], rows, _NO_SAMPLE)[: np.diff(edges).max()]
        self._counts = np.diff(edges).astype(np.float64)[:, None, None]
        self._edges = edges.tolist()
