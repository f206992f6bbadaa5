"""The rider's own call for help. It is heard in every mode, whatever came before it."""

import math
from collections import deque

from wheelchair_hmi.intent import Command, Intent, Signal
from wheelchair_hmi.rider.sequences import Run, StopsInARow

_STOPS = 3
#: From the end of one gesture until the next is heard. A rider who steers looks for longer.
_BRISK_S = 1.2
#: A clench takes longer to be heard.
_BRISK_CLENCH_S = 1.6
#: How long a gesture is heard for, if it is short, and if it is held.
_SHORT_S, _HELD_S = 1.0, 1.25
#: A switch is heard sooner, and fidgeting presses it too.
_SWITCH_HELD_S = 1.7
#: The jaw opens for less between two bites, and a twitch closes a switch for less.
_DELIBERATE_S = 0.25


class Rhythm:
    """Follows brisk, short gestures. The one under way may still turn out to be held."""

    def __init__(self) -> None:
        #: The last few, with the one under way.
        self.steps: deque[str] = deque(maxlen=4)
        self._began_s = self._active_s = 0.0

    def push(self, t_s: float, command: str, lasts: bool) -> None:
        if command:
            brisk_s = _BRISK_CLENCH_S if command == Command.SU else _BRISK_S
            if not (self.held_s <= _SHORT_S and 0 <= t_s - self._active_s <= brisk_s):
                self.steps.clear()
            self.steps.append(command)
            self._began_s = t_s
        if command or lasts:
            self._active_s = t_s

    def ends_in(self, run: Run) -> bool:
        return tuple(self.steps)[-len(run) :] == run

    @property
    def held_s(self) -> float:
        return self._active_s - self._began_s


class SwitchCall:
    """Three short presses and a held one. A switch, unlike the jaw, is pressed by each bite."""

    _RUN = ("press",) * 4

    def __init__(self) -> None:
        self._rhythm, self._closed_s = Rhythm(), -math.inf

    @property
    def pending(self) -> bool:
        return self._rhythm.ends_in(self._RUN)

    def push(self, t_s: float, pressed: bool, closed: bool) -> bool:
        if pressed and min(t_s - self._closed_s, self._rhythm.held_s) < _DELIBERATE_S:
            self._rhythm.steps.clear()
        self._closed_s = t_s if closed else self._closed_s
        self._rhythm.push(t_s, "press" * pressed, closed)
        if called := self.pending and self._rhythm.held_s >= _SWITCH_HELD_S:
            self._rhythm.steps.clear()
        return called


class CallListener:
    def __init__(self, gap_s: float) -> None:
        self._stops, self._rhythm = StopsInARow(gap_s), Rhythm()
        #: The gesture under way is a call if it lasts, so it must not drive.
        self.pending = False

    def push(self, intent: Intent, call: Run) -> bool:
        """Say whether this step completes the rider's `call`. Three stops are anyone's."""
        rhythm, command = self._rhythm, intent.command
        if command == Command.ST and Command.SD in call:  # two raises that came close together
            command = Command.SD
        rhythm.push(intent.t_s, command, bool(intent.held))
        if intent.eating or intent.signal == Signal.LOST:
            rhythm.steps.clear()
        if intent.eating:
            self._stops.forget()
        complete = bool(call) and Command.ST not in call and rhythm.ends_in(call)
        self.pending = complete and len(set(call)) == 1  # only a hold tells it from arming
        called = complete and (rhythm.held_s >= _HELD_S or not self.pending)
        called |= self._stops.push(intent) == _STOPS or command == Command.CALL
        if called:
            rhythm.steps.clear()
        return called
