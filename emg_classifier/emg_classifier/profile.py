"""One person's profile for the wheelchair method."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any, Self

import numpy as np
from msgspec import Meta

from emg_classifier import profile_file
from emg_common.arrays import FloatArray
from emg_common.errors import UserError
from emg_common.files import write_atomically
from emg_common.stored import LARGEST, convert, require
from emg_features.evidence import VALUE_NAMES
from emg_features.network import Network
from emg_features.settings import GESTURES, SENSITIVITY_RANGE, FeatureSettings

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


@dataclass(frozen=True, eq=False, kw_only=True)
class Profile:
    method: str = METHOD
    rate_hz: Annotated[float, Meta(ge=1, le=LARGEST)]
    #: The command of each gesture that the person has, or `UNBOUND`.
    bindings: Mapping[str, str]
    #: Whether the jaw gesture may be chewing. If not, it must be steady, and ends when let go.
    chews: bool = True
    #: Gestures that calibration did not hear often enough for the chair to count on them as a stop.
    unproven: tuple[str, ...] = ()
    #: The clip folders that it was made from.
    clip_folders: tuple[str, ...] = ()
    naming: profile_file.Naming = 2
    features: FeatureSettings
    #: Gives the log odds of EC and of RJM from `Features.values`.
    network: Network

    @property
    def channels(self) -> tuple[str, ...]:
        """The channels in use. A signal may have others too, in any order."""
        return self.features.channels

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
        self.features.columns(tuple(channels))
        # A slow board cuts the muscle band short, so its levels hold only at its own rate.
        if min(rate_hz, self.rate_hz) < _ALL_BANDS_HZ:
            profile_file.check_rate(self.rate_hz, rate_hz)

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
        return profile_file.to_text(self, _rounded)

    def save(self, path: Path | str) -> None:
        write_atomically(Path(path), self.to_json().encode())

    @classmethod
    def from_json(cls, content: str | bytes, name: str | Path = "given") -> Self:
        with profile_file.profile_fields(content, name) as data:
            if (method := data["method"]) != METHOD:
                raise UserError(f"the profile {name} is for the {method} method, not for {METHOD}")
            profile_file.check_keys(data, cls, name)
            profile = convert(data, cls)
            profile_file.check_keys(data["features"], FeatureSettings, name)
            same = profile.bindings.keys() == profile.sensitivity.keys()
            require(same, "bindings and sensitivity name different gestures")
            require(set(profile.unproven) <= set(GESTURES), "unproven must name gestures")
            try:
                check_choices(profile.sensitivity, profile.bindings)
            except UserError as error:
                raise ValueError(str(error)) from error
            features = profile.features.checked()
            profile.network.check("network", len(VALUE_NAMES) * len(features.channels), 2)
            return replace(profile, features=features)


def _rounded(values: FloatArray) -> Any:
    """Return nested lists with six significant digits, which keeps a profile short."""
    return np.vectorize(lambda value: float(f"{value:.6g}"))(values).tolist()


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
    return Profile.from_json(profile_file.read_content(source), source)
