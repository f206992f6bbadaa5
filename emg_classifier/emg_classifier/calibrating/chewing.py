"""Whether a person gives the jaw gesture by chewing, or always by a steady clench."""

from collections.abc import Sequence

import numpy as np

from emg_classifier.calibrating.marked_clips import Take, channel_shares
from emg_classifier.calibrating.onsets import levels, smooth

#: Shares of the way from rest to the gesture's level.
_SLACK, _TENSE = 0.5, 0.8
_FEWEST_BITES = 3
_SHARE_OF_TAKES = 0.15


def chews(takes: Sequence[Take]) -> bool:
    own = [take for take in takes if take.label == "jaw"]
    chewed = [_bites(take, channel_shares(own)) >= _FEWEST_BITES for take in own]
    return bool(own) and sum(chewed) >= _SHARE_OF_TAKES * len(own)


def _bites(take: Take, shares: np.ndarray) -> int:
    level = smooth(levels(take.power) @ shares, 8)
    low, during = np.quantile(level, 0.1), level[take.start : take.end]
    share = (during - low) / max(np.quantile(during, 0.8) - low, 1e-9)
    tense = share[(share < _SLACK) | (share > _TENSE)] > _TENSE
    return int(np.count_nonzero(np.diff(tense.astype(int), prepend=0) > 0))
