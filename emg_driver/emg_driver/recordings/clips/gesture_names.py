"""Which gesture the name of a clip folder stands for, however it is spelt."""

import re

from emg_common.spelling import SURELY, nearest

GESTURES = ("jaw", "brow", "brow_double", "left_wink", "right_wink")
#: A name that is like a gesture's, but could be something else.
DOUBTFUL = "?"
_MEANINGS = {
    "jaw": "jaw jaws clench clenches clenched clenching",
    "brow": "brow brows eyebrow eyebrows",
    "raise": "raise raises raised raising lift up",
    "wink": "wink winks winked winking",
    "blink": "blink blinks close closed shut",
    "double": "double twice",
    "left": "left l",
    "right": "right r",
    "": "eye teeth single hold held clip clips data trial trials gesture",
    "other": "not no other everyday open move moving side furrow frown down relax relaxed chew",
}
_WORDS = {word: meaning for meaning, words in _MEANINGS.items() for word in words.split()}
_LONGEST_FIRST = "|".join(sorted((word for word in _WORDS if len(word) > 1), key=len)[::-1])
_PLAIN = {
    frozenset(words.split()): gesture
    for gesture, spellings in {
        "jaw": ["jaw"],
        "brow": ["brow", "brow raise"],
        "brow_double": ["brow double", "brow raise double", "raise double"],
        "left_wink": ["left wink"],
        "right_wink": ["right wink"],
    }.items()
    for words in spellings
}
_KEY_WORDS = ("jaw", "clench", "brow", "eyebrow", "wink")


def gesture_named(name: str) -> str:
    """Return the gesture, `DOUBTFUL`, or "" for a name of something else."""
    words = []
    for part in re.findall(r"[a-z]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower()):
        joined = re.fullmatch(f"(?:{_LONGEST_FIRST})+", part[:40])
        words += re.findall(_LONGEST_FIRST, part) if joined else [part]
    meant = frozenset(_WORDS.get(word, word) for word in words) - {""}
    if "other" in meant:
        return ""
    if meant in _PLAIN:
        return _PLAIN[meant]
    sided = bool(meant & {"left", "right"}) and meant <= {"left", "right", "blink"}
    alike = any(key in word for word in words for key in _KEY_WORDS)
    misspelt = nearest("_".join(words), (*GESTURES, "clench", "eyebrow"), SURELY)
    return DOUBTFUL if sided or alike or misspelt or meant == {"raise"} else ""
