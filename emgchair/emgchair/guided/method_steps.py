"""The guided rounds of the access methods."""

import re
from collections.abc import Sequence
from dataclasses import replace

from emg_access.morse_code.model import CURSOR_CODES
from emg_classifier.profile import METHOD
from emg_common.errors import UserError
from emg_common.notices import tell
from emgchair.guided.steps import Step, round_steps

_WORDS = ("up", "down", "left", "right", "stop", "click")
_USUAL_LABELS = {
    "switch": ("rest", "jaw", "brow", "look_around", "talk"),
    "click": ("rest", "jaw", "look_around", "talk"),
    "jaw": ("rest", "jaw", "look_around"),
}
_JAW_STEPS = (
    Step("chew", "Chew", "Chew steadily, on gum or on nothing.", 12.0),
    Step("jaw_open", "Open", "Open your mouth wide at the high tone, until the low.", 1.5, 6, True),
)


def method_steps(
    method: str, gestures: Sequence[str] = (), words: Sequence[str] = ()
) -> tuple[Step, ...]:
    """Return the round. `gestures` and `words` replace the usual ones."""
    for label in (*gestures, *words):
        if not re.fullmatch(r"\w+", label) or label != label.lower():
            raise UserError(f"{label!r} cannot be a label: use lower-case letters, digits and _")
    if method == METHOD:
        return round_steps()
    usual = {step.label: step for step in round_steps()}
    if method == "morse":
        return (usual["rest"], *map(_code_step, CURSOR_CODES))
    if method == "words":
        spoken = (
            Step(word, word.title(), f"At the high tone, whisper: {word}", 1.2, 12, True)
            for word in words or _WORDS
        )
        noise = Step("noise", "Other movement", "Swallow, cough and turn your head.", 15.0)
        return (replace(usual["rest"], label="silence"), *spoken, noise)
    steps = [usual[label] for label in _USUAL_LABELS[method]]
    if gestures:
        steps = [step for step in steps if not step.gesture]
        steps[1:1] = [
            usual.get(label) or Step(label, label, f"At the high tone: {label}.", 1.5, 6, True)
            for label in gestures
        ]
    return (*steps, *(_JAW_STEPS if method == "jaw" else ()))


def _code_step(label: str) -> Step:
    code = CURSOR_CODES[label]
    pulses = ", ".join("short" if symbol == "." else "long" for symbol in code)
    title = label.replace("_", " ").capitalize()
    return Step(label, title, f"At the high tone, clench: {pulses}.", 2.0, 5, True, code)


def for_the_synthetic_person(steps: Sequence[Step]) -> list[Step]:
    """Leave out what they cannot do. Raise `UserError` if that is every gesture."""
    from emg_driver.synthetic import LABELS

    possible = [step for step in steps if step.code or step.label in LABELS]
    if others := ", ".join(step.label for step in steps if step not in possible):
        if not any(step.gesture for step in possible):
            raise UserError(f"the synthetic person cannot do {others}; that needs a real headband")
        tell(f"the synthetic person cannot do {others}, which is skipped")
    return possible
