"""One person's profile for the wheelchair method."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any, Self

from emg_classifier import profile_file
from emg_common.errors import UserError
from emg_common.files import write_atomically
from emg_features.evidence import VALUE_NAMES
from emg_features.network import Network
from emg_features.settings import GESTURES, SENSITIVITY_RANGE, FeatureSettings
from emg_features.stored import number

METHOD = "wheelchair"
DEFAULT_BINDINGS = {
    "jaw": "SU",
    "brow": "SD",
    "brow_double": "ST",
    "left_wink": "TL",
    "right_wink": "TR",
}
#: The binding of a gesture that should do nothing.
UNBOUND = "none"
_ALL_BANDS_HZ = 400.0
_FEATURE_KEYS = (
    *("channels", "sensitivity", "band_weights", "eog_unit_uv", "resting_uv", "loudest", "widest"),
    *("effort_weights", "eye_network", "wink_directions", "brow"),
)


@dataclass(frozen=True, eq=False)
class Profile:
    rate_hz: float
    features: FeatureSettings
    #: Gives the log odds of EC and of RJM from `Features.values`.
    network: Network
    #: The command of each gesture that the person has, or `UNBOUND`.
    bindings: Mapping[str, str]
    #: Whether the jaw gesture may be chewing. If not, it must be steady, and ends when let go.
    chews: bool = True
    #: Gestures that calibration did not hear often enough for the chair to count on them as a stop.
    unproven: tuple[str, ...] = ()
    #: The clip folders that it was made from.
    clip_folders: tuple[str, ...] = ()
    #: 1 if its channels have the names that release 0.1.0 gave to a file's columns.
    naming: int = profile_file._NAMING

    @property
    def channels(self) -> tuple[str, ...]:
        """The channels in use. A signal may have others too, in any order."""
        return self.features.scaling.channels

    @property
    def sensitivity(self) -> Mapping[str, float]:
        return self.features.sensitivity

    @property
    def commands(self) -> tuple[str, ...]:
        """Every command that this person can give. An unproven stop works, but is left out."""
        given = {c for g, c in self.bindings.items() if c != "ST" or g not in self.unproven}
        return tuple(command for command in DEFAULT_BINDINGS.values() if command in given)

    def check_montage(self, rate_hz: float, channels: tuple[str, ...]) -> None:
        """Raise `UserError` unless this profile can read such a signal."""
        self.features.scaling.columns(tuple(channels))
        # A slow board cuts the muscle band short, so its levels hold only at its own rate.
        if min(rate_hz, self.rate_hz) < _ALL_BANDS_HZ:
            profile_file._check_rate(self.rate_hz, rate_hz)

    def adjusted(
        self,
        sensitivity: Mapping[str, float] | None = None,
        bindings: Mapping[str, str] | None = None,
    ) -> Self:
        """Return a copy with the sensitivity or the command of some gestures changed."""
        sensitivity, bindings = sensitivity or {}, bindings or {}
        for gesture in (*sensitivity, *bindings):
            if gesture not in self.bindings:
                raise UserError(
                    f"the profile has no gesture {gesture!r}; it has {', '.join(self.bindings)}"
                )
        check_choices(sensitivity, bindings)
        features = replace(self.features, sensitivity={**self.sensitivity, **sensitivity})
        return replace(self, features=features, bindings={**self.bindings, **bindings})

    def to_json(self) -> str:
        body = {
            "rate_hz": self.rate_hz,
            "bindings": dict(self.bindings),
            **({} if self.chews else {"chews": False}),
            **({"unproven": list(self.unproven)} if self.unproven else {}),
            **({"clip_folders": list(self.clip_folders)} if self.clip_folders else {}),
            **({} if self.naming == 1 else {"naming": self.naming}),
            "features": self.features.to_dict(),
            "network": self.network.to_list(),
        }
        return profile_file.to_text(METHOD, body)

    def save(self, path: Path | str) -> None:
        write_atomically(Path(path), self.to_json().encode())

    @classmethod
    def from_json(cls, text: str, name: str = "given") -> Self:
        data = profile_file.parse(text, name, METHOD)
        with profile_file.reporting_damage(name):
            profile_file._check_keys(data, [each.name for each in fields(cls)], name)
            features = FeatureSettings.from_dict(data["features"])
            profile_file._check_keys(data["features"], _FEATURE_KEYS, name)
            inputs = len(VALUE_NAMES) * len(features.scaling.channels)
            network = Network.from_list(data["network"], inputs, 2)
            bindings = dict(data["bindings"])
            if set(bindings) != set(features.sensitivity):
                raise ValueError("bindings and sensitivity name different gestures")
            try:
                check_choices({}, bindings)
            except UserError as error:
                raise ValueError(str(error)) from error
            if not isinstance(chews := data.get("chews", True), bool):
                raise ValueError("chews must be true or false")
            unproven, folders = (_texts(data, key) for key in ("unproven", "clip_folders"))
            if not set(unproven) <= set(GESTURES):
                raise ValueError("unproven must name gestures")
            rate_hz = number(data, "rate_hz", low=1)
            naming = profile_file._naming(data)
            return cls(rate_hz, features, network, bindings, chews, unproven, folders, naming)


def _texts(data: Mapping[str, Any], key: str) -> tuple[str, ...]:
    found = data.get(key, [])
    if not (isinstance(found, list) and all(isinstance(each, str) for each in found)):
        raise ValueError(f"{key} must be a list of text")
    return tuple(found)


def check_choices(sensitivity: Mapping[str, float], bindings: Mapping[str, str]) -> None:
    """Raise `UserError` for a sensitivity or a binding that no profile can have."""
    for gesture in (*sensitivity, *bindings):
        if gesture not in GESTURES:
            raise UserError(f"{gesture!r} is not a gesture; they are {', '.join(GESTURES)}")
    low, high = SENSITIVITY_RANGE
    for gesture, value in sensitivity.items():
        if not low <= value <= high:
            raise UserError(f"the sensitivity of {gesture} must be from {low:g} to {high:g}")
    choices = (*DEFAULT_BINDINGS.values(), UNBOUND)
    for gesture, command in bindings.items():
        if command not in choices:
            raise UserError(f"{gesture} cannot give {command!r}; choose from {', '.join(choices)}")
        if gesture == "brow_double" and command != "ST":
            raise UserError("brow_double cannot be bound to anything else: it always stops")


def load_profile(source: str | Path) -> Profile:
    """Read and check a profile file. The string "demo" names the synthetic person's."""
    return Profile.from_json(profile_file.read_text(source), str(source))
