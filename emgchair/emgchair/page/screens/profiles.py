"""The profile in use and the saved ones, which are listed beside Calibrate."""

import asyncio
import time
from pathlib import Path
from typing import TypedDict

from emg_access.profile import load_any_profile
from emg_classifier.profile import METHOD, UNBOUND, Profile
from emg_common.errors import UserError
from emgchair.chair_choices import COMPUTER, DRIVING, confirmed_profile, read_choices
from emgchair.page.desk import Viewer
from emgchair.page.screen import Screen, open_order, order
from emgchair.page.sitting import Unfinished, list_unfinished
from emgchair.profile_names import profile_paths, rider_key, rider_of


class InUse(TypedDict):
    name: str
    bindings: dict[str, str]
    sensitivity: dict[str, float]
    channels: tuple[str, ...]


class Part(TypedDict):
    profile: InUse | None
    rider: str
    unconfirmed: bool


class Contents(TypedDict, total=False):
    error: str
    method: str
    sensitivity: dict[str, float]
    lessons: int


class Saved(Contents):
    name: str
    rider: str
    saved: str
    confirmed: bool
    #: The jobs for which the chair loads it at the start.
    starts: list[str]


class Listing(TypedDict):
    folder: str
    profiles: list[Saved]
    rounds: list[Unfinished]


class Profiles(Screen):
    def snapshot(self, viewer: Viewer) -> Part:
        name, in_use = self.desk.profile_name, None
        if used := self.desk.profile:
            bindings, sensitivity = dict(used.bindings), dict(used.sensitivity)
            in_use = InUse(
                name=name, bindings=bindings, sensitivity=sensitivity, channels=used.channels
            )
        saved = Path(self.client.profile_path) == self.desk.shelf.folder / f"{name}.json"
        unconfirmed = saved and name not in self.desk.choices.confirmed
        return Part(profile=in_use, rider=rider_of(name), unconfirmed=unconfirmed)

    @open_order
    async def list_profiles(self) -> Listing:
        return await asyncio.to_thread(_list, self.desk.shelf.folder)

    @order
    async def use_profile(self, name: str) -> None:
        await self.desk.use_profile(self.desk.shelf.find(name))

    @order
    async def confirm_profile(self, name: str, confirmed: bool) -> None:
        await asyncio.to_thread(self.desk.shelf.confirm, name, confirmed)
        self.desk.choices = read_choices(self.desk.shelf.folder)

    @order
    async def rename_profile(self, name: str, rider: str) -> None:
        if not rider.strip():
            raise UserError("type the rider's name")
        if self.desk.armed:
            raise UserError("disarm the chair first")
        path = self.desk.shelf.rename(name, rider)
        self.desk.choices = read_choices(self.desk.shelf.folder)
        if name == self.desk.profile_name and self.desk.profile:
            await self.desk.use_profile(path)

    @order
    async def remove_profile(self, name: str) -> None:
        if name == self.desk.profile_name:
            raise UserError("that profile is in use; use another one first")
        await asyncio.to_thread(self.desk.shelf.remove, name)


def _list(folder: Path) -> Listing:
    """Each rider's go together, and the newest come first."""
    confirmed, paths = read_choices(folder).confirmed, profile_paths(folder)
    jobs = {"drive": DRIVING, "computer": COMPUTER}
    starts = {job: confirmed_profile(folder, methods) for job, methods in jobs.items()}
    riders = list(dict.fromkeys(rider_key(rider_of(path.stem)) for path in paths))
    profiles: list[Saved] = [
        {
            "name": path.stem,
            "rider": rider_of(path.stem),
            "saved": time.strftime("%Y-%m-%d, %H:%M:%S", time.localtime(path.stat().st_mtime)),
            "confirmed": path.stem in confirmed,
            "starts": [job for job, start in starts.items() if start == path],
            **_contents(path),
        }
        for path in sorted(paths, key=lambda path: riders.index(rider_key(rider_of(path.stem))))
    ]
    return Listing(folder=str(folder), profiles=profiles, rounds=list_unfinished(folder / "clips"))


def _contents(path: Path) -> Contents:
    try:
        profile = load_any_profile(path)
    except UserError as error:
        return {"error": str(error).replace(str(path), path.name)}
    if not isinstance(profile, Profile):
        return {"method": profile.method}
    gestures = [gesture for gesture, command in profile.bindings.items() if command != UNBOUND]
    return {
        "method": METHOD,
        "sensitivity": {gesture: profile.sensitivity[gesture] for gesture in gestures},
        "lessons": max(len(profile.clip_folders) - 1, 0),
    }
