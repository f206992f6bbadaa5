"""All that the page knows and can do, apart from HTTP. It lives in the server's thread."""

import contextlib
import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from emg_common.errors import UserError
from emg_common.ros.codec import from_message
from emg_driver.blocks import Block
from emg_driver.quality import Quality
from emgchair.guided.round import duration_s
from emgchair.guided.steps import round_steps
from emgchair.page._teaching import Teaching
from emgchair.page.calibrating import Calibrating
from emgchair.page.client import ChairClient
from emgchair.page.fitting import Fitting
from emgchair.page.library import find_recordings
from emgchair.page.practice import Practice, _describe_course
from emgchair.page.profile_folder import ProfileFolder
from emgchair.page.profiles import Profiles
from emgchair.page.worker import run_job
from wheelchair_base.course import COURSES
from wheelchair_hmi.intent import GESTURES, Intent
from wheelchair_hmi.state import State


class Backend:
    def __init__(
        self, client: ChairClient, shelf: ProfileFolder, profile: str, playing: Path | None
    ) -> None:
        self._client, self._playing = client, playing
        self.viewers = 0
        self.shelf = shelf
        self.fitting = Fitting()
        self.practice = Practice(client)
        self.profiles = Profiles(client, self.fitting, shelf, profile)
        self.calibrating = Calibrating(client, shelf, self.profiles, self.practice)
        self.teaching = Teaching(client, shelf, self.profiles)

    def update(self) -> None:
        """Take in what has arrived."""
        client = self._client
        client.watching = bool(self.viewers)
        if not self.viewers:
            self.calibrating.pause()  # nobody can see what is being asked
        while client.samples:
            with contextlib.suppress(UserError, ValueError):  # the chair reports a bad signal
                block, _ = from_message(Block, client.samples.popleft())
                self.fitting.push(block)
                self.calibrating.push(block)
        while client.reports:
            for status in client.reports.popleft().status:
                for pair in status.values:
                    if pair.key == "quality" and pair.value.upper() in Quality.__members__:
                        self.fitting.note(status.hardware_id, Quality[pair.value.upper()])
        self.practice.update()

    def constants(self) -> dict[str, Any]:
        steps = [
            asdict(full) | {"full_s": duration_s([full]), "short_s": duration_s([short])}
            for full, short in zip(round_steps(), round_steps(short=True), strict=True)
        ]
        courses = {name: _describe_course(name) for name in (*COURSES, "home")}
        return {"steps": steps, "courses": courses, "gestures": GESTURES}

    def snapshot(self) -> dict[str, Any]:
        """Return what holds now. Whatever has gone quiet is None."""
        client = self._client
        return {
            "state": self._latest("hmi/status", State) or self._latest("hmi/state", State),
            "intent": self._latest("hmi/intent", Intent),
            "electrodes": self.fitting.electrodes(),
            "profile": self.profiles.describe(),
            "calibration": self.calibrating.describe(),
            "practice": self.practice.describe(),
            "laser": self._laser(),
            "access": self._access(),
            "synthetic": client.synthetic,
            "can_calibrate": client.has("classifier"),
        }

    async def stop(self) -> None:
        self.practice.note_stop()
        self.calibrating.pause()
        await self._client.stop()

    async def arm(self) -> None:
        self._refuse_while_calibrating()
        await self._client.arm()

    async def hold_face(self, label: str) -> None:
        if label in ("rest", *GESTURES) and self.calibrating.stage == "idle":
            await self.practice.hold_face(label)

    async def restart(self, course: str, piloted: bool) -> None:
        self._refuse_while_calibrating()
        await self.practice.restart(course, piloted)

    async def calibrate(self, rider: str, labels: list[str], short: bool) -> None:
        if self.fitting.montage is None:
            raise UserError("no signal is arriving; see Fit")
        self._refuse_while_calibrating()
        await self.calibrating.start(rider, labels, short)

    def recordings(self) -> dict[str, Path]:
        return find_recordings(Path.cwd(), self.shelf.folder / "clips", self._playing)

    async def review(self, path: Path) -> Any:
        profile = self._client.profile_json if self.profiles.current else ""
        return await run_job({"kind": "review", "path": str(path), "profile": profile})

    async def retrain(self, ride: Path, marks: list[Any], round_name: str) -> Any:
        self._refuse_while_calibrating()
        return await self.teaching.retrain(ride, marks, round_name)

    def _refuse_while_calibrating(self) -> None:
        if self.calibrating.stage != "idle":
            raise UserError("finish or cancel the calibration first")
        if self._client.hold:
            raise UserError("wait until the training is done")

    def _latest(self, topic: str, value_type: type[Any]) -> dict[str, Any] | None:
        message = self._client.latest(topic)
        return asdict(from_message(value_type, message)[0]) if message else None

    def _laser(self) -> dict[str, Any] | None:
        if not (view := self._client.latest("hmi/surroundings")):
            return None
        lists = ("around_m", "own_m", "inside_m", "scan_pose")
        others = ("front_m", "rear_m", "width_m", "upside_down", "mounted_by", "assist", "notes")
        found = {name: [round(float(x), 3) for x in getattr(view, name)] for name in lists}
        return found | {name: getattr(view, name) for name in others}

    async def _trigger(self, name: str) -> dict[str, str]:
        return {"message": await self._client._trigger(name)}

    def _access(self) -> Any:
        message = self._client.latest("access/status")
        try:
            return json.loads(message.data) if message else None
        except ValueError:
            return None
