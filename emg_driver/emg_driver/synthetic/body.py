"""What differs from one synthetic person, and one sitting, to the next."""

from dataclasses import dataclass
from enum import Enum, IntEnum

import numpy as np

from emg_common.arrays import FloatArray

CHANNELS = ("left_ear", "left_forehead", "right_forehead", "right_ear")


class Stream(IntEnum):
    """Separate random streams, so that drawing more from one never shifts another."""

    PERSON = 0
    SITTING = 1
    BACKGROUND = 2
    BLINKS = 3
    MOVEMENT = 4
    CLIP = 5


class Part(Enum):
    """A part of the face: the EMG it makes (RMS µV) and its slow deflection (µV), by channel."""

    JAW = (60, 22, 22, 60), (220, -25, -25, 220)
    LEFT_EYE = (13, 24, 11, 10), (-70, 480, 45, -30)
    RIGHT_EYE = (10, 11, 24, 13), (-30, 45, 480, -70)
    BROWS_UP = (20, 85, 85, 20), (-50, 260, 260, -50)
    BROWS_DOWN = (12, 42, 42, 12), (35, -200, -200, 35)
    NOSE = (13, 22, 22, 13), (-40, -120, -120, -40)
    CHEEKS = (17, 8, 8, 17), (45, 25, 25, 45)
    MOUTH = (14, 5, 5, 14), (18, 4, 4, 18)
    LIDS = (1, 3, 3, 1), (-170, 120, 120, -170)
    GAZE_LEFT = (0, 0, 0, 0), (45, 90, -90, -45)
    GAZE_UP = (0, 0, 0, 0), (-65, 55, 55, -65)


@dataclass(frozen=True, eq=False)
class Body:
    emg_uv: dict[Part, FloatArray]
    deflection_uv: dict[Part, FloatArray]
    #: Scales the length of brow raises and blinks, and the beat of chewing and talking.
    slowness: float
    blink_interval_s: float
    emg_peak_hz: float
    alpha_hz: float
    #: Time constant with which the AC-coupled amplifier forgets a step.
    coupling_s: float
    mains_hz: float
    hum_uv: FloatArray
    tone_uv: FloatArray
    eeg_uv: FloatArray
    drift_uv: FloatArray
    offset_uv: FloatArray


def random_stream(stream: Stream, seed: int, take: int = 0, count: int = 0) -> np.random.Generator:
    return np.random.default_rng([stream, take, count, seed])


def make_body(seed: int, take: int) -> Body:
    """Draw the anatomy and habits from `seed`; the electrodes' fit and the room from `take` too."""
    person = random_stream(Stream.PERSON, seed)
    sitting = random_stream(Stream.SITTING, seed, take)
    width = len(CHANNELS)
    contact = _within(person, 1.12, width) * _within(sitting, 1.08, width)

    def scaled(typical_uv: tuple[int, ...]) -> FloatArray:
        strength = _within(person, 1.25, 1) * _within(sitting, 1.08, 1)
        return np.array(typical_uv) * strength * _within(person, 1.08, width) * contact

    return Body(
        emg_uv={part: scaled(part.value[0]) for part in Part},
        deflection_uv={part: scaled(part.value[1]) for part in Part},
        slowness=person.uniform(0.87, 1.15),
        blink_interval_s=person.uniform(2.5, 6.0),
        emg_peak_hz=person.uniform(60, 85),
        alpha_hz=person.uniform(9, 11.5),
        coupling_s=person.uniform(0.22, 0.32),
        mains_hz=float(person.choice([50, 60])) + sitting.uniform(-0.05, 0.05),
        hum_uv=np.array([8, 2.5, 2.5, 8]) * _within(sitting, 2, 1) * _within(sitting, 1.4, width),
        tone_uv=np.array([3.8, 2.6, 2.6, 3.8]) * _within(sitting, 1.25, 1) * contact,
        eeg_uv=np.array([8, 5, 5, 8]) * _within(person, 1.3, 1) * contact,
        drift_uv=15 * _within(sitting, 2, width),
        offset_uv=sitting.uniform(-60, 60, width),
    )


def _within(rng: np.random.Generator, factor: float, count: int) -> FloatArray:
    """Return `count` gains between 1 / factor and factor."""
    return factor ** rng.uniform(-1, 1, count)
