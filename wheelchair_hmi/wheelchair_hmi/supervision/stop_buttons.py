"""Stop buttons. Each topic holds the chair by itself, until whoever pressed it lets go.

A message does not say who sent it, so all that is known is who publishes the topic.
"""

import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from wheelchair_hmi.settings import Settings
from wheelchair_hmi.supervision.heartbeat import Heartbeat

ESTOP = "estop"
DISMISS = "; if it was taken off, an attendant can dismiss it"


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
    #: It is from before a restart.
    recalled: bool = False


class StopButtons:
    def __init__(self, settings: Settings) -> None:
        beating = (settings.estop_topics or (ESTOP,)) if settings.estop_heartbeat_s else ()
        #: The topics of which a setting asks a heartbeat, and those that may have one anyway.
        self._asked = frozenset(beating)
        self._beats: defaultdict[str, Heartbeat] = defaultdict(Heartbeat)
        self._least_patience_s = settings.sensor_timeout_s
        self._heartbeat_s = settings.estop_heartbeat_s
        #: When each button that must go on publishing will have been silent for too long.
        self._due_s = dict.fromkeys(beating, -math.inf)
        self._presses: dict[str, _Press] = {}
        self._shared: set[str] = set()

    def hear(self, word: Word, now_s: float) -> None:
        topic, publishers = word.topic, word.publishers
        alone = len(publishers) < 2
        self._shared = self._shared - {topic} if alone else self._shared | {topic}
        if topic not in self._asked:
            (beat := self._beats[topic]).hear(word.pressed, now_s)
            if beat.patience_s < math.inf:
                self._due_s[topic] = now_s + max(beat.patience_s, self._least_patience_s)
        elif alone:  # or one button's beat would hide another's silence
            self._due_s[topic] = now_s + self._heartbeat_s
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

    def recall(self, topic: str) -> None:
        """Hold the chair until a button that was `unreleased` before a restart says otherwise."""
        self._presses[topic] = _Press(0, frozenset(), recalled=True)

    def missed(self, now_s: float) -> set[str]:
        """Return the silent buttons that no setting asks for."""
        awaited = {topic for topic, due_s in self._due_s.items() if now_s > due_s}
        awaited |= {topic for topic, press in self._presses.items() if press.recalled}
        return awaited - self._asked

    def dismiss(self, now_s: float, published: Callable[[str], bool]) -> list[str]:
        """Stop waiting for the buttons whose programs have gone, and return their topics."""
        gone = sorted(topic for topic in self.missed(now_s) if not published(topic))
        for topic in gone:
            for known in (self._due_s, self._presses, self._beats):
                known.pop(topic, None)
        return gone

    @property
    def unreleased(self) -> set[str]:
        """The topics whose silence would not mean that the button is out."""
        return self._presses.keys() | (self._due_s.keys() - self._asked)

    @property
    def holding(self) -> str:
        """Return why a press holds the chair, or ""."""
        for topic, press in self._presses.items():
            pressed = "the emergency stop is pressed" + f" on {topic}" * (topic != ESTOP)
            if topic in self._shared:
                return f"{pressed}, or was. {_apart(topic)}"
            if press.recalled:
                since = "counts as pressed until it says otherwise, as the chair has restarted"
                return f"the stop button on {topic} {since}{self._cure(topic)}"
            return pressed
        return ""

    @property
    def deadline_s(self) -> float:
        return min(self._due_s.values(), default=math.inf)

    def silence(self, now_s: float) -> str:
        """Return which button has missed its heartbeat, or ""."""
        for topic, due_s in self._due_s.items():
            if now_s > due_s:
                silent = f"the stop button on {topic} is silent, which counts as pressed"
                shared = topic in self._shared and topic in self._asked
                return _apart(topic) if shared else silent + self._cure(topic)
        return ""

    def _cure(self, topic: str) -> str:
        return "" if topic in self._asked else DISMISS


def _apart(topic: str) -> str:
    return (
        f"Several buttons share {topic}, and cannot be told apart: "
        "give each its own topic, in estop_topics"
    )
