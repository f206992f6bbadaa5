"""Why a gesture was not heard well, and what would cure it."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from emg_classifier.calibrating.marked_clips import Take
from emg_classifier.calibrating.montage import peak_level
from emg_features.settings import HELD_GESTURES

_BRIEF_FRAMES = 55
#: The log of the power, where rest is 0.
_WEAK_LEVEL = 2.0
_MANY = 1 / 3
#: Words in a clip's fault, and the cause that they show.
_FAULTS = {
    "is railed": "{fault} in its clips. Do it more gently, or lower the amplifier's gain",
    "is flat": "{fault} in its clips, so that electrode is off. Seat it again",
    "not numbers": "{fault} in its clips. Check the link to the headband",
    "stands out": "it is too weak to stand out from rest. Make it firmer, or move the band nearer",
    "raise is missing": "no brief raise shows. Flick the brows up, and let them drop at once",
}


def find_cause(
    takes: Sequence[Take], faults: Sequence[str], rivals: Sequence[str], quick: bool
) -> str:
    """Take a gesture's sound takes, the faults of its other clips, and what it is mistaken for."""
    for fault, count in Counter(faults).most_common(1):
        causes = [cause for words, cause in _FAULTS.items() if words in fault]
        if causes and count >= _MANY * (len(takes) + len(faults)):
            return causes[0].format(fault=fault)
    if any("blink" in label for label in rivals):
        return "it is too like a blink. Make it firmer and longer, and keep the other eye open"
    if not takes or quick:
        return ""
    held = takes[0].label in HELD_GESTURES
    if held and np.median([take.end - take.start for take in takes]) < _BRIEF_FRAMES:
        return "it is too brief. Hold it for a whole second"
    if np.median([peak_level(take.power).max() for take in takes]) < _WEAK_LEVEL:
        return _FAULTS["stands out"]
    return ""
