"""The sample rate, from stamps that are rounded, late, bunched or missing."""

import numpy as np
from numpy.typing import NDArray

from emg_common.arrays import FloatArray

_STANDARD_RATES_HZ = np.concatenate(
    [
        [50, 100, 125, 160, 200, 220, 250, 300, 400, 500, 600, 800],
        [1000, 1200, 1600, 2000, 2500, 4000, 5000, 8000, 10_000],
        [128, 256, 512, 1024, 2048, 4096, 8192],
    ]
)
#: Amplifier clocks are off by up to 0.8 %, and 250 and 256 Hz are 2.4 % apart.
_SNAP = 0.01
_LONGEST_BURST_S = 1.1
_PACKET_ROWS = 8


def measure_rate(stamps: FloatArray, ticks_per_s: float = 1.0) -> float | None:
    """Return the rows in a second, or None if the stamps hardly advance."""
    steps = np.diff(stamps) / ticks_per_s
    if np.count_nonzero(steps > 0) < np.clip(len(steps), 1, 3):
        return None
    # A clock that ticks evenly between its losses tells the rate however many those are.
    usual = np.median(steps)
    even = steps[np.abs(steps - usual) < 0.5 * usual]
    burst_s = _burst_period_s(steps)
    if len(even) > 0.8 * len(steps) and not burst_s:
        rate_hz = _nearest_standard(1 / even.mean())
        if abs(rate_hz * even.mean() - 1) < 5e-4:
            return rate_hz
    period_s, scatter_s = _fit(steps, burst_s)
    if not 1e-15 < period_s < 1e15:
        return None
    rate_hz = 1 / period_s
    is_exact = scatter_s < 0.02 * period_s
    if is_exact and abs(round(rate_hz) / rate_hz - 1) < 1e-5:
        return float(round(rate_hz))
    if abs(_nearest_standard(rate_hz) / rate_hz - 1) < _SNAP:
        return _nearest_standard(rate_hz)
    return float(
        f"{rate_hz:.7g}" if is_exact else f"{rate_hz:.3g}" if rate_hz < 100 else round(rate_hz)
    )


def agree(measured_hz: float, known_hz: float) -> bool:
    """Say whether stamps that give `measured_hz` can show the gaps in a signal at `known_hz`."""
    return abs(measured_hz / known_hz - 1) < 0.1


def _nearest_standard(rate_hz: float) -> float:
    return float(_STANDARD_RATES_HZ[np.argmin(np.abs(_STANDARD_RATES_HZ - rate_hz))])


def _burst_period_s(steps: FloatArray) -> float:
    """Return the wait between deliveries if rows were stamped in bunches, and else 0."""
    is_wait = steps > 20 * abs(np.median(steps))
    if np.count_nonzero(is_wait) < 3:
        return 0.0
    wait_s = float(np.median(steps[is_wait]))
    is_mostly_waiting = wait_s * np.count_nonzero(is_wait) > 3 * steps[~is_wait].sum()
    return wait_s if is_mostly_waiting and wait_s < _LONGEST_BURST_S else 0.0


def _fit(steps: FloatArray, burst_s: float) -> tuple[float, float]:
    """Fit one slope to the stretches between breaks. Return it and the scatter about it."""
    # A long step that keeps recurring is the rhythm of delivery. One well beyond that is a break.
    sizes = np.sort(np.abs(steps[steps != 0]))
    recurring = sizes[-min(max(3, len(steps) // 500), len(sizes))]
    is_break = np.abs(steps) > 1.9 * max(recurring, burst_s)
    best = _fit_stretches(steps, is_break)
    # Lost packets recur too, but they are few, and no rows catch up after them.
    is_wait = steps > _PACKET_ROWS * abs(np.median(steps))
    if not burst_s and np.mean(is_wait) < 0.02:
        trial = _fit_stretches(steps, is_break | is_wait)
        if trial[0] > 0 and trial[1] < 0.8 * best[1]:
            best, is_break = trial, is_break | is_wait
    # A shorter step is a break as well, if the stamps fit much better without it.
    for _ in range(min(3, len(steps) // 100)):
        is_break[np.argmax(np.where(is_break, 0.0, steps))] = True
        trial = _fit_stretches(steps, is_break)
        if not (trial[0] > 0 and trial[1] < 0.8 * best[1]):
            break
        best = trial
    return best


def _fit_stretches(steps: FloatArray, is_break: NDArray[np.bool_]) -> tuple[float, float]:
    steps = np.where(is_break, 0.0, steps)
    times = np.concatenate([[0.0], np.cumsum(steps)])
    stretch = np.concatenate([[0], np.cumsum(is_break)])
    rows = np.arange(len(times))
    if np.median(steps) < 0.25 * steps.mean():  # in a burst, only the last row is on time
        ends = np.flatnonzero(steps > steps.mean())
        rows = ends if len(ends) > 2 else rows

    def centred(values: FloatArray) -> FloatArray:
        groups = stretch[rows]
        return values - np.bincount(groups, values)[groups] / np.bincount(groups)[groups]

    x, y = centred(rows.astype(np.float64)), centred(times[rows])
    slope = float((x * y).sum() / max((x * x).sum(), 1e-9))
    return slope, float(np.std(y - slope * x))
