"""One calibration, from the guided round to the kept profile. The chair is held throughout."""

import asyncio
import json
import time
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from emg_classifier.profile import METHOD, UNBOUND, Profile
from emg_common.errors import UserError
from emg_common.tones import play
from emg_driver.blocks import Block
from emgchair.guided.method_steps import for_the_synthetic_person
from emgchair.guided.round import Cue, Round
from emgchair.guided.steps import Step
from emgchair.page.client import ChairClient
from emgchair.page.practice import Practice
from emgchair.page.profile_folder import ProfileFolder
from emgchair.page.profiles import Profiles
from emgchair.page.sitting import ASIDE, CLOSED, OPEN, Sitting, unfinished_sittings
from emgchair.page.worker import run_job

#: What `redo` takes for all the everyday steps that were skipped.
_EVERYDAY = "everyday"
#: Until training is half done its pace is not known, and these stand in.
_USUAL_TRAINING_S, _USUAL_METHOD_S = 40.0, 10.0
_TREMOR_S = 0.5


class Calibrating:
    def __init__(
        self, client: ChairClient, shelf: ProfileFolder, profiles: Profiles, practice: Practice
    ) -> None:
        self._client, self._saved, self._profiles = client, shelf, profiles
        self._practice = practice
        #: idle, recording, paused, training or result.
        self.stage = "idle"
        self._error = ""
        self._folder, self._sitting = Path(), Sitting()
        self._round: Round | None = None
        self._cue: Cue | None = None
        self._training: asyncio.Task[None] | None = None
        self._progress, self._trained_from_s = (0.0, ""), 0.0
        newest = next(unfinished_sittings(shelf.folder / "clips"), None)
        if newest and newest[1].state == OPEN:
            self._take_up(*newest)
            client.hold = ""  # a restart must not keep a rider from driving

    async def start(
        self, rider: str, labels: list[str], short: bool, method: str = METHOD, tremor: bool = False
    ) -> None:
        await self._practice.dismiss_pilot()
        self._expect("idle")
        sitting = Sitting(rider, method, labels, short, tremor)
        steps = [s for s in sitting.steps if method != METHOD or s.label in labels or not s.gesture]
        if not any(step.gesture for step in steps) or (sitting.presses and not labels):
            raise UserError("choose at least one gesture")
        if self._client.synthetic:
            steps = for_the_synthetic_person(steps)
        self._folder, self._sitting = self._saved.new_clip_folder(), sitting
        self._record(steps)

    def push(self, block: Block) -> None:
        if self._round and self.stage == "recording":
            try:
                self._round.push(block)
                self._follow()
            except UserError as error:
                self._error = str(error)
                self._enter("result")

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
        steps = [step for step in self._sitting.steps if step.label == label]
        if label == _EVERYDAY:
            steps = self._skipped_everyday()
        if not steps:
            raise UserError(f"the round has no step {label!r}")
        self._sitting.dropped = [each for each in self._sitting.dropped if each != label]
        self._record(steps)

    async def keep(self) -> None:
        self._expect("result")
        sitting = self._sitting
        if sitting.result is None:
            raise UserError("there is no profile to keep")
        text = sitting.result["profile"]
        if sitting.dropped:
            unbound = dict.fromkeys(sitting.dropped, UNBOUND)
            text = Profile.from_json(text).adjusted(bindings=unbound).to_json()
        path = self._saved._add_text(text, sitting.rider)
        self._close(CLOSED)
        if sitting.method == METHOD:
            try:
                await self._profiles.use(path)
            except UserError as error:
                raise UserError(f"the profile is saved, but not in use: {error}") from error

    def cancel(self) -> None:
        """Go back to the verdict, if there is one. Otherwise put the round aside, for later."""
        if self._training:
            self._training.cancel()
        if self.stage not in ("idle", "result") and self._sitting.result:
            self._sitting.to_do = []
            self._enter("result")
            self._sitting.save(self._folder)
        elif self.stage != "idle":
            self._close(ASIDE)

    def describe(self) -> dict[str, Any]:
        sitting, round_ = self._sitting, self._round
        view: dict[str, Any] = {"stage": self.stage}
        if self.stage != "idle":
            view |= {"method": sitting.method, "rider": sitting.rider}
            view["has_verdict"] = sitting.result is not None
        if self.stage in ("recording", "paused") and round_ and round_.cue:
            view |= asdict(round_.cue)
            view |= {"cue_left_s": round_.cue_left_s, "left_s": round_.left_s, "done": round_.done}
            view |= {"steps_left": len(sitting.to_do) - 1, "tries": asdict(round_.tries)}
        elif self.stage == "training":
            view["done"], view["doing"] = self._progress
            view["left_s"] = self._training_left_s()
        elif self.stage == "result":
            report = sitting.result["report"] if sitting.result else None
            view |= {"report": report, "error": self._error, "folder": str(self._folder)}
            view["gestures"] = {step.label: step.title for step in sitting.steps if step.gesture}
            view["skipped"] = [step.title for step in self._skipped_everyday()]
            view["dropped"] = sitting.dropped
        return view

    def _unfinished(self) -> list[dict[str, str]]:
        return [
            {"name": folder.name, "rider": sitting.rider, "method": sitting.method}
            for folder, sitting in unfinished_sittings(self._saved.folder / "clips")
        ]

    def _reopen(self, name: str, forget: bool) -> None:
        """Go on with a round that was put aside, or stop listing it. Its clips stay."""
        self._expect("idle")
        rounds = unfinished_sittings(self._saved.folder / "clips")
        if not (found := next((each for each in rounds if each[0].name == name), None)):
            raise UserError(f"there is no unfinished round {name!r}")
        folder, sitting = found
        sitting.state = CLOSED if forget else OPEN
        sitting.save(folder)
        if not forget:
            self._take_up(folder, sitting)

    def _drop(self, label: str, dropped: bool) -> None:
        """Leave a gesture out of the profile, or take it back in."""
        self._expect("result")
        sitting = self._sitting
        if sitting.method != METHOD or sitting.result is None:
            raise UserError("only a gesture for driving can be left out")
        labels = [each for each in sitting.dropped if each != label] + [label] * dropped
        profile = Profile.from_json(sitting.result["profile"])
        if not set(profile.adjusted(bindings=dict.fromkeys(labels, UNBOUND)).commands) - {"ST"}:
            raise UserError("that would leave the rider with no gesture to drive by")
        sitting.dropped = labels
        sitting.save(self._folder)

    def _train_again(self) -> None:
        self._expect("result")
        self._start_training()

    def _skipped_everyday(self) -> list[Step]:
        steps = self._sitting.steps
        return [s for s in steps if not s.gesture and not (self._folder / s.label).is_dir()]

    def _take_up(self, folder: Path, sitting: Sitting) -> None:
        self._folder, self._sitting = folder, sitting
        self._error = "" if sitting.result else "the training did not finish"
        steps = [step for step in sitting.steps if step.label in sitting.to_do]
        self._round = Round(folder, steps)
        self._enter("paused" if steps else "result")

    def _close(self, state: str) -> None:
        self._enter("idle")
        self._sitting.state = state
        self._sitting.save(self._folder)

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
        self._client.recording = stage == "recording"
        self._client.make_face("rest")

    def _record(self, steps: Sequence[Step]) -> None:
        self._round, self._error = Round(self._folder, steps), ""
        self._enter("recording")
        self._follow()

    def _follow(self) -> None:
        round_ = self._running()
        if (to_do := round_.labels_left()) != self._sitting.to_do:
            self._sitting.to_do = to_do
            self._sitting.save(self._folder)
        if (cue := round_.cue) is None:
            self._start_training()
        elif self.stage == "recording":
            if (face := round_.face) != self._client.made_face:
                self._client.make_face(face)
            if cue is not self._cue and cue.tune:
                play(cue.tune)
            self._cue = cue

    def _start_training(self) -> None:
        self._enter("training")
        self._progress, self._trained_from_s = (0.0, "starting"), time.monotonic()
        self._training = asyncio.create_task(self._train())

    def _training_left_s(self) -> float:
        done, spent_s = self._progress[0], time.monotonic() - self._trained_from_s
        usual_s = _USUAL_TRAINING_S if self._sitting.method == METHOD else _USUAL_METHOD_S
        return max(spent_s * (1 - done) / done if done >= 0.5 else usual_s - spent_s, 0.0)

    async def _train(self) -> None:
        def note(done: float, doing: str) -> None:
            self._progress = done, doing

        sitting = self._sitting
        job = {"kind": "train", "folder": str(self._folder), "method": sitting.method}
        job["gestures"] = json.dumps(sitting.gestures if sitting.presses else [])
        job["ignore_repeats_s"] = str(_TREMOR_S * sitting.tremor)
        try:
            sitting.result, self._error = await run_job(job, note), ""
            kept = sitting.result["report"].get("kept", ())
            sitting.dropped = [label for label in sitting.dropped if label in kept]
            sitting.save(self._folder)
        except (UserError, OSError) as error:  # an earlier verdict stands
            self._error = str(error)
        self._enter("result")
