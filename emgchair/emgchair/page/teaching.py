"""Retrains the profile in use from a helper's marks on a ride, and offers the result."""

import json
from pathlib import Path
from typing import Any

from emg_classifier.profile import Profile
from emg_common.errors import UserError
from emgchair.page.client import ChairClient
from emgchair.page.profile_folder import ProfileFolder
from emgchair.page.profiles import Profiles
from emgchair.page.worker import run_job


class Teaching:
    def __init__(self, client: ChairClient, folder: ProfileFolder, profiles: Profiles) -> None:
        self._client, self._folder, self._profiles = client, folder, profiles
        #: The new profile, and the text of the one that it was made from.
        self._offer: tuple[Profile, str] | None = None

    async def retrain(self, ride: Path, marks: list[Any], round_name: str) -> dict[str, Any]:
        """Return how the new profile compares, or the rounds to choose its earlier clips from."""
        if (old := self._profiles.current) is None:
            raise UserError("there is no profile to teach; calibrate first")
        if not marks or not all(map(_is_mark, marks)):
            raise UserError("mark a command as not meant, or a gesture as missed, first")
        rounds = {path.name: path for path in self._folder.folder.glob("clips/[!.]*/")}
        earlier = (
            [rounds[round_name]] if round_name in rounds else list(map(Path, old.clip_folders))
        )
        if not earlier or not all(folder.is_dir() for folder in earlier):
            return {
                "rounds": sorted(rounds, reverse=True),
                "folder": str(self._folder.folder / "clips"),
            }
        self._offer, text = None, self._client.profile_json
        job = {"kind": "learn", "path": str(ride), "profile": text, "marks": json.dumps(marks)}
        job |= {"earlier": json.dumps(list(map(str, earlier)))}
        self._client.hold = "stopped for training"  # which takes much of the computer
        try:
            result = await run_job(job | {"folder": str(self._folder.new_clip_folder())})
        finally:
            self._client.hold = ""
        self._offer = Profile.from_json(result["profile"]), text
        return {"summary": result["summary"]}

    async def accept(self) -> None:
        offer, self._offer = self._offer, None
        if offer is None or offer[1] != self._client.profile_json:
            raise UserError("no new profile is on offer for the one in use; retrain first")
        await self._profiles.replace(offer[0])


def _is_mark(mark: Any) -> bool:
    match mark:
        case [int() | float(), str()]:
            return True
    return False
