"""What a column that counts rows says of the rows that are missing, or out of their order."""

from dataclasses import dataclass

import numpy as np

from emg_common.arrays import FloatArray, IntArray

#: A row strays no further from its place than this.
STRAY = 8
_LONGEST_LAP = 2**32
_SMALLEST_PACKET = 4


@dataclass(frozen=True)
class RowCounter:
    #: How far it moves for one row. A Daisy's moves by 2, and a Muse's by 1 in 12 rows.
    step: float
    #: Where it wraps round, or 0 if it was not seen to.
    modulus: float

    @property
    def lap(self) -> int:
        """In rows."""
        return round(self.modulus / self.step)

    def moves(self, counts: FloatArray) -> FloatArray:
        """Return its steps. A short step back is one, and not most of a lap."""
        steps = np.nan_to_num(np.diff(counts))
        if not self.modulus:
            return steps
        back = min(STRAY * self.step, self.modulus // 8)
        return (steps + back) % self.modulus - back

    def skipped(self, moves: FloatArray) -> FloatArray:
        """Return the rows lost at each move, taking one back for most of a lap."""
        moves = np.where(moves < 0, moves + self.modulus, moves)
        return np.round((moves - max(self.step, 1)) / self.step).clip(0, _LONGEST_LAP)

    def order(self, counts: FloatArray) -> IntArray | None:
        """Return the rows' right order, if some came late and fill a hole that others left."""
        moves = self.moves(counts)
        strays = np.flatnonzero((moves < 0) & (moves >= -STRAY * self.step))
        if self.step < 1 or not len(strays):
            return None
        places, order = np.concatenate([[0], np.cumsum(moves)]), np.arange(len(counts))
        for row in strays.tolist():
            near = order[max(row - STRAY, 0) : row + STRAY + 1]
            steps = np.diff(np.sort(places[near]))
            if steps.min() > 0 and steps.max() <= STRAY * self.step:
                near[:] = near[np.argsort(places[near])]
        return order


def find_counter(counts: FloatArray) -> RowCounter | None:
    """Return None if the column does not count rows."""
    steps = np.diff(counts)
    if not len(steps):
        return None
    step = next((each for each in (1.0, 2.0) if np.mean(steps == each) >= 0.7), None)
    if not (step := step or packet_step(steps)):
        return None
    span = float(np.ptp(counts))
    wraps = -steps.min() > span / 2 and span < _LONGEST_LAP
    return RowCounter(step, span + max(step, 1) if wraps else 0.0)


def packet_step(steps: FloatArray) -> float:
    """Return 1 over the rows in a packet, if the column numbers packets of one size, or else 0."""
    edges = np.flatnonzero(steps)
    if len(edges) < 4 or np.mean(steps[edges] == 1) < 0.7:
        return 0.0
    sizes = np.diff(edges)
    size = float(np.median(sizes))
    return 1 / size if size >= _SMALLEST_PACKET and np.mean(sizes == size) > 0.9 else 0.0
