"""The profile of an access method: the montage and one model, stored as plain JSON."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Self

import numpy as np
from msgspec import Meta

from emg_access.jaw_monitor.model import Jaw
from emg_access.meter import Meter
from emg_access.method import METHODS, Model
from emg_access.morse_code.model import Morse
from emg_access.switch.contact import Contact
from emg_access.templates import Templates
from emg_access.whispered_words.model import Words
from emg_classifier import profile_file
from emg_classifier.profile import METHOD, Profile
from emg_common.errors import UserError
from emg_common.files import write_atomically
from emg_common.stored import convert, require
from emg_driver.blocks import MAX_RATE_HZ, MIN_RATE_HZ
from emg_driver.recordings.channels import find_columns

PRESETS = ("default", "paper")
#: The model of each method, for each preset.
_MODELS: dict[str, tuple[type[Model], type[Model]]] = {
    "switch": (Contact, Contact),
    "click": (Contact, Contact),
    "jaw": (Jaw, Jaw),
    "morse": (Morse, Templates),
    "words": (Words, Templates),
}


@dataclass(frozen=True, eq=False)
class AccessProfile:
    method: str
    preset: str
    rate_hz: Annotated[float, Meta(gt=0.9 * MIN_RATE_HZ, lt=1.1 * MAX_RATE_HZ)]
    channels: Annotated[tuple[str, ...], Meta(min_length=1)]
    model: Model
    naming: profile_file.Naming = 2

    def check_montage(self, rate_hz: float, channels: tuple[str, ...]) -> None:
        """Raise `UserError` unless this profile can read such a signal."""
        find_columns(self.channels, channels)
        profile_file.check_rate(self.rate_hz, rate_hz)

    def to_json(self) -> str:
        return profile_file.to_text(self, lambda array: array.tolist())

    def save(self, path: Path | str) -> None:
        write_atomically(Path(path), self.to_json().encode())

    @classmethod
    def from_json(cls, content: str | bytes, name: str | Path = "given") -> Self:
        with profile_file.profile_fields(content, name) as data:
            if (method := data["method"]) not in METHODS:
                raise UserError(
                    f"the profile {name} is for the {method} method; make one for "
                    f"{', '.join(METHODS)} with `emgchair calibrate --method`"
                )
            profile_file.check_keys(data, cls, name)
            require(data.get("preset") in PRESETS, f"its preset must be {' or '.join(PRESETS)}")
            require(isinstance(data.get("model"), dict), "it has no model")
            kind = _MODELS[method][PRESETS.index(data["preset"])]
            profile_file.check_keys(data["model"], kind, name)
            profile = convert(data | {"model": convert(data["model"], kind)}, cls)
            _try_a_step(profile.model, profile.rate_hz, len(profile.channels))
            return profile


def _try_a_step(model: Model, rate_hz: float, channels: int) -> None:
    """One step shows whether the arrays fit each other and the montage."""
    meter = Meter(model.design(rate_hz), rate_hz, channels)
    row = meter.push(np.ones((round(1.2 * rate_hz), channels)))[1][-1]
    sensor: Any = getattr(model, "contact", model)
    at_rest = sensor.floors if isinstance(sensor, Contact) else sensor.resting
    require(row.shape == at_rest.shape, "its model does not fit its channels and rate")
    model.decider().step(0.0, row)


def load_access_profile(source: Path | str) -> AccessProfile:
    """Like `load_any_profile`, but refuse a wheelchair profile."""
    return AccessProfile.from_json(profile_file.read_content(source), source)


def load_any_profile(source: Path | str) -> Profile | AccessProfile:
    """Read and check a profile of any method, from a file or a bag."""
    content = profile_file.read_content(source)  # once, as it may be a pipe
    with profile_file.profile_fields(content, source) as data:
        kind = Profile if data["method"] == METHOD else AccessProfile
    return kind.from_json(content, source)
