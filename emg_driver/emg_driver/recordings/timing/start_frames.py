"""Drops the frame with which a Cyton starts each stream, and which is no sample.

It holds zeros or, with a Daisy, half of each electrode's offset: a spike of tens of millivolts.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from emg_common.arrays import FloatArray, IntArray
from emg_driver.recordings.timing.timeline import Rows

_AFTER = 4
_FAR = 20.0


def without_start_frames(runs: Iterable[Rows]) -> Iterator[Rows]:
    """Only a file's first row, or one whose count is 0, can be one."""
    held, at_start = None, True
    for run in runs:
        run, held = run if held is None else held._then(run), None
        if run.counts is None and not at_start:
            yield run
            continue
        suspect = np.zeros(len(run), bool) if run.counts is None else run.counts == 0
        suspect[0] |= at_start
        rows = np.flatnonzero(suspect)
        if len(late := rows[rows >= len(run) - _AFTER]):  # judged once more rows have come
            held = run._at(slice(late[0], None))
        starts = _start_frames(run.samples, rows[: len(rows) - len(late)])
        run = run._at(slice(late[0])) if len(late) else run
        at_start &= not len(run)
        if len(starts):
            run = run._at(np.delete(np.arange(len(run)), starts))
        if len(run):
            yield run
    if held is not None:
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
