"""Turns key presses into gestures that a face can make, however brief or quick the taps are."""

import math
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

from emg_features.settings import HELD_GESTURES, WINKS

#: The least that is surely heard. The brows keep their own pace, and need this long to finish.
_SHORTEST_S = {"jaw": 0.4, **dict.fromkeys(WINKS, 0.48), "brow": 0.3, "brow_double": 0.9}
_SHORTEST_CONTACT_S = 0.1
#: The rest before a held gesture. An eye that has just opened hides the other's wink for longer.
_REST_S, _BETWEEN_EYES_S = 0.6, 0.75
_MOST_WAITING = 5
# A browser that dies with a key down must not leave the chair turning.
_LEASE_S = 1.0


@dataclass
class _Press:
    label: str
    #: It works a switch or a Morse key, so its own length counts.
    exact: bool
    down: bool = True
    began_s: float = math.inf


class FaceKeys:
    def __init__(self, make_face: Callable[[str], None]) -> None:
        self._make_face = make_face
        self._presses: deque[_Press] = deque()
        self._key, self._key_s = "rest", 0.0
        self._last, self._ended_s = "rest", -math.inf

    def hold(self, label: str, now_s: float, exact: bool = False) -> None:
        """Take the key that is down now, or "rest". It counts as let go unless this is repeated."""
        changed, self._key, self._key_s = label != self._key, label, now_s
        if changed:
            for press in self._presses:
                press.down = False
            if label.startswith("brow"):  # slowing and stopping wait for nothing
                self._drop(HELD_GESTURES, now_s)
            if label != "rest" and len(self._presses) < _MOST_WAITING:
                self._presses.append(_Press(label, exact and label == "jaw"))
        self._play(now_s)

    def update(self, now_s: float) -> None:
        if now_s - self._key_s > _LEASE_S:
            self.hold("rest", now_s)
        self._play(now_s)

    def forget(self, now_s: float) -> None:
        """Taps from before a stop must not arm the chair after it."""
        self._drop(tuple(_SHORTEST_S), now_s)

    def _drop(self, labels: tuple[str, ...], now_s: float) -> None:
        if self._presses and self._presses[0].label in labels and self._presses[0].began_s <= now_s:
            self._end(now_s)
        self._presses = deque(press for press in self._presses if press.label not in labels)

    def _play(self, now_s: float) -> None:
        if not self._presses:
            return
        press = self._presses[0]
        shortest_s = _SHORTEST_CONTACT_S if press.exact else _SHORTEST_S[press.label]
        if press.began_s > now_s:
            if now_s - self._ended_s >= self._rest_before_s(press):
                press.began_s = now_s
                self._make_face(press.label)
        elif not press.down and now_s - press.began_s >= shortest_s:
            self._end(now_s)

    def _end(self, now_s: float) -> None:
        self._last, self._ended_s = self._presses.popleft().label, now_s
        self._make_face("rest")

    def _rest_before_s(self, press: _Press) -> float:
        if press.exact or press.label not in HELD_GESTURES:
            return 0.0
        return _BETWEEN_EYES_S if {self._last, press.label} == set(WINKS) else _REST_S
