"""Drops the frame with which a Cyton starts each stream, and which is no sample.

It holds zeros or, with a Daisy, half of each electrode's offset: a spike of tens of millivolts.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from emg_common.arrays import FloatArray, IntArray
from emg_driver.recordings.timing.timeline import COUNT, SAMPLES, Rows

_AFTER = 4
_FAR = 20.0


def without_start_frames(runs: Iterable[Rows]) -> Iterator[Rows]:
    """Only a file's first row, or one whose count is 0, can be one."""
    held, at_start = None, True
    for run in runs:
        joined = run if held is None else np.concatenate([held, run])
        suspect = joined[:, COUNT] == 0
        suspect[0] |= at_start
        rows = np.flatnonzero(suspect)
        # One near the end is judged once more rows have come.
        end = min(rows[rows >= len(joined) - _AFTER], default=len(joined))
        held, at_start = joined[end:], at_start and not end
        starts = _start_frames(joined[:, SAMPLES], rows[rows < end])
        if end > len(starts):
            yield np.delete(joined[:end], starts, axis=0)
    if held is not None and len(held):
        yield held


@np.errstate(all="ignore")
def _start_frames(samples: FloatArray, rows: IntArray) -> IntArray:
    after = samples[rows[:, None] + np.arange(1, _AFTER + 1)]
    level, spread = after[:, 0], np.ptp(after, axis=1)
    offset = (abs(level) > _FAR * spread) & (spread > 0)
    halved = (abs(samples[rows] / level - 0.5) < 0.1) & offset
    is_zero = ~samples[rows].any(axis=1) & offset.any(axis=1)
    is_half = halved.any(axis=1) & (halved.sum(axis=1) >= 0.75 * offset.sum(axis=1))
    return rows[is_zero | is_half]
