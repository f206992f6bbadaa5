"""The part of a profile that turns conditioned signal into triggers and features."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Annotated, Self

from msgspec import Meta

from emg_common.arrays import FloatArray
from emg_common.stored import LARGEST, check_array, require
from emg_driver.front_end import Conditioned
from emg_driver.recordings.channels import find_columns
from emg_driver.recordings.clips.gesture_names import GESTURES as GESTURES
from emg_features import quick_winks
from emg_features.evidence import EYE_INPUTS_PER_CHANNEL, EYE_INPUTS_SHARED
from emg_features.network import Network
from emg_features.pulses import PulseShape

WINKS = ("left_wink", "right_wink")
HELD_GESTURES = ("jaw", *WINKS)
SENSITIVITY_RANGE = (0.25, 4.0)
BROW_INPUTS_PER_CHANNEL = 4
BROW_INPUTS_SHARED = 1

#: The odds at which each gesture fires. A stop needs the least proof and motion the most.
_ODDS = {"jaw": 9.0, "brow": 1.5, "brow_double": 0.25, "left_wink": 4.0, "right_wink": 4.0}


@dataclass(frozen=True, eq=False)
class Scaling:
    """The channels in use, and the units in which this person's signals are measured."""

    channels: tuple[str, ...]
    #: Mix the low and the high muscle band (2 x channels) into a power that is 1 at rest.
    band_weights: FloatArray
    #: A small deflection of the EOG.
    eog_unit_uv: Annotated[float, Meta(ge=1 / LARGEST, le=LARGEST)]
    #: The resting amplitude of the low band, the high band and the EOG (3 x channels).
    resting_uv: FloatArray

    def columns(self, channels: tuple[str, ...]) -> list[int]:
        """Return where the channels in use are among `channels`."""
        if channels == self.channels:
            return list(range(len(channels)))
        return find_columns(self.channels, channels)

    def apply(self, frames: Conditioned) -> tuple[FloatArray, FloatArray]:
        """Return the muscle power and the EOG of the channels in use."""
        low, high, eog = frames.low_power, frames.high_power, frames.eog
        if frames.channels != self.channels:
            columns = self.columns(frames.channels)
            low, high, eog = low.take(columns, 1), high.take(columns, 1), eog.take(columns, 1)
        return low * self.band_weights[0] + high * self.band_weights[1], eog / self.eog_unit_uv


@dataclass(frozen=True, eq=False)
class Brow:
    """The mix of channels in which raises are sought, and what one looks like."""

    #: Counts squared for each unit of a channel's power. A usual raise peaks near 2048 counts.
    weights: FloatArray
    smoothing_frames: Annotated[int, Meta(ge=1, le=20)]
    shape: PulseShape
    #: Tells a raise from another twitch. None until it is trained.
    network: Network | None = None


@dataclass(frozen=True, eq=False)
class FeatureSettings(Scaling):
    #: For each gesture that the person has: 1 as calibrated, and more to fire more readily.
    sensitivity: Mapping[str, float]
    #: For each channel, the most power and EOG swing that this person's movements gave.
    loudest: FloatArray
    widest: FloatArray
    #: Each channel's share in the effort of each of `HELD_GESTURES`.
    effort_weights: FloatArray
    eye_network: Network | None = None
    #: Only for quick winks: each eye's mix of the EOG channels. `eye_network` then judges swings.
    wink_directions: FloatArray | None = None
    brow: Brow | None = None

    def threshold(self, gesture: str, caution: float = 1.0) -> float:
        """Return the probability at which `gesture` fires: more than 1 if the person lacks it."""
        if gesture not in self.sensitivity:
            return float("inf")
        odds = caution * _ODDS[gesture] / self.sensitivity[gesture] ** 2
        return odds / (1 + odds)

    def checked(self) -> Self:
        """Return it less what no gesture uses. Raise `ValueError` if its parts do not fit."""
        width = len(self.channels)
        require(0 < width == len(set(self.channels)), "channels is empty or repeats a name")
        require(bool(self.sensitivity), "sensitivity names no gesture")
        check_array("band_weights", self.band_weights, (2, width), 0, LARGEST**2)
        check_array("resting_uv", self.resting_uv, (3, width), 1 / LARGEST)
        check_array("loudest", self.loudest, (width,), 1)
        check_array("widest", self.widest, (width,), 1)
        check_array("effort_weights", self.effort_weights, (len(HELD_GESTURES), width), 0, 1)
        used = self
        if self.sensitivity.keys().isdisjoint(WINKS):
            used = replace(used, eye_network=None, wink_directions=None)
        else:
            inputs = EYE_INPUTS_PER_CHANNEL * width + EYE_INPUTS_SHARED
            if self.wink_directions is not None:
                check_array("wink_directions", self.wink_directions, (len(WINKS), width), -LARGEST)
                inputs = quick_winks.INPUTS_PER_CHANNEL * width + quick_winks.INPUTS_SHARED
            if self.eye_network is None:
                raise ValueError("it lacks the eye_network that winks need")
            self.eye_network.check("eye_network", inputs, len(WINKS))
        if self.sensitivity.keys().isdisjoint(("brow", "brow_double")):
            return replace(used, brow=None)
        if self.brow is None or self.brow.network is None:
            raise ValueError("it lacks the brow.network that raises need")
        check_array("brow.weights", self.brow.weights, (width,), 0)
        inputs = BROW_INPUTS_PER_CHANNEL * width + BROW_INPUTS_SHARED
        self.brow.network.check("brow.network", inputs, 1)
        return used
