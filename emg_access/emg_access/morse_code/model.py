"""Morse by timing that follows the person: seven cursor commands, and text."""

import math
from dataclasses import dataclass
from typing import Annotated, Any

from msgspec import Meta

from emg_access.meter import Design
from emg_access.method import Decider, Decision, Model
from emg_access.switch.contact import Contact, Gate
from emg_common.arrays import FloatArray
from emg_common.stored import Positive, require

CURSOR_CODES = {
    "stop": ".",
    "up": "..",
    "down": "--",
    "left": ".-",
    "right": "-.",
    "click": "-",
    "double_click": "...",
}
_LETTERS = (
    ".- -... -.-. -.. . ..-. --. .... .. .--- -.- .-.. -- "
    "-. --- .--. --.- .-. ... - ..- ...- .-- -..- -.-- --.."
)
TEXT_CODES = {
    **dict(zip("abcdefghijklmnopqrstuvwxyz", _LETTERS.split(), strict=True)),
    **{str(digit): ("-----.....-----")[10 - digit : 15 - digit] for digit in range(10)},
    ".": ".-.-.-",
    ",": "--..--",
    "space": "..--",
    "backspace": "----",
    "enter": ".-.-",
}
CURSOR, TEXT = "cursor", "text"
_MEANINGS = {
    mode: {code: name for name, code in codes.items()}
    for mode, codes in ((CURSOR, CURSOR_CODES), (TEXT, TEXT_CODES))
}
#: A contraction this long is not Morse at all. It is how a single-switch rider leaves the computer.
TOO_LONG_S = 4.0
_SHORTEST_MODE_HOLD_S = 1.5
_LEARNING_RATE = 0.15
_FURTHEST_DRIFT = 2.0
_LONGEST_CODE = 8
_Length = Annotated[float, Meta(ge=0.01, le=TOO_LONG_S)]


@dataclass(frozen=True, eq=False)
class Morse(Model):
    contact: Contact
    #: Typical lengths, as the contact sees them.
    dit_s: _Length
    dah_s: _Length
    gap_s: _Length
    click_s: Positive

    def __post_init__(self) -> None:
        require(self.dit_s < self.dah_s, "dit_s must be less than dah_s")

    @property
    def mode_hold_s(self) -> float:
        """One contraction at least this long switches between cursor and text."""
        return min(max(_SHORTEST_MODE_HOLD_S, 1.8 * self.click_s), TOO_LONG_S - 0.8)

    def design(self, rate_hz: float) -> Design:
        return self.contact.design(rate_hz)

    def decider(self) -> Decider:
        return _Reader(self)

    def command_for(self, label: str) -> str:
        return label if label in CURSOR_CODES else ""


class Key:
    """Turns levels into pulses, and drops those too short to be meant."""

    def __init__(self, contact: Contact) -> None:
        self.gate = Gate(contact)
        self._hop_s = contact.gauge.hop_s
        self._start_s = 0.0

    def step(self, t_s: float, level: float, shortest_s: float) -> tuple[float, float] | None:
        """Return a pulse's start and end, once it is over."""
        was_closed = self.gate.closed
        if self.gate.step(t_s, level):
            self._start_s = t_s - self._hop_s
        ended = was_closed and not self.gate.closed
        if ended and self.gate.high_s - self._start_s >= shortest_s:
            return self._start_s, self.gate.high_s
        return None


class _Reader(Decider):
    def __init__(self, model: Morse) -> None:
        self._model, self._key = model, Key(model.contact)
        self._mode, self._code, self._typed = CURSOR, "", ""
        self._end_s = 0.0
        #: The person's present lengths, over their calibrated ones.
        self._pace = 1.0
        self._paces: list[float] = []

    def step(self, t_s: float, row: FloatArray) -> Decision:
        model, gate = self._model, self._key.gate
        level, command = float(model.contact.level(row)), ""
        if pulse := self._key.step(t_s, level, 0.4 * model.dit_s * self._pace):
            self._end_s = pulse[1]
            command = self._add(pulse[1] - pulse[0])
        elif self._code and not gate.closed and t_s - self._end_s > self._pause_s:
            command = self._conclude()
        return Decision(level, gate.closed, command, t_s - self._end_s)

    def finish(self, t_s: float) -> Decision:
        # As if the muscle relaxed at the end of the recording.
        pulse = self._key.step(math.inf, 0.0, 0.4 * self._model.dit_s * self._pace)
        self._end_s = pulse[1] if pulse else self._end_s
        command = self._add(pulse[1] - pulse[0]) if pulse else ""
        return Decision(command=command or self._conclude(), delay_s=t_s - self._end_s)

    def interrupt(self) -> None:
        self._code, self._paces = "", []
        self._key.gate.interrupt()

    def use(self, tool: str) -> None:
        self._mode = TEXT if tool == "keyboard" else CURSOR

    def facts(self) -> dict[str, Any]:
        unit_s = round(self._unit_s, 3)
        return {"mode": self._mode, "code": self._code, "unit_s": unit_s, "text": self._typed}

    @property
    def _unit_s(self) -> float:
        # The contact lengthens a pulse by as much as it shortens a gap, so the sum is true.
        return self._pace * (self._model.dit_s + self._model.gap_s) / 2

    @property
    def _pause_s(self) -> float:
        """Halfway from the gap inside a code, one unit, to that between letters, three."""
        return self._pace * self._model.gap_s + self._unit_s

    def _add(self, length_s: float) -> str:
        model = self._model
        if length_s >= model.mode_hold_s:
            self._code, self._paces = "", []
            if length_s >= TOO_LONG_S:
                return ""
            self._mode = TEXT if self._mode == CURSOR else CURSOR
            return self._mode
        short = length_s < self._pace * math.sqrt(model.dit_s * model.dah_s)
        self._code = self._code[-_LONGEST_CODE:] + ("." if short else "-")
        self._paces = [
            *self._paces[-_LONGEST_CODE:],
            length_s / (model.dit_s if short else model.dah_s),
        ]
        meanings = _MEANINGS[self._mode]
        continues = any(code != self._code and code.startswith(self._code) for code in meanings)
        return self._conclude() if self._code in meanings and not continues else ""

    def _conclude(self) -> str:
        command = _MEANINGS[self._mode].get(self._code, "")
        if command and command != "click":  # a click is longer than a dah, by choice
            for pace in self._paces:
                self._pace *= (pace / self._pace) ** _LEARNING_RATE
            self._pace = min(max(self._pace, 1 / _FURTHEST_DRIFT), _FURTHEST_DRIFT)
        self._code, self._paces = "", []
        if self._mode == TEXT and command == "backspace":
            self._typed = self._typed[:-1]
        elif self._mode == TEXT:
            self._typed = (self._typed + (command if len(command) < 2 else " "))[-60:]
        return command
