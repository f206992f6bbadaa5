"""Finds the name that a user meant."""

from collections.abc import Iterable
from difflib import get_close_matches

#: So alike that it is a slip, and not some other program's name.
SURELY = 0.8
_PERHAPS = 0.6


def nearest(name: str, known: Iterable[str], likeness: float = _PERHAPS) -> str:
    return "".join(get_close_matches(name.lower(), list(known), 1, likeness))


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """Return the end of a sentence, or ""."""
    return f"; did you mean {meant}?" if (meant := nearest(name, known)) else ""
