"""The paper's forehead click: a pulse of the envelope that is strong enough and short enough."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from emg_driver.blocks import FloatArray
from emg_driver.history import History

#: A pulse lasts while the envelope is above this share of the way from its trough to its peak.
_EDGE = 0.42
_INTERVAL_FRAMES = 15
MAX_PULSE_FRAMES = 120


@dataclass(frozen=True)
class PulseShape:
    """Heights are in envelope counts, and durations in frames of 10 ms."""

    #: The paper's h and lambda: the envelope must reach `height` in this many frames.
    height: float
    overshoots: int
    #: A longer lift is a frown.
    longest: int
    #: The calm that ends a pulse. A shorter dip is part of it.
    calm: int
    #: Two pulses at most this far apart are a double click.
    longest_gap: int
    #: The paper's h1 and h2: limits on the mean before and after. With None, the mean only has to
    #: be well below the pulse itself, so that a click is heard on top of a wink or a clench.
    before_limit: float | None = None
    after_limit: float | None = None


#: The published constants. The paper gives no lambda, and 150 ms as the usual length of a click.
PAPER_SHAPE = PulseShape(
    height=2000,
    overshoots=5,
    longest=30,
    calm=15,
    longest_gap=15,
    before_limit=400,
    after_limit=600,
)


class Pulse(NamedTuple):
    """Frame numbers, counted from the finder's first frame."""

    start: int
    end: int
    decided: int
    peak: float


class PulseFinder:
    def __init__(self, shape: PulseShape, resting: float = 0.0) -> None:
        self._shape = shape
        self._span = shape.longest + shape.calm + _INTERVAL_FRAMES
        self._history = History(self._span - 1, np.array(resting))
        self._frames = 0
        self._last_end = -self._span

    def push(self, envelope: FloatArray) -> list[Pulse]:
        """Return the pulses that these frames, of which there must be some, show to be over."""
        shape, first = self._shape, self._frames
        self._frames += len(envelope)
        windows = self._history.windows(envelope)
        peak = windows[-shape.longest - shape.calm :].max(axis=0)
        if peak.max() < shape.height:
            return []
        trough = windows.min(axis=0)
        edge = trough + _EDGE * (peak - trough)
        fell = (windows[-shape.calm :].max(axis=0) < edge) & (windows[-shape.calm - 1] >= edge)
        found = (
            self._measure(windows[:, n], edge[n], first + n)
            for n in np.flatnonzero(fell & (peak >= shape.height)).tolist()
        )
        return [pulse for pulse in found if pulse]

    def _measure(self, window: FloatArray, edge: float, now: int) -> Pulse | None:
        shape = self._shape
        above = np.flatnonzero(window >= edge)
        breaks = np.flatnonzero(np.diff(above) > shape.calm)
        start, end = int(above[breaks[-1] + 1 if len(breaks) else 0]), int(above[-1]) + 1
        origin = now + 1 - len(window)
        if end - start > shape.longest or origin + start < self._last_end:
            return None
        before = window[start - _INTERVAL_FRAMES : start].mean()
        if (
            (window[start:end] >= shape.height).sum() < shape.overshoots
            or (shape.before_limit is not None and before > shape.before_limit)
            or (shape.after_limit is not None and window[end:].mean() > shape.after_limit)
        ):
            return None
        self._last_end = origin + end
        return Pulse(origin + start, origin + end, now, float(window[start:end].max()))
