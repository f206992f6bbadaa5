"""How this person raises the brows: on which channels, how high and for how long."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from emg_classifier.calibrating.marked_clips import Take
from emg_classifier.calibrating.montage import peak_level
from emg_classifier.calibrating.onsets import smooth
from emg_driver.front_end import ENVELOPE_MAX
from emg_features.brow import BrowPulses
from emg_features.pulses import MAX_PULSE_FRAMES, PulseShape
from emg_features.settings import Brow

RAISES = {"brow": 1, "brow_double": 2}
# Durations are in frames of 10 ms.
_SMOOTHINGS = (4, 6, 8, 10, 12)
_CALM = 7
_USUAL_GAP = 60
_STEADY_ENOUGH = 0.2
_HEIGHT_SHARE = 0.35


def learn_raises(takes: Sequence[Take]) -> tuple[Brow, list[Take]]:
    """Return the brow's envelope, and `takes` with their raises marked where they were found."""
    own = [take for take in takes if take.label in RAISES]
    peaks = {
        label: np.exp(np.median([peak_level(t.power) for t in takes if t.label == label], axis=0))
        for label in {take.label for take in takes}
    }
    brow = np.max([peak for label, peak in peaks.items() if label in RAISES], axis=0)
    rival = np.max([np.ones_like(brow), *(p for k, p in peaks.items() if k not in RAISES)], axis=0)
    # Trust the channels on which a raise is large, and larger than anything else the face does.
    weights = (np.log1p(brow) * brow / (brow + rival)) ** 2 / brow

    def flicker(frames: int) -> float:
        envelopes = [0.5 * np.log(smooth(take.power @ weights, frames)) for take in takes]
        return float(np.median([np.median(abs(e[15:] - e[:-15])) for e in envelopes]))

    smoothing = next((n for n in _SMOOTHINGS if flicker(n) <= _STEADY_ENOUGH), _SMOOTHINGS[-1])
    usual = np.median([smooth(take.power @ weights, smoothing).max() for take in own])
    weights *= ENVELOPE_MAX**2 / usual
    shape = PulseShape(least_height(float(weights.sum())), 4, MAX_PULSE_FRAMES, _CALM, _USUAL_GAP)
    envelope = Brow(weights, smoothing, shape)

    marked = [_mark(take, envelope) if take.label in RAISES else take for take in takes]
    lengths = [end - start for take in marked for start, end in take.raises] or [0]
    gaps = [t.raises[1][0] - t.raises[0][1] for t in marked if len(t.raises) == 2] or [0]
    shape = replace(
        shape,
        longest=int(np.clip(1.7 * np.quantile(lengths, 0.8), 50, MAX_PULSE_FRAMES)),
        longest_gap=int(np.clip(1.7 * np.quantile(gaps, 0.8), _USUAL_GAP, MAX_PULSE_FRAMES)),
    )
    return replace(envelope, shape=shape), marked


def least_height(resting_power: float) -> int:
    """Return the height that a raise must reach, given the envelope's square at rest."""
    return round(max(_HEIGHT_SHARE * ENVELOPE_MAX, 1.5 * resting_power**0.5))


def _mark(take: Take, envelope: Brow) -> Take:
    _, found = BrowPulses(envelope).push(take.power, take.eog)
    highest = sorted((pulse for pulse, _ in found), key=lambda pulse: -pulse.peak)
    raises = sorted((pulse.start, pulse.end) for pulse in highest[: RAISES[take.label]])
    return replace(take, raises=tuple(raises))
