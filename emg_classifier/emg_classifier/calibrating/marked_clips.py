"""Calibration clips in the person's own units, with the gesture found in each."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from emg_classifier.calibrating.conditioned_clips import ConditionedClip
from emg_classifier.calibrating.montage import peak_level
from emg_classifier.calibrating.onsets import find_span
from emg_common.arrays import FloatArray
from emg_driver.quality import Quality
from emg_features.settings import GESTURES, Scaling

# Durations are in frames of 10 ms.
_LONGEST = 600
_LEAD = 200
_LEAST_CONTRAST = 0.9
_LEAST_SHARE_OF_USUAL = 0.35


@dataclass(frozen=True, eq=False)
class Take:
    label: str
    #: The place of its clip in the list of all clips.
    clip: int
    power: FloatArray
    eog: FloatArray
    #: The frames of its movement. In an everyday clip, that is merely the strongest rise.
    start: int
    end: int
    #: The first frame and the one past the last of each raise of the brows.
    raises: tuple[tuple[int, int], ...] = ()
    #: Before this frame lies some other movement, which the label does not speak of.
    known_from: int = 0

    def cut(self, first: int, last: int) -> "Take":
        first = max(0, first)
        return replace(
            self,
            power=self.power[first:last],
            eog=self.eog[first:last],
            start=self.start - first,
            end=min(self.end, last) - first,
            raises=tuple((start - first, end - first) for start, end in self.raises),
        )


def channel_shares(takes: Sequence[Take]) -> FloatArray:
    """Return how much each channel shows of a movement, as shares of 1."""
    rise = np.maximum(np.median([peak_level(take.power) for take in takes], axis=0), 0.01)
    return np.asarray(rise**4 / (rise**4).sum())


def find_takes(
    clips: Sequence[ConditionedClip], scaling: Scaling
) -> tuple[list[Take], dict[int, str]]:
    """Return the takes, and what is wrong with each clip that gave none."""
    whole: dict[str, list[Take]] = {}
    faults = {}
    for number, clip in enumerate(clips):
        quality = clip.frames.quality[:, scaling.columns(clip.frames.channels)]
        if (quality >= Quality.FLAT).any(axis=1).mean() > 0.05:
            channel = scaling.channels[int(quality.max(axis=0).argmax())]
            faults[number] = Quality(quality.max()).describe(channel)
            continue
        power, eog = scaling.apply(clip.frames)
        power[(quality >= Quality.FLAT) | (quality == Quality.SETTLING)] = 1
        whole.setdefault(clip.label, []).append(Take(clip.label, number, power, eog, 0, 0))
    takes = []
    for label, group in whole.items():
        if label not in GESTURES:
            group = [
                take.cut(first, first + _LONGEST)
                for take in group
                for first in range(0, max(1, len(take.power) - _LEAD), _LONGEST)
            ]
        shares = channel_shares(group)
        spans = [find_span(take.power, take.eog, shares) for take in group]
        usual = float(np.median([span.contrast for span in spans]))
        for take, span in zip(group, spans, strict=True):
            found = replace(take, start=span.start, end=span.end)
            if label not in GESTURES:
                takes.append(found)
            elif span.contrast < max(_LEAST_CONTRAST, _LEAST_SHARE_OF_USUAL * usual):
                faults[take.clip] = "no gesture stands out from rest"
            else:
                takes.append(found.cut(span.start - _LEAD, span.start + _LONGEST - _LEAD))
    return takes, faults
