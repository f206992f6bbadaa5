"""The profile in use, and changing it."""

import contextlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from emg_classifier.profile import Profile, load_profile
from emg_common.errors import UserError
from emgchair.page.client import ChairClient
from emgchair.page.fitting import Fitting
from emgchair.page.profile_folder import ProfileFolder
from emgchair.profile_names import rider_of


class Profiles:
    def __init__(
        self, client: ChairClient, fitting: Fitting, shelf: ProfileFolder, first: str
    ) -> None:
        self._client, self._fitting, self._saved = client, fitting, shelf
        self._first = first
        self._text = ""
        self._profile: Profile | None = None

    @property
    def current(self) -> Profile | None:
        """The profile that the chair says it uses, unless that is of an access method."""
        if (text := self._client.profile_json) != self._text:
            self._text, self._profile = text, None
            with contextlib.suppress(UserError):
                self._profile = Profile.from_json(text)
        return self._profile

    @property
    def _name(self) -> str:
        return Path(self._client.profile_path or self._first).stem

    def describe(self) -> dict[str, Any] | None:
        if (profile := self.current) is None:
            return None
        bindings, sensitivity = dict(profile.bindings), dict(profile.sensitivity)
        described = {"name": self._name, "bindings": bindings, "sensitivity": sensitivity}
        return described | {"channels": profile.channels}

    async def use(self, path: Path) -> None:
        """Hand a profile to the classifier, which disarms the chair."""
        profile = load_profile(path)
        if montage := self._fitting.montage:
            profile.check_montage(*montage)
        await self._client.set_on("classifier", profile=str(path))
        self._client.profile_path = str(path)

    async def adjust(self, sensitivity: Mapping[str, float]) -> None:
        """Save a copy with other sensitivities, and use it."""
        if (profile := self.current) is None:
            raise UserError("there is no profile yet; calibrate first")
        await self.replace(profile.adjusted(sensitivity))

    async def replace(self, profile: Profile) -> None:
        """Save a successor to the profile in use, beside it, and use that."""
        await self.use(self._saved.add(profile, rider_of(self._name)))

    async def _rename(self, name: str, rider: str) -> None:
        if not rider.strip():
            raise UserError("type the rider's name")
        if (state := self._client.latest("hmi/state")) and state.armed:
            raise UserError("disarm the chair first")
        in_use, path = name == self._name, self._saved._rename(name, rider)
        if in_use and self.current:
            await self.use(path)

    def _remove(self, name: str) -> None:
        if name == self._name:
            raise UserError("that profile is in use; use another one first")
        self._saved._remove(name)
