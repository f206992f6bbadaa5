"""What the rider is asked to do, in order."""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Step:
    label: str
    title: str
    instruction: str
    #: How long each clip asks for the movement, and how many clips there are.
    act_s: float
    clips: int = 1
    #: A gesture has a countdown before it and a rest after it, inside its clip.
    gesture: bool = False
    #: The dots and dashes to clench, in a step of Morse.
    code: str = ""


_HOLD = "at the high tone, and hold until the low tone."
_STEPS = (
    Step("rest", "Rest", "Relax your face and look ahead. Blink as usual.", 8.0),
    Step("jaw", "Clench", f"Clench your teeth gently {_HOLD}", 1.5, 6, True),
    Step("brow", "Raise brows", "At the high tone, flick your eyebrows up once.", 1.2, 6, True),
    Step(
        "brow_double",
        "Raise brows twice",
        "At the high tone, flick your eyebrows up twice, quickly.",
        1.5,
        6,
        True,
    ),
    Step("left_wink", "Left wink", f"Shut your left eye firmly {_HOLD}", 1.5, 6, True),
    Step("right_wink", "Right wink", f"Shut your right eye firmly {_HOLD}", 1.5, 6, True),
    Step("blink", "Blink", "Blink about once a second: some lightly, and some hard.", 8.0),
    Step("bite", "Bite", "Tap your teeth together briefly, about once every two seconds.", 8.0),
    Step("swallow", "Swallow", "Swallow once or twice, as you usually do.", 6.0),
    Step("talk", "Talk", "Talk as you usually do: count, or say what you ate today.", 12.0),
    Step("look_around", "Look around", "Look left, right, up and down, and blink.", 12.0),
    Step("smile", "Smile", "Smile broadly, and laugh if you can.", 4.0),
)
#: With fewer tries, one slip would turn the verdict.
_SHORT_CLIPS = 5


def round_steps(short: bool = False) -> tuple[Step, ...]:
    """Return the round of about three and a half minutes, or less for a rider who tires."""
    if not short:
        return _STEPS
    return tuple(
        replace(step, clips=_SHORT_CLIPS) if step.gesture else replace(step, act_s=step.act_s / 2)
        for step in _STEPS
    )
