"""Connell's recogniser: one second of envelope from the onset, against an average of each label."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from emg_access.clips import resting_rows
from emg_access.meter import Design
from emg_access.method import Decider, Decision, Model
from emg_access.switch.contact import Contact, Gate, Gauge
from emg_common.arrays import FloatArray
from emg_common.errors import UserError
from emg_common.stored import require
from emg_driver.recordings.clips import Clip

#: RMS over 50 ms passes about as much as the paper's 10 Hz low-pass.
ENVELOPE = Gauge("rms", window_s=0.05, hop_s=0.01, low_hz=35.0, high_hz=450.0, mend_jumps=False)
_STEPS = 100


@dataclass(frozen=True, eq=False)
class Templates(Model):
    contact: Contact
    #: Compare on and off, as for Morse, or else the envelope scaled to its peak, as for words.
    binary: bool
    labels: tuple[str, ...]
    #: The command of each label, or "".
    commands: tuple[str, ...]
    shapes: FloatArray

    def __post_init__(self) -> None:
        require(self.shapes.shape == (len(self.labels), _STEPS), "shapes has the wrong size")
        require(len(self.commands) == len(self.labels) > 0, "commands has the wrong length")

    def design(self, rate_hz: float) -> Design:
        return self.contact.design(rate_hz)

    def decider(self) -> Decider:
        return _Matcher(self)

    def command_for(self, label: str) -> str:
        return dict(zip(self.labels, self.commands, strict=True)).get(label, "")


def _shape(levels: Sequence[float] | FloatArray, binary: bool) -> FloatArray:
    second = np.zeros(_STEPS)
    second[: len(levels)] = levels
    return (second > 1).astype(float) if binary else second / second.max()


class _Matcher(Decider):
    def __init__(self, model: Templates) -> None:
        self._model, self._gate = model, Gate(model.contact)
        self._levels: list[float] = []

    def step(self, t_s: float, row: FloatArray) -> Decision:
        level = float(self._model.contact.level(row))
        if self._gate.step(t_s, level) or self._levels:
            self._levels.append(level)
        if len(self._levels) == _STEPS:
            return self.finish(t_s)
        return Decision(level, self._gate.closed)

    def finish(self, t_s: float) -> Decision:
        model, levels, self._levels = self._model, self._levels, []
        if not levels:
            return Decision()
        nearest = int(abs(model.shapes - _shape(levels, model.binary)).sum(axis=1).argmin())
        return Decision(levels[-1], False, model.commands[nearest], t_s - self._gate.high_s)

    def interrupt(self) -> None:
        self._levels = []
        self._gate.interrupt()

    def facts(self) -> dict[str, Any]:
        return {"words": [command for command in self._model.commands if command]}


def voice_contact(clips: Sequence[Clip]) -> Contact:
    """Return a contact on the envelope less its average noise floor."""
    rest = resting_rows(clips, [ENVELOPE.design().rows(clip.signal) for clip in clips])
    floors, total = rest.mean(axis=0), rest.sum(axis=1)
    threshold = max(2 * float(total.std()), 1e-9)
    return Contact(ENVELOPE, floors, np.ones_like(floors), threshold, 0.5, 0.1, threshold, ())


def fit_templates(
    clips: Sequence[Clip], contact: Contact, commands: dict[str, str], binary: bool
) -> Templates:
    """Average the clips of each label in `commands`."""
    tries: dict[str, list[FloatArray]] = {}
    for clip in clips:
        levels = contact.level(contact.gauge.design().rows(clip.signal))
        if clip.label in commands and levels.max() > 1:
            second = levels[np.argmax(levels > 1) :][:_STEPS]
            tries.setdefault(clip.label, []).append(_shape(second, binary))
    if not any(commands[label] for label in tries):
        raise UserError("no clip rises above the resting noise, so there is nothing to learn")
    shapes = np.array([np.mean(each, axis=0) for each in tries.values()])
    shapes = (shapes > 0.5).astype(float) if binary else shapes / shapes.max(axis=1, keepdims=True)
    named = tuple(commands[label] for label in tries)
    return Templates(replace(contact, gestures=()), binary, tuple(tries), named, shapes)
