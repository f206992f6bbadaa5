"""Tells at once whether the electrodes saw a try. Only training tells whether it can be used."""

from collections.abc import Sequence

import numpy as np

from emg_classifier.calibrating.conditioned_clips import make_clip
from emg_classifier.calibrating.montage import widest_swing
from emg_classifier.calibrating.onsets import levels, smooth
from emg_driver.blocks import Block
from emg_driver.front_end import FRAME_RATE_HZ
from emg_driver.quality import Quality

# Durations are in frames of 10 ms, and rises are in log power.
_SETTLING_FRAMES, _LASTING_FRAMES = 50, 32
_LEAST_RISE = 1.3
#: A quick wink may show in its swing alone, against the widest before it.
_LEAST_SWING = 5.0


def was_seen(blocks: Sequence[Block], cue_s: float, wink: bool) -> bool:
    """Say whether the signal after `cue_s` stands out from the rest before it."""
    frames, cue = make_clip("", "", blocks).frames, round(cue_s * FRAME_RATE_HZ)
    working = (frames.quality >= Quality.FLAT).mean(axis=0) < 0.2
    power = np.hstack([frames.low_power[:, working], frames.high_power[:, working]])
    level, eog = smooth(levels(power), _LASTING_FRAMES), frames.eog[:, working]
    rise = level[cue:].max(axis=0) - np.quantile(level[_SETTLING_FRAMES:cue], 0.75, axis=0)
    swung = widest_swing(eog[cue:]) > _LEAST_SWING * widest_swing(eog[_SETTLING_FRAMES:cue])
    return bool((rise > _LEAST_RISE).any() or (wink and swung.any()))
