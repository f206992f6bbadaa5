"""The profile of an access method: the montage and one model, stored as plain JSON."""

import math
from dataclasses import dataclass, fields, is_dataclass
from pathlib import Path
from typing import Any, get_origin, get_type_hints

import numpy as np

from emg_access.jaw_monitor.model import Jaw
from emg_access.meter import Meter
from emg_access.method import METHODS, Model, require
from emg_access.morse_code.model import Morse
from emg_access.switch.contact import Contact
from emg_access.templates import Templates
from emg_access.whispered_words.model import Words
from emg_classifier import profile_file
from emg_classifier.profile import METHOD, Profile
from emg_common.errors import UserError
from emg_common.files import write_atomically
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
#: Fields that older profiles lack. Their defaults leave such a profile deciding as it did.
_OPTIONAL = ("peak_release", "ignore_repeats_s")


@dataclass(frozen=True, eq=False)
class AccessProfile:
    method: str
    preset: str
    rate_hz: float
    channels: tuple[str, ...]
    model: Model
    #: 1 if its channels have the names that release 0.1.0 gave to a file's columns.
    naming: int = profile_file._NAMING

    def check_montage(self, rate_hz: float, channels: tuple[str, ...]) -> None:
        """Raise `UserError` unless this profile can read such a signal."""
        find_columns(self.channels, channels)
        profile_file._check_rate(self.rate_hz, rate_hz)

    def to_json(self) -> str:
        body = _plain(self)
        if self.naming == 1:
            del body["naming"]
        return profile_file.to_text(body.pop("method"), body)

    def save(self, path: Path | str) -> None:
        write_atomically(Path(path), self.to_json().encode())


def load_access_profile(source: Path | str) -> AccessProfile:
    """Like `load_any_profile`, but refuse a wheelchair profile."""
    return _access_profile(
        profile_file.parse(profile_file.read_text(source), str(source)), str(source)
    )


def load_any_profile(source: Path | str) -> Profile | AccessProfile:
    """Read and check a profile of any method, from a file or a bag."""
    text, name = profile_file.read_text(source), str(source)
    data = profile_file.parse(text, name)
    return (
        Profile.from_json(text, name) if data["method"] == METHOD else _access_profile(data, name)
    )


def _access_profile(data: dict[str, Any], name: str) -> AccessProfile:
    method = data["method"]
    if method not in METHODS:
        raise UserError(
            f"the profile {name} is for the {method} method; make one for {', '.join(METHODS)} "
            "with `emgchair calibrate --method`"
        )
    with profile_file.reporting_damage(name):
        require(data["preset"] in PRESETS, "preset")
        model = _typed(_MODELS[method][PRESETS.index(data["preset"])], data["model"], "model")
        for stored, kind in ((data, AccessProfile), (data["model"], type(model))):
            profile_file._check_keys(stored, [each.name for each in fields(kind)], name)
        rate_hz = _typed(float, data["rate_hz"], "rate_hz")
        channels = _typed(tuple[str, ...], data["channels"], "channels")
        require(0.9 * MIN_RATE_HZ < rate_hz < 1.1 * MAX_RATE_HZ and bool(channels), "montage")
        # One trial step shows whether the arrays fit each other and the montage.
        trial = np.ones((round(1.2 * rate_hz), len(channels)))
        row = Meter(model.design(rate_hz), rate_hz, len(channels)).push(trial)[1][-1]
        contact = getattr(model, "contact", model)
        require(
            row.shape == getattr(contact, "floors", getattr(model, "resting", row)).shape, "montage"
        )
        model.decider().step(0.0, row)
        naming = profile_file._naming(data)
    return AccessProfile(method, data["preset"], rate_hz, channels, model, naming)


def _plain(value: Any) -> Any:
    if is_dataclass(value):
        return {each.name: _plain(getattr(value, each.name)) for each in fields(value)}
    return value.tolist() if isinstance(value, np.ndarray) else value


def _typed(kind: Any, value: Any, name: str) -> Any:
    """Return `value` as a `kind`, or raise `ValueError`."""
    if isinstance(kind, type) and is_dataclass(kind):
        hints = get_type_hints(kind)
        names = [f.name for f in fields(kind) if f.name in value or f.name not in _OPTIONAL]
        return kind(**{each: _typed(hints[each], value[each], each) for each in names})
    if kind is float and type(value) in (int, float) and math.isfinite(value):
        return float(value)
    if kind in (str, bool) and type(value) is kind:
        return value
    if isinstance(value, list) and kind not in (float, str, bool):
        if get_origin(kind) is tuple:
            return tuple(_typed(str, item, name) for item in value)
        if np.isfinite(array := np.array(value, dtype=float)).all():
            return array
    raise ValueError(f"its {name} is not valid")
