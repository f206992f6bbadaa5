"""Sums samples into frames on a fixed grid, whatever the rate and the size of the blocks."""

import math

import numpy as np

from emg_common.arrays import FloatArray, IntArray


class Framer:
    """A frame is summed only when it is whole, so that its mean is the same to the last bit."""

    def __init__(
        self, rate_hz: float, frame_rate_hz: int, first_sample: int, shape: tuple[int, int]
    ) -> None:
        self._per_frame = rate_hz / frame_rate_hz
        #: The first frame that is not whole yet.
        self.next_frame = math.ceil(first_sample * frame_rate_hz / rate_hz)
        self._pending, self._first_sample = np.empty((0, *shape)), first_sample

    def push(self, samples: FloatArray) -> tuple[FloatArray, IntArray]:
        """Return the sums of the frames that are now whole, and how many samples each has."""
        joined = np.concatenate([self._pending, samples])
        end_sample = self._first_sample + len(joined)
        frames = np.arange(self.next_frame, end_sample / self._per_frame + 1)
        edges = np.ceil(frames * self._per_frame - 1e-6).astype(np.int64) - self._first_sample
        edges = edges[edges <= len(joined)]
        used = int(edges[-1]) if len(edges) else 0
        self._pending, self._first_sample = joined[used:], self._first_sample + used
        counts = edges[1:] - edges[:-1]
        self.next_frame += len(counts)
        return np.add.reduceat(joined[:used], edges[:-1]), counts[:, None, None]
