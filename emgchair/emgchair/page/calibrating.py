"""One calibration, from the guided round to the kept profile. The chair is held throughout."""

import asyncio
from dataclasses import asdict
from pathlib import Path
from typing import Any

from emg_classifier.profile import Profile
from emg_common.errors import UserError
from emg_common.tones import play
from emg_driver.blocks import Block
from emgchair.guided.round import Cue, Round
from emgchair.guided.steps import Step, round_steps
from emgchair.page.client import ChairClient
from emgchair.page.practice import Practice
from emgchair.page.profile_folder import ProfileFolder
from emgchair.page.profiles import Profiles
from emgchair.page.worker import run_job


class Calibrating:
    def __init__(
        self, client: ChairClient, shelf: ProfileFolder, profiles: Profiles, practice: Practice
    ) -> None:
        self._client, self._shelf, self._profiles = client, shelf, profiles
        self._practice = practice
        #: idle, recording, paused, training or result.
        self.stage = "idle"
        self._rider = self._error = ""
        self._folder = Path()
        self._steps: tuple[Step, ...] = ()
        self._round: Round | None = None
        self._cue: Cue | None = None
        self._training: asyncio.Task[None] | None = None
        self._progress = 0.0, ""
        self._result: dict[str, Any] | None = None

    async def start(self, rider: str, labels: list[str], short: bool) -> None:
        await self._practice.dismiss_pilot()
        self._expect("idle")
        steps = [step for step in round_steps(short) if step.label in labels or not step.gesture]
        if not any(step.gesture for step in steps):
            raise UserError("choose at least one gesture")
        self._folder = self._shelf.new_clip_folder()
        self._rider, self._steps = rider, round_steps(short)
        self._record(steps)

    def push(self, block: Block) -> None:
        if self._round and self.stage == "recording":
            try:
                self._round.push(block)
            except UserError as error:
                self._conclude(None, str(error))
            else:
                self._follow()

    def skip(self) -> None:
        self._running().skip()
        self._follow()

    def again(self) -> None:
        self._running().repeat_step()
        self._follow()

    def pause(self) -> None:
        if self.stage == "recording":
            self._running().repeat_clip()
            self._enter("paused")

    def resume(self) -> None:
        self._expect("paused")
        self._enter("recording")
        self._follow()

    def redo(self, label: str) -> None:
        self._expect("result")
        steps = [step for step in self._steps if step.label == label]
        if not steps:
            raise UserError(f"the round has no step {label!r}")
        self._record(steps)

    async def keep(self) -> None:
        self._expect("result")
        if self._result is None:
            raise UserError("there is no profile to keep")
        path = self._shelf.add(Profile.from_json(self._result["profile"]), self._rider)
        self._enter("idle")
        try:
            await self._profiles.use(path)
        except UserError as error:
            raise UserError(f"the profile is saved as {path}, but not in use: {error}") from error

    def cancel(self) -> None:
        """Give up. The clips of finished steps stay in their folder."""
        if self._training:
            self._training.cancel()
        self._enter("idle")

    def describe(self) -> dict[str, Any]:
        view: dict[str, Any] = {"stage": self.stage}
        round_ = self._round
        if self.stage in ("recording", "paused") and round_ and round_.cue:
            view |= asdict(round_.cue)
            view |= {"cue_left_s": round_.cue_left_s, "left_s": round_.left_s, "done": round_.done}
        elif self.stage == "training":
            view["done"], view["doing"] = self._progress
        elif self.stage == "result":
            report = self._result["report"] if self._result else None
            view |= {"report": report, "error": self._error, "folder": str(self._folder)}
        return view

    def _expect(self, *stages: str) -> None:
        if self.stage not in stages:
            raise UserError(f"that cannot be done now: the calibration is at '{self.stage}'")

    def _running(self) -> Round:
        self._expect("recording", "paused")
        assert self._round is not None
        return self._round

    def _enter(self, stage: str) -> None:
        self.stage, self._cue = stage, None
        self._client.hold = "" if stage == "idle" else "stopped for calibration"
        self._client.make_face("rest")

    def _record(self, steps: list[Step]) -> None:
        self._round = Round(self._folder, steps)
        self._enter("recording")
        self._follow()

    def _follow(self) -> None:
        cue = self._running().cue
        if cue is None:
            self._enter("training")
            self._progress = 0.0, "starting"
            self._training = asyncio.create_task(self._train())
        elif cue is not self._cue and self.stage == "recording":
            self._cue = cue
            self._client.make_face(cue.face)
            if cue.tune:
                play(cue.tune)

    async def _train(self) -> None:
        def note(done: float, doing: str) -> None:
            self._progress = done, doing

        try:
            self._conclude(await run_job({"kind": "train", "folder": str(self._folder)}, note), "")
        except (UserError, OSError) as error:
            self._conclude(None, str(error))

    def _conclude(self, result: dict[str, Any] | None, error: str) -> None:
        self._result, self._error = result, error
        self._enter("result")
