"""Review: a recording's time line, and a profile that is taught from a helper's marks on it."""

import asyncio
import tempfile
import time
from pathlib import Path
from typing import TypedDict

from aiohttp import web

from emg_classifier.profile import Profile, load_profile
from emg_common.errors import UserError
from emgchair.page import jobs
from emgchair.page.desk import Desk
from emgchair.page.library import find_recordings
from emgchair.page.screen import Screen, open_order, order
from emgchair.page.time_line import TimeLine, time_line
from emgchair.page.worker import Worker

_LARGEST_UPLOAD = 2**31
_PROFILE_ARRIVES_S = 5.0


class Recordings(TypedDict):
    names: list[str]
    whole: bool
    folder: str


class Lesson(TypedDict, total=False):
    """How the new profile compares, or else the rounds to choose its earlier clips from."""

    summary: str
    rounds: list[str]
    folder: str


class Review(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._clips = desk.shelf.folder / "clips"
        self._profile_due_s = time.monotonic() + _PROFILE_ARRIVES_S
        #: The new profile, and the one that it was made from.
        self._offer: tuple[Profile, Profile] | None = None

    def routes(self) -> list[web.RouteDef]:
        return [web.post("/api/upload", self._upload)]

    @open_order
    async def list_recordings(self) -> Recordings:
        found, whole = await self._search()
        return Recordings(names=list(found), whole=whole, folder=str(Path.cwd()))

    @open_order
    async def review(self, name: str, profile: str = "", rate_hz: str = "") -> TimeLine:
        return await self._read(await self._find(name), profile, rate_hz)

    @order
    async def retrain(self, name: str, marks: list[tuple[float, str]], round_name: str) -> Lesson:
        ride = await self._find(name)
        self.desk.refuse_if_held()
        if (old := self.desk.profile) is None:
            raise UserError("there is no profile to teach; calibrate first")
        if not marks:
            raise UserError("mark a command as not meant, or a gesture as missed, first")
        rounds = {path.name: path for path in self._clips.glob("[!.]*/")}
        earlier = [rounds[round_name]] if round_name in rounds else [*map(Path, old.clip_folders)]
        if not earlier or not all(folder.is_dir() for folder in earlier):
            return Lesson(rounds=sorted(rounds, reverse=True), folder=str(self._clips))
        self._offer, folder = None, self.desk.shelf.new_clip_folder()
        # Training takes much of the computer.
        self.desk.hold("stopped for training", "wait until the training is done")
        try:
            new, summary = await Worker().run(jobs.teach, old, ride, marks, earlier, folder)
        finally:
            self.desk.release()
        self._offer = new, old
        return Lesson(summary=summary)

    @order
    async def use_retrained(self) -> None:
        offer, self._offer = self._offer, None
        if offer is None or offer[1] is not self.desk.profile:
            raise UserError("no new profile is on offer for the one in use; retrain first")
        await self.desk.replace_profile(offer[0])

    async def _search(self) -> tuple[dict[str, Path], bool]:
        return await asyncio.to_thread(find_recordings, Path.cwd(), self._clips, self.desk.playing)

    async def _find(self, name: str) -> Path:
        if not (path := (await self._search())[0].get(name)):
            raise UserError(f"there is no recording named {name!r}")
        return path

    async def _read(self, path: Path, name: str, rate_hz: str) -> TimeLine:
        """Show what a ride did. A `name` decodes afresh: "in use", "own", or a saved profile's."""
        while not self.client.profile_json and self.client.has("classifier"):
            if time.monotonic() > self._profile_due_s:
                break
            await asyncio.sleep(0.1)
        saved = name not in ("", "in use", "own")
        profile = load_profile(self.desk.shelf.find(name)) if saved else self.desk.profile
        try:
            given_hz = float(rate_hz) if rate_hz else None
        except ValueError:
            raise UserError("--rate must be a number") from None
        view = {"": "ride", "own": "own"}.get(name, "chosen")
        return await Worker().run(time_line, path, profile, view, given_hz)

    async def _upload(self, request: web.Request) -> web.StreamResponse:
        options = (request.query.get(name, "") for name in ("profile", "rate_hz"))
        with tempfile.TemporaryDirectory(prefix="emgchair-") as folder:
            await _receive(request, path := Path(folder, "the file"))
            try:
                return web.json_response(await self._read(path, *options))
            except UserError as error:
                raise UserError(str(error).replace(f"{folder}/", "")) from error


async def _receive(request: web.Request, path: Path) -> None:
    with path.open("wb") as file:
        async for chunk in request.content.iter_chunked(2**20):
            await asyncio.to_thread(file.write, chunk)
            if file.tell() > _LARGEST_UPLOAD:
                raise UserError("the file is over 2 GB; start emgchair in its folder, and pick it")
