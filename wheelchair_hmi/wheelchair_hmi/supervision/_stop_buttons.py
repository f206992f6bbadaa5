"""Stop buttons. Each topic holds the chair by itself, until whoever pressed it lets go.

A message does not say who sent it, so all that is known is who publishes the topic.
"""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from wheelchair_hmi.settings import Settings

ESTOP = "estop"


class Word(NamedTuple):
    """One message of a button."""

    topic: str
    pressed: bool
    #: Whatever tells apart those who publish the topic now.
    publishers: frozenset[object] = frozenset()
    #: On the sender's clock. A message is heard up to three times, and not always in order.
    sent_ns: int = 0


@dataclass
class _Press:
    sent_ns: int
    #: Who pressed, if only one could have; and the others, whose word cannot release it.
    presser: frozenset[object]
    others: set[object] = field(default_factory=set)


class StopButtons:
    def __init__(self, settings: Settings) -> None:
        self._heartbeat_s = settings.estop_heartbeat_s
        beating = (settings.estop_topics or (ESTOP,)) if self._heartbeat_s else ()
        self._heard_s = dict.fromkeys(beating, -math.inf)
        self._presses: dict[str, _Press] = {}
        self._shared: set[str] = set()

    def hear(self, word: Word, now_s: float) -> None:
        topic, publishers = word.topic, word.publishers
        alone = len(publishers) < 2
        self._shared = self._shared - {topic} if alone else self._shared | {topic}
        if topic in self._heard_s and alone:  # or one button's beat would hide another's silence
            self._heard_s[topic] = now_s
        press = self._presses.get(topic)
        if word.pressed and (alone or not press):
            press = self._presses[topic] = _Press(
                word.sent_ns, publishers if alone else frozenset()
            )
        if not press:
            return
        if word.pressed and not alone:
            press.presser = frozenset()  # a second one may be pressed too
        press.others |= publishers - press.presser if not alone else set()
        if not word.pressed and alone and word.sent_ns >= press.sent_ns:
            if press.others & publishers:
                self._shared.add(topic)
            else:
                del self._presses[topic]

    @property
    def holding(self) -> str:
        """Return why a press holds the chair, or ""."""
        for topic in self._presses:
            pressed = "the emergency stop is pressed" + f" on {topic}" * (topic != ESTOP)
            return f"{pressed}, or was. {_apart(topic)}" if topic in self._shared else pressed
        return ""

    @property
    def deadline_s(self) -> float:
        return min(self._heard_s.values(), default=math.inf) + self._heartbeat_s

    def silence(self, now_s: float) -> str:
        """Return which button has missed its heartbeat, or ""."""
        for topic, heard_s in self._heard_s.items():
            if now_s - heard_s > self._heartbeat_s:
                silent = f"the stop button on {topic} is silent, which counts as pressed"
                return _apart(topic) if topic in self._shared else silent
        return ""


def _apart(topic: str) -> str:
    return (
        f"Several buttons share {topic}, and cannot be told apart: "
        "give each its own topic, in estop_topics"
    )
