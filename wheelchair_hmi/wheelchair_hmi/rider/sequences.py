"""Deliberate gesture sequences: arming, disarming, reverse, the computer, the menu and the call."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

from wheelchair_hmi.intent import Command, Intent, Signal

Run = tuple[str, ...]

# Everyday life makes the later ones more often: chewing is a run of SU.
_PREFERENCE = (Command.TL, Command.TR, Command.SD, Command.SU)
_FROM_A_MENU = (Command.ARM, Command.PC, Command.MENU)  # deliberate as they are
#: Takes the place of a step that was no deliberate clench, and is in no sequence.
_EATING = "eating"
_DOUBLE_RAISE_S = 1.2
_LONGEST_RUN = 8
#: Time to repeat a gesture that was missed, twice if need be, in usual gaps.
_PATIENCE = 3.5
#: A slow rider's sequence is over only when they have been still for longer than their own pace.
_PACE_MARGIN = 1.25
#: A rider who is steering drives on sooner than this, in usual gaps.
_LONG_REST = 3.0


@dataclass(frozen=True)
class Sequences:
    """An empty sequence is one that this rider cannot give."""

    arm: Run = ()
    disarm: Run = ()
    computer: Run = ()
    reverse: Run = ()
    menu: Run = ()
    #: `call_gesture` says how briskly each kind is made.
    call: Run = ()

    @cached_property
    def forgiving(self) -> tuple[Run, ...]:
        """Those that a disarmed rider may give slowly. Eating is a slow run of SU."""
        offered = self.arm, self.computer
        return tuple(run for run in offered if len(run) > 1 and Command.SU not in run)


@lru_cache(maxsize=32)
def sequences_for(available: tuple[str, ...]) -> Sequences:
    """Choose sequences from the commands that a rider has."""
    if Command.ARM in available:
        return Sequences(
            (Command.ARM,), (Command.ARM,), (Command.PC,), (), (Command.MENU,), (Command.CALL,)
        )
    usable = [command for command in _PREFERENCE if command in available]
    stops = (Command.ST,) * 3 if Command.ST in available else ()
    if not usable:
        return Sequences(call=stops)
    a = usable[0]
    arm: Run = (a,) * 4
    computer: Run = (a,) * 6
    menu: Run = (a,) * 8
    reverse: Run = ()
    call: Run = (Command.ST if a == Command.SD else a,) * 3  # a raise cannot be held
    if len(usable) > 1:
        b = usable[1]
        arm, computer = (a, b, a), (b, a, b)
        menu = (a if b == Command.SU else b,) * 3
        call = b, b, a, a  # so that one slip can make no more of it than the computer's
        # Nobody steers by dithering five times.
        reverse = () if Command.SD in available else (b, a, b, a, b)
    disarm = (Command.ST, Command.ST) if Command.ST in available else arm
    return Sequences(arm, disarm, computer, reverse, menu, stops or call)


class _Step(NamedTuple):
    command: str
    #: How long the face had given nothing before it.
    after_s: float


class RunListener:
    """Groups commands into runs that have a neutral face before and after them.

    A sequence must be a whole run, so one that merely occurs amid other movement does not count.
    """

    def __init__(self, gap_s: float) -> None:
        self._gap_s = gap_s
        self._steps: list[_Step] = []
        self._command_s = self._active_s = 0.0

    def forget(self) -> None:
        self._steps = []

    def push(
        self, intent: Intent, forgiving: tuple[Run, ...] = (), doubtful: Run = ()
    ) -> Run | None:
        """Return a run at the step where it ends.

        Each of the sequences in `forgiving` may have long gaps in it, and one gesture twice. The
        `doubtful` one may have been steering, and so needs a longer rest after it.
        """
        if intent.command:
            self._add(intent)
        if intent.command or intent.held:
            self._active_s = intent.t_s
        if intent.eating and self._steps and self._steps[-1].command == Command.SU:
            self._steps[-1] = self._steps[-1]._replace(command=_EATING)
        if not self._steps:
            return None
        quiet_s, patience_s = intent.t_s - self._active_s, _PATIENCE * self._gap_s
        run, done, pace_s = self.furthest(forgiving, forgiving)
        if not done:
            run = tuple(step.command for step in self._attempts()[-1])
            wait_s = self._gap_s * (_LONG_REST if run == doubtful else 1)
            wait_s = 0.0 if run[-1] in _FROM_A_MENU else wait_s
        else:
            wait_s = max(self._gap_s, _PACE_MARGIN * pace_s) if done == len(run) else math.inf
        if quiet_s >= wait_s and intent.neutral and intent.signal == Signal.GOOD:
            self.forget()
            return run
        if quiet_s > patience_s + (wait_s if wait_s < math.inf else 0.0):
            self.forget()  # the chair must not arm long after it was asked to
        return None

    def _add(self, intent: Intent) -> None:
        step = _Step(intent.command, intent.t_s - self._active_s)
        if intent.command in _FROM_A_MENU:
            self.forget()
        elif intent.command == Command.ST and self._ends_in_a_first_raise(intent.t_s):
            step = step._replace(after_s=self._steps.pop().after_s)
        self._steps = [*self._steps[-_LONGEST_RUN:], step]
        self._command_s = intent.t_s

    def _ends_in_a_first_raise(self, t_s: float) -> bool:
        recent = t_s - self._command_s < _DOUBLE_RAISE_S
        return recent and bool(self._steps) and self._steps[-1].command == Command.SD

    def _attempts(self) -> list[list[_Step]]:
        """Return the run, and each tail of it with which the rider may have started afresh."""
        steps = self._steps
        tails = [steps[at:] for at in range(1, len(steps)) if steps[at].after_s > self._gap_s + 0.1]
        return [steps, *(tail for tail in tails if _pace_s(tail) < self._gap_s)]

    def furthest(
        self, wanted: tuple[Run, ...], forgiving: tuple[Run, ...]
    ) -> tuple[Run, int, float]:
        """Return the sequence that has got furthest, how far, and at what pace."""
        found: tuple[Run, int, float] = (), 0, 0.0
        for steps in self._attempts() if self._steps else ():
            heard = tuple(step.command for step in steps)
            for sequence in wanted:
                done = _progress(heard, sequence, repeats=sequence in forgiving)
                if done > found[1]:
                    found = sequence, done, _pace_s(steps)
        return found


def _pace_s(steps: list[_Step]) -> float:
    return min((step.after_s for step in steps[1:]), default=0.0)


def _progress(heard: Run, sequence: Run, repeats: bool) -> int:
    """Return how many steps of `sequence` are done, or 0 if `heard` is not its beginning."""
    twice = [at for at in range(1, len(heard)) if heard[at] == heard[at - 1]]
    # In a sequence of one gesture, only the count tells it from another.
    if repeats and len(twice) == 1 and len(set(sequence)) > 1:
        heard = heard[: twice[0]] + heard[twice[0] + 1 :]
    return len(heard) if heard == sequence[: len(heard)] else 0


class StopsInARow:
    """Counts `ST ST ST`, whatever came before it and however poor the signal."""

    def __init__(self, gap_s: float) -> None:
        self._gap_s = gap_s
        self._stopped_s = self._until_s = -math.inf
        self._count = 0

    def push(self, intent: Intent) -> int:
        """Return which of the row this step's stop is, or 0 if it is none."""
        in_time = self._stopped_s <= intent.t_s <= self._until_s
        if intent.command == Command.ST:
            self._stopped_s, self._until_s = intent.t_s, intent.t_s + self._gap_s
            self._count = self._count + 1 if in_time else 1
            return self._count
        if intent.command == Command.SD and in_time:  # it may be the first raise of the next stop
            self._until_s = max(self._until_s, intent.t_s + _DOUBLE_RAISE_S)
        elif intent.command:
            self.forget()
        return 0

    def forget(self) -> None:
        self._stopped_s = self._until_s = -math.inf
