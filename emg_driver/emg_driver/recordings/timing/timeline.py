"""Placing rows on the sample clock, with a gap wherever samples were really lost.

Stamps are often times of arrival, so a long step alone proves nothing: a late packet is followed
by rows that catch up. Samples were lost only where the rows after the step never do.
"""

from collections.abc import Iterable, Iterator
from itertools import pairwise

import numpy as np

from emg_common.arrays import FloatArray, IntArray
from emg_driver.blocks import Block
from emg_driver.recordings.timing.counter import find_counter

#: How long late rows may take to catch up.
_CATCH_UP_S = 2.0
_MAX_WINDOW_ROWS = 20_000
#: A loss this long is a gap however unsteady the stamps are.
_ALWAYS_A_GAP_S = 0.1
#: Time that steps back by this much, and stays back, starts another recording.
_RESTART_S = 0.5
LONGEST_GAP = 2**32
_LARGEST_STAMP = 1e30

#: Each row's samples, and then its time in seconds and its count, or NaN where a file has none.
Rows = FloatArray
SAMPLES, TIME, COUNT = slice(-2), -2, -1


class Stamps:
    """Mends a column of stamps as it streams by: fills the blanks, and counts past midnight."""

    def __init__(self, day: float | None = None) -> None:
        self._day = day
        self._last = np.nan

    def mend(self, stamps: FloatArray) -> FloatArray:
        is_good = np.abs(stamps) < _LARGEST_STAMP
        if np.isnan(self._last):
            if not is_good.any():
                return np.full(len(stamps), np.nan)
            self._last = stamps[is_good][0]
        joined = np.concatenate([[self._last], stamps])
        if not is_good.all():
            joined = joined[np.maximum.accumulate(np.arange(len(joined)) * np.r_[True, is_good])]
        if self._day:
            joined[1:] -= self._day * np.cumsum(np.round(np.diff(joined) / self._day))
        self._last = joined[-1]
        return joined[1:]


def stamped(
    samples: FloatArray, times_s: FloatArray | float = np.nan, counts: FloatArray | float = np.nan
) -> Rows:
    rows = np.empty((len(samples), samples.shape[1] + 2))
    rows[:, SAMPLES], rows[:, TIME], rows[:, COUNT] = samples, times_s, counts
    return rows


class Timeline:
    """Learns from a recording's first rows how far its stamps and its counter can be trusted."""

    def __init__(self, rate_hz: float, head: Rows, use_times: bool) -> None:
        self._use_times = use_times
        self._rate_hz = rate_hz
        self._window = min(round(_CATCH_UP_S * rate_hz), _MAX_WINDOW_ROWS)
        self._jitter = self._measure_jitter(head[:, TIME])
        self._counter = find_counter(head[:, COUNT])
        self._lap = self._counter.lap if self._counter else 0

    def blocks(self, runs: Iterable[Rows], channels: tuple[str, ...]) -> Iterator[Block]:
        """Yield the rows as blocks. Where the runs were cut changes no sample's index."""
        index = 0
        for rows, start, stop in self._with_context(runs):
            lost = self._lost_before(rows, start, stop)
            for first, end in pairwise([0, *(np.flatnonzero(lost[1:]) + 1), stop - start]):
                index += int(lost[first])
                samples = np.ascontiguousarray(rows[start + first : start + end, SAMPLES])
                yield Block(self._rate_hz, channels, index, samples)
                index += len(samples)

    def _with_context(self, runs: Iterable[Rows]) -> Iterator[tuple[Rows, int, int]]:
        """Yield each row once, between `start` and `stop`, with a window of rows either side."""
        held: Rows | None = None
        start = 0
        for run in runs:
            keep = 0
            if held is not None and (stop := len(held) - self._window) > start:
                yield held, start, stop
                keep = max(stop - self._window, 0)
                start = stop - keep
            held = self._in_order(run if held is None else np.concatenate([held[keep:], run]))
        if held is not None and len(held) > start:
            yield held, start, len(held)

    def _in_order(self, rows: Rows) -> Rows:
        if not self._counter or (order := self._counter.order(rows[:, COUNT])) is None:
            return rows
        rows, moved = rows[order], order != np.arange(len(order))
        rows[moved, TIME] = np.sort(rows[moved, TIME])  # they may be times of arrival, in order
        return rows

    def _measure_jitter(self, times_s: FloatArray) -> float:
        """Return how far rows catch up, in samples. A loss only ever makes them later."""
        lateness = (times_s - times_s[0]) * self._rate_hz - np.arange(len(times_s))
        parts = np.array_split(lateness, len(lateness) // (self._window // 2) + 1)
        falls = [np.max(np.maximum.accumulate(part) - part) for part in parts]
        return float(np.nan_to_num(np.quantile(falls, 0.75, method="lower")))

    def _lost_before(self, rows: Rows, start: int, stop: int) -> IntArray:
        """Return how many samples were lost just before each row from `start` to `stop`."""
        lost = np.zeros(len(rows), dtype=np.int64)
        counted = lost.copy()
        if self._counter:
            moves = self._counter.moves(rows[:, COUNT])
            counted[1:] = self._counter.skipped(moves)
            # A step back is a row that was sent again, unless the times show the lap.
            lost[1:] = counted[1:] * (moves > 0)
        if self._use_times:
            tolerance = max(0.5, min(self._jitter + 0.25, _ALWAYS_A_GAP_S * self._rate_hz))
            steps_s = np.diff(rows[:, TIME])
            is_odd = (steps_s * self._rate_hz - 1 > tolerance) | (steps_s < -_RESTART_S)
            for row in (np.flatnonzero(is_odd) + 1).tolist():
                if start <= row < stop:
                    lost[row] = self._judge(rows[:, TIME], row, tolerance, lost[row], counted[row])
        return lost[start:stop]

    def _judge(
        self, times_s: FloatArray, row: int, tolerance: float, counted: int, possible: int
    ) -> int:
        """Return the samples lost at an odd step in time. The counter shows the last two."""
        first = max(row - self._window, 0)
        near_s = times_s[first : row + self._window] - times_s[row]
        before, after = np.split(near_s * self._rate_hz - np.arange(len(near_s)), [row - first])
        if times_s[row] < times_s[row - 1]:
            back = np.median(before) - np.median(after)
            return max(counted, int(back > _RESTART_S * self._rate_hz))
        if len(after) < self._window:  # the file ends before late rows could catch up
            tolerance = max(tolerance, 2.5 * self._jitter)
        missing = after.min() - before[-2:].max()  # two rows, as one stamp may be wild
        if not missing > tolerance:
            return counted
        if self._lap:  # the counter is exact, but blind to whole laps
            missing = possible + self._lap * round((missing - possible) / self._lap)
        return max(counted, round(min(missing, LONGEST_GAP)))
