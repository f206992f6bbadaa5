"""Pulses of the brow's envelope, and the evidence that tells a raise from another twitch."""

import numpy as np

from emg_common.arrays import FloatArray, quantile
from emg_driver.history import History
from emg_features.evidence import excess
from emg_features.pulses import Pulse, PulseFinder
from emg_features.settings import Brow

_LEAD_FRAMES = 6
#: Every raise is at its height for this long.
CREST_FRAMES = 16


class BrowPulses:
    """Starts from the profile's resting level, so a raise in the first moments is heard."""

    def __init__(self, envelope: Brow) -> None:
        self._settings = envelope
        shape, resting = envelope.shape, envelope.weights.sum()
        self._memory = shape.longest + shape.calm + envelope.smoothing_frames + _LEAD_FRAMES
        self._memory += shape.longest_gap + CREST_FRAMES
        self._finder = PulseFinder(shape, resting**0.5)
        self._smoother = History(envelope.smoothing_frames - 1, resting)
        self._power = History(self._memory, np.ones(len(envelope.weights)))
        self._eog = History(self._memory)
        self._frames = 0

    def push(
        self, power: FloatArray, eog: FloatArray
    ) -> tuple[FloatArray, list[tuple[Pulse, FloatArray]]]:
        """Return the envelope, and each pulse that ended with its inputs for the brow network."""
        smoothing = self._settings.smoothing_frames
        mixed = self._smoother.windows(power @ self._settings.weights)
        envelope = np.sqrt(mixed.sum(axis=0) / smoothing)
        self._recent = self._power.extend(power), self._eog.extend(eog)
        self._origin = self._frames - self._memory
        self._frames += len(envelope)
        pulses = self._finder.push(envelope)
        return envelope, [(p, self._inputs(p.start, p.end, p.decided)) for p in pulses]

    def crest_before(self, pulse: Pulse) -> FloatArray | None:
        """Return inputs for the highest stretch just before a pulse that the last `push` found.

        A raise that runs into the start of a clench makes no pulse, but still makes a crest.
        """
        shape = self._settings.shape
        first = pulse.start - shape.longest_gap - CREST_FRAMES
        last = pulse.start - min(shape.calm, shape.longest_gap)
        power = self._recent[0][first - self._lag : last - self._lag] @ self._settings.weights
        levels = np.convolve(np.sqrt(power), np.ones(CREST_FRAMES), "valid") / CREST_FRAMES
        if levels.max() < shape.height:
            return None
        end = first + int(levels.argmax()) + CREST_FRAMES
        return self._inputs(end - CREST_FRAMES, end, pulse.start - 1)

    @property
    def _lag(self) -> int:
        """From a frame of the envelope to its row in `_recent`. Smoothing delays a pulse."""
        return self._origin + self._settings.smoothing_frames // 2

    def _inputs(self, start: int, end: int, decided: int) -> FloatArray:
        power, eog = self._recent
        first, now = start - self._lag, decided - self._origin + 1
        last = max(first + 1, end - self._lag)
        around = np.concatenate([power[first - _LEAD_FRAMES : first], power[last:now]])
        inside, outside = power[first:last].mean(axis=0), quantile(around, 0.5)
        moved = eog[first:now] - eog[first]
        inputs = [
            excess(inside, outside),
            np.log((inside + 0.1) / (outside + 0.1)),
            np.log1p(np.ptp(moved, axis=0)),
            moved.mean(axis=0) / (1 + abs(moved).max()),
            [np.log(end - start)],
        ]
        return np.concatenate(inputs)
