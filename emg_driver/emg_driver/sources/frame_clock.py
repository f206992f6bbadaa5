"""Tells frames that were lost from frames that were only late."""

import math
from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from emg_common.arrays import FloatArray, IntArray

COUNTER_LAP = 256
#: Without a counter, a shorter loss cannot be told from jitter.
_SHORTEST_UNCOUNTED_S = 0.2
#: A backlog drains at once. A stream that has gained nothing in this long has lost frames.
_CATCH_UP_S = 0.25
_GAIN_S = 0.05
_MEMORY_S = 1.0


class Frames(NamedTuple):
    #: Frames x channels.
    samples: FloatArray
    #: How many frames were lost just before each.
    skips: IntArray

    @classmethod
    def unbroken(cls, samples: FloatArray) -> "Frames":
        return cls(samples, np.zeros(len(samples), dtype=np.int64))

    @property
    def span(self) -> int:
        """How many frames were taken, the lost ones included."""
        return len(self.skips) + int(self.skips.sum())

    def without(self, unwanted: NDArray[np.bool_]) -> "Frames":
        """Return the other frames. What was lost before one that is dropped is still lost."""
        if not unwanted.any():
            return self
        lost = np.cumsum(self.skips)[~unwanted]
        return Frames(self.samples[~unwanted], np.diff(lost, prepend=0))


class Counter:
    """Follows a device's 8-bit frame counter."""

    def __init__(self, step: int = 1) -> None:
        self._step = step
        self._last: int | None = None

    def skips(self, counts: IntArray) -> IntArray:
        if not len(counts):
            return counts
        before = counts[0] - self._step if self._last is None else self._last
        self._last = int(counts[-1])
        return (np.diff(counts, prepend=before) - self._step) % COUNTER_LAP // self._step


class FrameClock:
    """Adds the losses that a counter cannot show: whole laps, or any if `lap` is 1.

    Both a burst and a loss begin with silence. After a burst the stream is on time again, and
    after a loss it stays late, so frames that come late after a silence wait until that is clear.
    """

    def __init__(self, rate_hz: float, lap: int) -> None:
        self._rate_hz, self._lap = rate_hz, lap
        self._suspect_s = max(0.75 * lap / rate_hz, _SHORTEST_UNCOUNTED_S)
        self._count = 0
        self._lags: deque[tuple[float, float]] = deque()  # arrival time, and the lag then
        self._held: list[Frames] = []
        self._late_s = self._gained_s = self._late_then_s = math.inf

    def push(
        self, frames: Frames | None, now_s: float, stamped_late_s: float = 0.0
    ) -> list[Frames]:
        """Take what arrived by `now_s`, if anything, and return the frames that can be placed.

        Frames whose own stamps show them late were not lost, however long they stay so.
        """
        if frames is not None and len(frames.samples):
            self._count += frames.span
            lag_s = now_s - self._count / self._rate_hz
            late_s = lag_s - min((each for _, each in self._lags), default=lag_s)
            after_silence = bool(self._lags) and now_s - self._lags[-1][0] > self._suspect_s
            self._held.append(frames)
            if not after_silence or late_s - stamped_late_s <= self._suspect_s:
                self._remember(now_s, lag_s)
                return self.release()
            if late_s < self._late_then_s - _GAIN_S:
                self._gained_s, self._late_then_s = now_s, late_s
            self._late_s = min(self._late_s, late_s)
        if now_s - self._gained_s < _CATCH_UP_S:
            return []
        self._insert_loss(now_s)
        return self.release()

    def release(self) -> list[Frames]:
        """Return the frames that are waiting, as they are."""
        held, self._held = self._held, []
        self._late_s = self._gained_s = self._late_then_s = math.inf
        return held

    def _insert_loss(self, now_s: float) -> None:
        lost = self._lap * math.floor(self._late_s * self._rate_hz / self._lap + 0.25)
        # Where the counter jumped too, if it did. Otherwise where the silence was.
        skips = max((frames.skips for frames in self._held), key=np.max)
        skips[skips.argmax()] += lost
        self._count += lost
        lag_s = min(each for _, each in self._lags) + self._late_s - lost / self._rate_hz
        self._lags.clear()
        self._remember(now_s, lag_s)

    def _remember(self, now_s: float, lag_s: float) -> None:
        self._lags.append((now_s, lag_s))
        while now_s - self._lags[0][0] > _MEMORY_S:
            self._lags.popleft()


def measured_rate_hz(arrivals: Sequence[tuple[float, int]], nominal_hz: float) -> float:
    """Return a device's real rate, given the times of arrivals and the frames so far at each."""
    if len(arrivals) < 2:
        return nominal_hz
    times_s, counts = np.array(arrivals).T
    lags_s = times_s - counts / nominal_hz
    # Frames can be late but never early, so the promptest arrivals show the device's clock.
    part = max(len(arrivals) // 3, 1)
    first, last = lags_s[:part].argmin(), lags_s[-part:].argmin() - part
    return float((counts[last] - counts[first]) / (times_s[last] - times_s[first]))
