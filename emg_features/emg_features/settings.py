"""The part of a profile that turns conditioned signal into triggers and features."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any, Self

from emg_common.arrays import FloatArray
from emg_driver.front_end import Conditioned
from emg_driver.recordings.channels import find_columns
from emg_driver.recordings.clips.gesture_names import GESTURES as GESTURES
from emg_features import quick_winks
from emg_features.evidence import EYE_INPUTS_PER_CHANNEL, EYE_INPUTS_SHARED
from emg_features.network import Network
from emg_features.pulses import MAX_PULSE_FRAMES, PulseShape
from emg_features.stored import names, number, numbers, rounded

WINKS = ("left_wink", "right_wink")
HELD_GESTURES = ("jaw", *WINKS)
SENSITIVITY_RANGE = (0.25, 4.0)
BROW_INPUTS_PER_CHANNEL = 4
BROW_INPUTS_SHARED = 1
MAX_SMOOTHING_FRAMES = 20

#: The odds at which each gesture fires. A stop needs the least proof and motion the most.
_ODDS = {"jaw": 9.0, "brow": 1.5, "brow_double": 0.25, "left_wink": 4.0, "right_wink": 4.0}


@dataclass(frozen=True, eq=False)
class Scaling:
    """The channels in use, and the units in which this person's signals are measured."""

    channels: tuple[str, ...]
    #: Mix the low and the high muscle band (2 x channels) into a power that is 1 at rest.
    band_weights: FloatArray
    #: A small deflection of the EOG.
    eog_unit_uv: float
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
class BrowEnvelope:
    """The mix of channels in which raises are sought, and what one looks like."""

    #: Counts squared for each unit of a channel's power. A usual raise peaks near 2048 counts.
    weights: FloatArray
    smoothing_frames: int
    shape: PulseShape


@dataclass(frozen=True, eq=False)
class FeatureSettings:
    scaling: Scaling
    #: For each channel, the most power and EOG swing that this person's movements gave.
    loudest: FloatArray
    widest: FloatArray
    #: Each channel's share in the effort of each of `HELD_GESTURES`.
    effort_weights: FloatArray
    #: For each gesture that the person has: 1 as calibrated, and more to fire more readily.
    sensitivity: Mapping[str, float]
    eye_network: Network | None = None
    brow_envelope: BrowEnvelope | None = None
    brow_network: Network | None = None
    #: Only for quick winks: each eye's mix of the EOG channels. `eye_network` then judges swings.
    wink_directions: FloatArray | None = None

    def threshold(self, gesture: str, caution: float = 1.0) -> float:
        """Return the probability at which `gesture` fires: more than 1 if the person lacks it."""
        if gesture not in self.sensitivity:
            return float("inf")
        odds = caution * _ODDS[gesture] / self.sensitivity[gesture] ** 2
        return odds / (1 + odds)

    def to_dict(self) -> dict[str, Any]:
        data = {
            "channels": list(self.scaling.channels),
            "sensitivity": dict(self.sensitivity),
            "band_weights": rounded(self.scaling.band_weights),
            "eog_unit_uv": self.scaling.eog_unit_uv,
            "resting_uv": rounded(self.scaling.resting_uv),
            "loudest": rounded(self.loudest),
            "widest": rounded(self.widest),
            "effort_weights": rounded(self.effort_weights),
        }
        if self.eye_network:
            data["eye_network"] = self.eye_network.to_list()
        if self.eye_network and self.wink_directions is not None:
            data["wink_directions"] = rounded(self.wink_directions)
        if self.brow_envelope and self.brow_network:
            data["brow"] = {
                "weights": rounded(self.brow_envelope.weights),
                "smoothing_frames": self.brow_envelope.smoothing_frames,
                "shape": asdict(self.brow_envelope.shape),
                "network": self.brow_network.to_list(),
            }
        return data

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """Read what `to_dict` gave. Damage raises `KeyError`, `TypeError` or `ValueError`."""
        channels = names(data, "channels")
        width = len(channels)
        given = data["sensitivity"]
        if not given or set(given) - set(GESTURES):
            raise ValueError(f"sensitivity must name some of {', '.join(GESTURES)}")
        eye_network = brow_envelope = brow_network = directions = None
        if any(wink in given for wink in WINKS):
            inputs = EYE_INPUTS_PER_CHANNEL * width + EYE_INPUTS_SHARED
            if "wink_directions" in data:
                directions = numbers(data, "wink_directions", (len(WINKS), width))
                inputs = quick_winks.INPUTS_PER_CHANNEL * width + quick_winks.INPUTS_SHARED
            eye_network = Network.from_list(data["eye_network"], inputs, len(WINKS))
        if "brow" in given or "brow_double" in given:
            inputs = BROW_INPUTS_PER_CHANNEL * width + BROW_INPUTS_SHARED
            brow_network = Network.from_list(data["brow"]["network"], inputs, 1)
            brow_envelope = _read_brow_envelope(data["brow"], width)
        return cls(
            Scaling(
                channels,
                numbers(data, "band_weights", (2, width), low=0, high=1e30),
                number(data, "eog_unit_uv", low=1e-15),
                numbers(data, "resting_uv", (3, width), low=1e-15),
            ),
            loudest=numbers(data, "loudest", (width,), low=1),
            widest=numbers(data, "widest", (width,), low=1),
            effort_weights=numbers(data, "effort_weights", (len(HELD_GESTURES), width), 0, 1),
            sensitivity={name: number(given, name, *SENSITIVITY_RANGE) for name in given},
            eye_network=eye_network,
            brow_envelope=brow_envelope,
            brow_network=brow_network,
            wink_directions=directions,
        )


def _read_brow_envelope(data: Mapping[str, Any], width: int) -> BrowEnvelope:
    shape = data["shape"]

    def frames(name: str) -> int:
        return int(number(shape, name, 1, MAX_PULSE_FRAMES))

    def limit(name: str) -> float | None:
        return None if shape[name] is None else number(shape, name, 0)

    return BrowEnvelope(
        numbers(data, "weights", (width,), low=0),
        int(number(data, "smoothing_frames", 1, MAX_SMOOTHING_FRAMES)),
        PulseShape(
            height=number(shape, "height", 1),
            overshoots=frames("overshoots"),
            longest=frames("longest"),
            calm=frames("calm"),
            longest_gap=frames("longest_gap"),
            before_limit=limit("before_limit"),
            after_limit=limit("after_limit"),
        ),
    )
