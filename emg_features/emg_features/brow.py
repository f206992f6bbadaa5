"""Pulses of the brow's envelope, and the evidence that tells a raise from another twitch."""

import numpy as np

from emg_common.arrays import FloatArray, quantile
from emg_driver.history import History
from emg_features.evidence import excess
from emg_features.pulses import Pulse, PulseFinder
from emg_features.settings import Brow

_LEAD_FRAMES = 6


class BrowPulses:
    """Starts from the profile's resting level, so a raise in the first moments is heard."""

    def __init__(self, envelope: Brow) -> None:
        self._settings = envelope
        shape, resting = envelope.shape, envelope.weights.sum()
        self._memory = shape.longest + shape.calm + envelope.smoothing_frames + _LEAD_FRAMES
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
        power, eog = self._power.extend(power), self._eog.extend(eog)
        origin = self._frames - self._memory
        self._frames += len(envelope)
        found = []
        for pulse in self._finder.push(envelope):
            # Smoothing delays and widens the pulse.
            first = pulse.start - origin - smoothing // 2
            last = max(first + 1, pulse.end - origin - smoothing // 2)
            now = pulse.decided - origin + 1
            around = np.concatenate([power[first - _LEAD_FRAMES : first], power[last:now]])
            inside, outside = power[first:last].mean(axis=0), quantile(around, 0.5)
            moved = eog[first:now] - eog[first]
            inputs = [
                excess(inside, outside),
                np.log((inside + 0.1) / (outside + 0.1)),
                np.log1p(np.ptp(moved, axis=0)),
                moved.mean(axis=0) / (1 + abs(moved).max()),
                [np.log(pulse.end - pulse.start)],
            ]
            found.append((pulse, np.concatenate(inputs)))
        return envelope, found
