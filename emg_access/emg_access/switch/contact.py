"""Whether a muscle is contracted: Mahajan's switch, Silverman's click, and the Morse key."""

import math
from collections import deque
from dataclasses import dataclass
from functools import partial
from typing import Annotated, Any, Literal

import numpy as np
from msgspec import Meta

from emg_access.meter import Design, rms
from emg_access.method import PRESS, Decider, Decision, Model
from emg_common.arrays import FloatArray, quantile
from emg_common.stored import NotNegative, Positive, require
from emg_features.wavelets import node_rms

FIT_AT_CALIBRATION = 525
_FIT_S = 2.0
_MAXIMA = 9
# A held clench sags slowly, so only a recent peak says that the muscle has let go.
_PEAK_MEMORY_S = 0.5
_HIGHEST_RELEASE = 0.6
LONGEST_REPEAT_S = 5.0


def smoothed_maxima(windows: FloatArray, share: float) -> FloatArray:
    """Return the mean of nine sliding maxima, each over `share` of the window."""
    length = windows.shape[-1]
    width = max(round(share * length), 1)
    starts = np.linspace(0, length - width, _MAXIMA).round().astype(int)
    size = abs(windows)
    return np.mean([size[..., start : start + width].max(axis=-1) for start in starts], axis=0)


@dataclass(frozen=True)
class Gauge:
    """How the strength of a contraction is measured."""

    #: nodes (wavelet node RMS), maxima (smoothed maxima) or rms.
    kind: Literal["nodes", "maxima", "rms"]
    window_s: Annotated[float, Meta(le=1)]
    hop_s: Annotated[float, Meta(ge=0.01)]
    low_hz: Positive
    high_hz: NotNegative = 0.0
    mend_jumps: bool = True
    maximum_s: NotNegative = 0.0

    def __post_init__(self) -> None:
        require(max(self.hop_s, self.maximum_s) <= self.window_s, "window_s is too short")

    def design(self) -> Design:
        maxima = partial(smoothed_maxima, share=self.maximum_s / self.window_s)
        measure = node_rms if self.kind == "nodes" else rms if self.kind == "rms" else maxima
        bands = ((self.low_hz, self.high_hz),)
        return Design(bands, self.window_s, self.hop_s, measure, self.mend_jumps, settle_s=0.14)


def excess(rows: FloatArray, floors: FloatArray, weights: FloatArray | float = 1.0) -> FloatArray:
    """Return the weighted sum of what each measurement has above its own resting threshold."""
    return (np.maximum(rows - floors, 0) * weights).sum(axis=-1)


@dataclass(frozen=True, eq=False)
class Contact(Model):
    """Closes when `excess` passes `threshold`.

    For a switch, `floors` are the nodes' resting maxima. For a click they are the resting mean,
    `weights` are 1 / the standard deviation, and so `threshold` is Silverman's sensitivity.
    """

    gauge: Gauge
    floors: FloatArray
    weights: FloatArray
    threshold: Positive
    #: It opens once the level has stayed under this share of `threshold` for `release_s`.
    release: Annotated[float, Meta(gt=0, le=1)]
    release_s: Annotated[float, Meta(ge=0, le=1)]
    #: The sum of the measurements at rest, against which the headband's fit is judged.
    skin_noise: Positive
    gestures: tuple[str, ...]
    #: A fall to this share of its recent peak opens it too: a strong contraction has a long tail.
    peak_release: Annotated[float, Meta(ge=0, lt=1)] = 0.0
    #: A press that follows a release this soon is a tremor, and is ignored.
    ignore_repeats_s: Annotated[float, Meta(ge=0, le=LONGEST_REPEAT_S)] = 0.0

    def __post_init__(self) -> None:
        require(self.floors.ndim == 1 and self.floors.size > 0, "floors must be one row")
        require(self.floors.shape == self.weights.shape, "floors and weights differ in length")
        require(bool(self.weights.min() >= 0 and self.weights.any()), "weights must be positive")

    def level(self, rows: FloatArray) -> FloatArray:
        return excess(rows, self.floors, self.weights) / self.threshold

    def design(self, rate_hz: float) -> Design:
        return self.gauge.design()

    def decider(self) -> Decider:
        return _Presser(self)

    def command_for(self, label: str) -> str:
        return PRESS if label in self.gestures else ""


class Gate:
    """A threshold with hysteresis, so that one contraction closes it once."""

    def __init__(self, contact: Contact) -> None:
        self._release, self._release_s = contact.release, contact.release_s
        self._peak_release = contact.peak_release
        self._peak_decay = math.exp(-contact.gauge.hop_s / _PEAK_MEMORY_S)
        self._peak = 0.0
        self.closed = False
        #: When the level was last above, and last below, the release level.
        self.high_s = -math.inf
        self.low_s = 0.0
        self._must_relax = False

    def step(self, t_s: float, level: float) -> bool:
        """Return whether it closed at this step."""
        self._peak = max(self._peak * self._peak_decay, level) if self.closed else 0.0
        if level > max(self._release, min(self._peak_release * self._peak, _HIGHEST_RELEASE)):
            self.high_s = t_s
        else:
            self.low_s = t_s
            if t_s - self.high_s >= self._release_s - 1e-3:
                self.closed = self._must_relax = False
        closing = level > 1 and not (self.closed or self._must_relax)
        self.closed |= closing
        return closing

    def interrupt(self) -> None:
        """Open, and stay open until the muscle has been seen at rest."""
        self.closed, self._must_relax = False, True


class _Presser(Decider):
    def __init__(self, contact: Contact) -> None:
        self._contact, self._gate = contact, Gate(contact)
        self._noise: deque[float] = deque(maxlen=round(_FIT_S / contact.gauge.hop_s))
        self._closed_s, self._ignored = -math.inf, False

    def step(self, t_s: float, row: FloatArray) -> Decision:
        level, gate = float(self._contact.level(row)), self._gate
        self._noise.append(float(row.sum()))
        if closing := gate.step(t_s, level):
            self._ignored = 0 < t_s - self._closed_s <= self._contact.ignore_repeats_s
        if gate.closed:
            self._closed_s = t_s
        if closing and not self._ignored:
            return Decision(level, True, PRESS, t_s - gate.low_s)
        return Decision(level, gate.closed and not self._ignored)

    def interrupt(self) -> None:
        self._gate.interrupt()

    def facts(self) -> dict[str, Any]:
        noise = float(quantile(np.array(self._noise or [0.0]), 0.5))
        return {"fit": round(FIT_AT_CALIBRATION * noise / self._contact.skin_noise)}
