"""The paper's forehead click: a pulse of the envelope that is strong enough and short enough."""

from dataclasses import dataclass
from typing import Annotated, NamedTuple

import numpy as np
from msgspec import Meta

from emg_common.arrays import FloatArray
from emg_common.stored import LARGEST, NotNegative
from emg_driver.history import History

#: A pulse lasts while the envelope is above this share of the way from its trough to its peak.
_EDGE = 0.42
_HIGHEST_EDGE = 0.6
_RISE_FRAMES = 45
_INTERVAL_FRAMES = 15
MAX_PULSE_FRAMES = 120
_Frames = Annotated[int, Meta(ge=1, le=MAX_PULSE_FRAMES)]


@dataclass(frozen=True)
class PulseShape:
    """Heights are in envelope counts, and durations in frames of 10 ms."""

    #: The paper's h and lambda: the envelope must reach `height` in this many frames.
    height: Annotated[float, Meta(ge=1, le=LARGEST)]
    overshoots: _Frames
    #: A longer lift is a frown.
    longest: _Frames
    #: The calm that ends a pulse. A shorter dip is part of it.
    calm: _Frames
    #: Two pulses at most this far apart are a double click.
    longest_gap: _Frames
    #: The paper's h1 and h2: limits on the mean before and after. With None, the mean only has to
    #: be well below the pulse itself, so that a click is heard on top of a wink or a clench.
    before_limit: NotNegative | None = None
    after_limit: NotNegative | None = None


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
        self._history = History(self._span, np.array(resting))
        self._frames = 0
        self._last_end = -self._span
        # The pulse under way: its peak (0 if there is none), when that was, and the calm since.
        self._peak = self._edge = 0.0
        self._peak_at = self._calm = 0

    def push(self, envelope: FloatArray) -> list[Pulse]:
        """Return the pulses that these frames, of which there must be some, show to be over."""
        shape, first = self._shape, self._frames
        self._frames += len(envelope)
        joined = self._history.extend(envelope)
        found = []
        for n, value in enumerate(envelope.tolist()):
            if not self._peak and value < shape.height:
                continue
            now, window = first + n, joined[n + 1 : n + 1 + self._span]
            # A peak that is too old belongs to something held, and must not hide what comes on top.
            if value > self._peak or now - self._peak_at > shape.longest + shape.calm:
                trough = float(window[-_RISE_FRAMES:].min())
                self._peak, self._peak_at = (value if value >= shape.height else 0.0), now
                self._edge = min(trough + _EDGE * (value - trough), _HIGHEST_EDGE * value)
            self._calm = self._calm + 1 if value < self._edge else 0
            if self._calm == shape.calm:
                self._peak = 0.0
                if pulse := self._measure(window, now):
                    found.append(pulse)
        return found

    def _measure(self, window: FloatArray, now: int) -> Pulse | None:
        shape, origin = self._shape, now + 1 - len(window)
        above = np.flatnonzero(window >= self._edge)
        above = above[origin + above >= self._last_end + shape.calm]
        breaks = np.flatnonzero(np.diff(above) > shape.calm)
        start, end = int(above[breaks[-1] + 1 if len(breaks) else 0]), int(above[-1]) + 1
        self._last_end = origin + end
        if end - start > shape.longest:
            return None
        before = window[start - _INTERVAL_FRAMES : start].mean()
        if (
            (window[start:end] >= shape.height).sum() < shape.overshoots
            or (shape.before_limit is not None and before > shape.before_limit)
            or (shape.after_limit is not None and window[end:].mean() > shape.after_limit)
        ):
            return None
        return Pulse(origin + start, origin + end, now, float(window[start:end].max()))
