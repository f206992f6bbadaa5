"""Single-switch driving: the choices are offered in turn, and the switch picks and holds one."""

import math

from emg_access.listener import Reading
from emg_access.scanning.firmness import Firmness
from wheelchair_hmi.intent import Command, Intent, Signal
from wheelchair_hmi.rider.call_gesture import SwitchCall

COMMANDS = {
    "forward": Command.SU,
    "left": Command.TL,
    "right": Command.TR,
    "reverse": Command.RV,
    "arm": Command.ARM,
    "computer": Command.PC,
    "menu": Command.MENU,
}
_DRIVING = ("forward", "left", "right", "reverse", "arm")
_CONFIRMED = ("arm", "computer", "menu")
# The pause comes first, or a rider who tries forward again after a stop would arm the chair.
_PARKED = ("pause", *_CONFIRMED)
_AVAILABLE = tuple(map(str, (*COMMANDS.values(), Command.CALL)))

DWELL_S = 1.2
#: A press this soon after a choice comes up was meant for the one before, so it picks nothing.
TOO_SOON_S = 0.25
#: Arming and handing over take a hold of this length. Chewing is shorter, a spasm longer.
CONFIRM_S = (1.0, 4.0)
#: At the computer the switch is busy clicking, so only a hold this long takes the chair back.
RETURN_S = 4.0
_ROUNDS_BEFORE_SLEEP = 3
# Fidgeting comes in trains, so a disarmed chair wakes only to a press that follows a rest.
_REST_BEFORE_WAKING_S = 2.0


class Scanner:
    """Turns each reading of a switch into an `Intent`.

    It falls silent when nothing is picked. The press that wakes it picks nothing.
    """

    def __init__(self, dwell_s: float = DWELL_S) -> None:
        self.dwell_s = dwell_s
        #: What a press would pick now, or has picked. "" while it sleeps.
        self.choice = ""
        self.choices: tuple[str, ...] = _PARKED
        self._offered_s = self._pressed_s = 0.0
        self._released_s = -math.inf
        self._offers = 0
        self._picked = ""
        self._closed = False
        self._firmness, self._call = Firmness(), SwitchCall()

    def push(self, reading: Reading, armed: bool, computer: bool, menu: bool = False) -> Intent:
        """Take one reading, with the supervisor's latest state."""
        reading = self._firmness.judge(reading)
        t_s, command = reading.t_s, ""
        choices = () if computer or menu else _DRIVING if armed else _PARKED
        if choices != self.choices:
            self.choices, self._picked = choices, ""
            self._start(t_s, awake=armed)
        if reading.command:
            self._pressed_s = t_s
            ready = self.choice and t_s - self._offered_s >= TOO_SOON_S
            self._picked = "computer" if computer else self.choice if ready else ""
            command = str(Command.MENU) if menu else self._motion
        good = reading.signal == Signal.GOOD
        called = self._call.push(t_s, good and bool(reading.command), good and reading.active)
        if called or not good or (self._call.pending and armed):  # a call must not drive
            self._picked, command = "", str(Command.CALL) if called else ""
        if self._closed and not reading.active:
            command = self._confirmed(t_s - self._pressed_s, computer)
            rested = not 0 <= self._pressed_s - self._released_s < _REST_BEFORE_WAKING_S
            self._picked, self._released_s = "", t_s
            self._start(t_s, awake=bool(choices) and (armed or rested))
        elif not reading.active:
            self._advance(t_s)
        self._closed = reading.active
        return Intent(
            t_s,
            _AVAILABLE,
            command,
            held=self._motion,
            neutral=not reading.active,
            signal=reading.signal,
            problem=reading.problem,
            link_lost=reading.link_lost,
        )

    @property
    def offer(self) -> tuple[str, float]:
        """Differs for each offer, even of the same choice."""
        return self.choice, self._offered_s

    @property
    def _motion(self) -> str:
        return "" if self._picked in ("", *_PARKED) else str(COMMANDS[self._picked])

    def _confirmed(self, held_s: float, computer: bool) -> str:
        long_enough = held_s >= RETURN_S if computer else CONFIRM_S[0] <= held_s <= CONFIRM_S[1]
        return str(COMMANDS[self._picked]) if self._picked in _CONFIRMED and long_enough else ""

    def _start(self, t_s: float, awake: bool) -> None:
        self._offers, self._offered_s = 0, t_s
        self.choice = self.choices[0] if awake else ""

    def _advance(self, t_s: float) -> None:
        if not self.choice or 0 <= t_s - self._offered_s < self.dwell_s:
            return
        self._offers, self._offered_s = self._offers + 1, t_s
        # Each further offer of "arm" would be one more chance for a stray contraction.
        rounds = 1 if self.choices == _PARKED else _ROUNDS_BEFORE_SLEEP
        awake = self._offers < rounds * len(self.choices)
        self.choice = self.choices[self._offers % len(self.choices)] if awake else ""
