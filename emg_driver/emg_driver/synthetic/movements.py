"""Each label as a series of pulses, a little different every time."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from emg_common.errors import UserError
from emg_driver.recordings.clips.gesture_names import GESTURES
from emg_driver.synthetic.body import Body, Part
from emg_driver.synthetic.pulse import Pulse


@dataclass(frozen=True)
class Face:
    """Makes the pulses of one movement, in the order in which they start."""

    body: Body
    rng: np.random.Generator

    def pulse(
        self, part: Part, start_s: float, length_s: float, ramp_s: float, size: float = 1.0
    ) -> Pulse:
        effort, reach = size * np.exp(self.rng.uniform(-0.18, 0.18, 2))
        deflection_uv = self.body.deflection_uv[part]
        # The skin drags each electrode a little differently every time.
        drag = self.rng.uniform(0.85, 1.15, len(deflection_uv))
        return Pulse(
            start_s,
            start_s + length_s,
            ramp_s * self.rng.uniform(0.85, 1.15),
            self.body.emg_uv[part] * abs(effort),
            deflection_uv * reach * drag,
            self.body.coupling_s,
        )

    def about(self, low_s: float, high_s: float) -> float:
        return self.rng.uniform(low_s, high_s) * self.body.slowness

    def blink(self, start_s: float) -> Iterator[Pulse]:
        size = self.rng.uniform(0.7, 1.3)
        yield self.pulse(Part.LIDS, start_s, self.about(0.09, 0.15), 0.08, size)

    def brow(self, start_s: float) -> Iterator[Pulse]:
        yield self.pulse(Part.BROWS_UP, start_s, self.about(0.19, 0.25), 0.05)

    def brow_double(self, start_s: float) -> Iterator[Pulse]:
        (first,) = self.brow(start_s)
        yield first
        yield from self.brow(first.end_s + self.about(0.19, 0.25))

    def jerk_frown(self, start_s: float) -> Iterator[Pulse]:
        length_s = self.about(0.15, 0.35)
        yield self.pulse(Part.BROWS_DOWN, start_s, length_s, 0.04)
        yield self.pulse(Part.LIDS, start_s, length_s, 0.08, 0.5)

    def both_eyes_shut(self, start_s: float) -> Iterator[Pulse]:
        for part in (Part.LEFT_EYE, Part.RIGHT_EYE):
            yield self.pulse(part, start_s, math.inf, 0.1)

    def chew(self, start_s: float) -> Iterator[Pulse]:
        while True:
            beat_s = self.about(0.52, 0.6)
            bite = self.pulse(Part.JAW, start_s, 0.68 * beat_s, 0.07)
            bite.deflection_uv *= 0.5
            yield bite
            start_s += beat_s

    def bite(self, start_s: float) -> Iterator[Pulse]:
        while True:
            yield self.pulse(Part.JAW, start_s, self.about(0.1, 0.2), 0.06, 1.2)
            start_s += self.about(1.5, 2.5)

    def swallow(self, start_s: float) -> Iterator[Pulse]:
        yield self.pulse(Part.JAW, start_s, self.about(0.15, 0.3), 0.12, 0.6)
        yield self.pulse(Part.MOUTH, start_s + 0.1, self.about(0.5, 0.7), 0.15)

    def talk(self, start_s: float) -> Iterator[Pulse]:
        while True:
            loudness = self.rng.uniform(0.7, 1.2)
            for _ in range(self.rng.integers(4, 16)):
                syllable_s = self.about(0.16, 0.3)
                size = loudness * self.rng.uniform(0.5, 1.2)
                yield self.pulse(Part.MOUTH, start_s, 0.6 * syllable_s, 0.06, size)
                start_s += syllable_s
            start_s += self.about(0.25, 0.9)

    def look_around(self, start_s: float) -> Iterator[Pulse]:
        while True:
            fixation_s = self.rng.uniform(0.3, 1.4)
            for part in (Part.GAZE_LEFT, Part.GAZE_UP):
                yield self.pulse(part, start_s, fixation_s, 0.05, self.rng.uniform(-1, 1))
            start_s += fixation_s


@dataclass(frozen=True)
class Movement:
    pulses: Callable[[Face, float], Iterator[Pulse]]
    #: The time it gets in a script that names none.
    default_s: float = 2.0
    #: Done once, at its own pace: it cannot be held, nor cut short.
    brief: bool = False
    shuts_an_eye: bool = False


def _held(part: Part, ramp_s: float, size: float = 1.0) -> Callable[[Face, float], Iterator[Pulse]]:
    return lambda face, start_s: iter([face.pulse(part, start_s, math.inf, ramp_s, size)])


_MOVEMENTS = {
    "rest": Movement(lambda face, start_s: iter([])),
    "jaw": Movement(_held(Part.JAW, 0.04)),
    "chew": Movement(Face.chew),
    "brow": Movement(Face.brow, 1.5, brief=True),
    "brow_double": Movement(Face.brow_double, 1.5, brief=True),
    "left_wink": Movement(_held(Part.LEFT_EYE, 0.1), shuts_an_eye=True),
    "right_wink": Movement(_held(Part.RIGHT_EYE, 0.1), shuts_an_eye=True),
    "blink": Movement(Face.blink, 1.0, brief=True),
    "talk": Movement(Face.talk),
    "gaze_left": Movement(_held(Part.GAZE_LEFT, 0.05)),
    "gaze_right": Movement(_held(Part.GAZE_LEFT, 0.05, -1.0)),
    "look_around": Movement(Face.look_around),
    "frown": Movement(_held(Part.BROWS_UP, 0.12, 0.7)),  # the paper's frown: a lift that is held
    "jerk_frown": Movement(Face.jerk_frown, 1.5, brief=True),
    "nose_wrinkle": Movement(_held(Part.NOSE, 0.12)),
    "both_eyes_shut": Movement(Face.both_eyes_shut, shuts_an_eye=True),
    "smile": Movement(_held(Part.CHEEKS, 0.25)),
    "bite": Movement(Face.bite),
    "swallow": Movement(Face.swallow, brief=True),
}
#: To a rider who chews for the jaw gesture, a bite is the start of it.
_EATING = ("chew", "bite", "swallow")

LABELS = tuple(_MOVEMENTS)
#: What must issue no command. Eating is not among them, since `chew` is the other way to do `jaw`.
EVERYDAY_LABELS = tuple(name for name in LABELS if name not in (*GESTURES, *_EATING, "rest"))


def find_movement(label: str) -> Movement:
    if label not in _MOVEMENTS:
        raise UserError(f"unknown label {label!r}; the synthetic person knows {', '.join(LABELS)}")
    return _MOVEMENTS[label]
