"""Deliberate gesture sequences: arming, disarming, reverse and handing over to the computer."""

from dataclasses import dataclass
from functools import lru_cache

from wheelchair_hmi.intent import Command, Intent, Signal

Run = tuple[str, ...]

# Everyday life makes the later ones more often: chewing is a run of SU.
_PREFERENCE = (Command.TL, Command.TR, Command.SD, Command.SU)
_FROM_A_MENU = (Command.ARM, Command.PC)  # deliberate as they are
_DOUBLE_RAISE_S = 1.2
_LONGEST_RUN = 8


@dataclass(frozen=True)
class Sequences:
    """An empty sequence is one that this rider cannot give."""

    arm: Run = ()
    disarm: Run = ()
    computer: Run = ()
    reverse: Run = ()


@lru_cache(maxsize=32)
def sequences_for(available: tuple[str, ...]) -> Sequences:
    """Choose sequences from the commands that a rider has."""
    if Command.ARM in available:
        return Sequences((Command.ARM,), (Command.ARM,), (Command.PC,))
    usable = [command for command in _PREFERENCE if command in available]
    if not usable:
        return Sequences()
    a = usable[0]
    arm: Run = (a,) * 4
    computer: Run = (a,) * 6
    reverse: Run = ()
    if len(usable) > 1:
        b = usable[1]
        arm, computer = (a, b, a), (b, a, b)
        reverse = () if Command.SD in available else (b, b, a, a)
    disarm = (Command.ST, Command.ST) if Command.ST in available else arm
    return Sequences(arm, disarm, computer, reverse)


class RunListener:
    """Groups commands into runs that have a neutral face before and after them.

    A sequence must be a whole run, so one that merely occurs amid other movement does not count.
    """

    def __init__(self, gap_s: float) -> None:
        self._gap_s = gap_s
        self._run: list[str] = []
        self._spoiled = False
        self._command_s = self._active_s = 0.0

    def forget(self) -> None:
        self._run, self._spoiled = [], False

    def push(self, intent: Intent) -> Run | None:
        """Return a run at the step where it ends."""
        if intent.command in _FROM_A_MENU:
            self._run, self._spoiled = [intent.command], False
        elif intent.command:
            if intent.command == Command.ST and intent.t_s - self._command_s < _DOUBLE_RAISE_S:
                del self._run[-1:]  # that was the first raise of this double
            self._run = [*self._run[-_LONGEST_RUN:], intent.command]
            self._command_s = intent.t_s
        if intent.command or intent.held:
            self._active_s = intent.t_s
        if not self._run:
            return None
        self._spoiled |= intent.signal != Signal.GOOD
        gap_s = 0.0 if self._run[-1] in _FROM_A_MENU else self._gap_s
        if intent.t_s - self._active_s < gap_s or not intent.neutral:
            return None
        run = None if self._spoiled else tuple(self._run)
        self.forget()
        return run
