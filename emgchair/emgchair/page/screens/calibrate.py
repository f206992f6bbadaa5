"""Calibrate: from the guided round to the kept profile. The chair is held throughout."""

import asyncio
import time
from collections.abc import Sequence
from pathlib import Path
from typing import TypedDict

from emg_access.method import METHODS
from emg_classifier.profile import METHOD, UNBOUND, Profile
from emg_common.errors import UserError
from emg_common.tones import play
from emg_driver.blocks import Block
from emgchair.guided.method_steps import for_the_synthetic_person, method_steps
from emgchair.guided.round import Cue, Round, Tries, duration_s
from emgchair.guided.steps import Step, round_steps
from emgchair.page import jobs
from emgchair.page.desk import Desk, Viewer
from emgchair.page.screen import Screen, order
from emgchair.page.sitting import ASIDE, CLOSED, OPEN, Sitting, unfinished_sittings
from emgchair.page.worker import Worker
from wheelchair_hmi.intent import GESTURES

#: What `redo` takes for all the everyday steps that were skipped.
_EVERYDAY = "everyday"
#: Until training is half done its pace is not known, and these stand in.
_USUAL_TRAINING_S, _USUAL_METHOD_S = 40.0, 10.0


class Stage(TypedDict):
    #: idle, recording, paused, training or result.
    stage: str
    method: str
    rider: str
    has_verdict: bool


class Recording(Stage):
    step: Step
    phase: str
    clip: int
    cue_left_s: float
    left_s: float
    done: float
    steps_left: int
    tries: Tries


class Training(Stage):
    done: float
    doing: str
    left_s: float


class Verdict(Stage):
    report: dict[str, object] | None
    error: str
    #: Their titles, by their labels.
    gestures: dict[str, str]
    skipped: list[str]
    dropped: list[str]


class Part(TypedDict):
    calibration: Stage | Recording | Training | Verdict
    can_calibrate: bool


class Constants(TypedDict):
    gestures: tuple[str, ...]
    #: Each step, with its length in the full round and in the short one.
    steps: list[tuple[Step, float, float]]
    method_s: dict[str, float]


class Calibrate(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._clips = desk.shelf.folder / "clips"
        self._stage, self._error = "idle", ""
        self._folder, self._sitting = Path(), Sitting()
        self._round = Round(self._folder, ())
        self._cue: Cue | None = None
        self._training: asyncio.Task[None] | None = None
        self._worker, self._trained_from_s = Worker(), 0.0
        newest = next(unfinished_sittings(self._clips), None)
        if newest and newest[1].state == OPEN:
            self._take_up(*newest)
            desk.release()  # a restart must not keep a rider from driving

    def update(self) -> None:
        if not any(viewer.screen in (None, "calibrate") for viewer in self.desk.viewers):
            self.pause()  # nobody can see what is being asked

    def on_signal(self, block: Block) -> None:
        if self._stage == "recording":
            try:
                self._round.push(_without(self.desk.choices.unused_channels, block))
                self._follow()
            except UserError as error:
                self._error = str(error)
                self._enter("result")

    def on_stop(self) -> None:
        self.pause()

    def constants(self) -> Constants:
        both = zip(round_steps(), round_steps(short=True), strict=True)
        return Constants(
            gestures=GESTURES,
            steps=[(full, duration_s([full]), duration_s([short])) for full, short in both],
            method_s={method: duration_s(method_steps(method)) for method in METHODS},
        )

    def snapshot(self, viewer: Viewer) -> Part:
        return Part(calibration=self._describe(), can_calibrate=self.client.has("classifier"))

    @order
    async def calibrate(
        self, rider: str, labels: list[str], short: bool, method: str = METHOD, tremor: bool = False
    ) -> None:
        if self.desk.montage is None:
            raise UserError("no signal is arriving; see Fit")
        if not all(label in GESTURES for label in labels):
            raise UserError(f"the gestures are {', '.join(GESTURES)}")
        self.desk.refuse_if_held()
        await self.desk.dismiss_pilot()
        self._expect("idle")
        sitting = Sitting(rider, method, labels, short, tremor)
        steps = [s for s in sitting.steps if method != METHOD or s.label in labels or not s.gesture]
        if not any(step.gesture for step in steps) or (sitting.presses and not labels):
            raise UserError("choose at least one gesture")
        if self.client.synthetic:
            steps = for_the_synthetic_person(steps)
        self._folder, self._sitting = self.desk.shelf.new_clip_folder(), sitting
        self._record(steps)

    @order
    def skip(self) -> None:
        self._expect("recording", "paused")
        self._round.skip()
        self._follow()

    @order
    def again(self) -> None:
        self._expect("recording", "paused")
        self._round.repeat_step()
        self._follow()

    @order
    def pause(self) -> None:
        if self._stage == "recording":
            self._round.repeat_clip()
            self._enter("paused")

    @order
    def resume(self) -> None:
        self._expect("paused")
        self._enter("recording")
        self._follow()

    @order
    def redo(self, label: str) -> None:
        self._expect("result")
        steps = [step for step in self._sitting.steps if step.label == label]
        if label == _EVERYDAY:
            steps = self._skipped_everyday()
        if not steps:
            raise UserError(f"the round has no step {label!r}")
        self._sitting.dropped = [each for each in self._sitting.dropped if each != label]
        self._record(steps)

    @order
    def drop(self, label: str, dropped: bool) -> None:
        """Leave a gesture out of the profile, or take it back in."""
        self._expect("result")
        sitting = self._sitting
        if sitting.method != METHOD or sitting.result is None:
            raise UserError("only a gesture for driving can be left out")
        labels = [each for each in sitting.dropped if each != label] + [label] * dropped
        if not set(_unbound(sitting.result.profile, labels).commands) - {"ST"}:
            raise UserError("that would leave the rider with no gesture to drive by")
        sitting.dropped = labels
        sitting.save(self._folder)

    @order
    def train(self) -> None:
        self._expect("result")
        self._start_training()

    @order
    async def keep(self) -> None:
        self._expect("result")
        sitting = self._sitting
        if sitting.result is None:
            raise UserError("there is no profile to keep")
        text = sitting.result.profile
        if sitting.dropped:
            text = _unbound(text, sitting.dropped).to_json()
        path = self.desk.shelf.add(text, sitting.rider)
        self._close(CLOSED)
        if sitting.method == METHOD:
            try:
                await self.desk.use_profile(path)
            except UserError as error:
                raise UserError(f"the profile is saved, but not in use: {error}") from error

    @order
    def cancel(self) -> None:
        """Go back to the verdict, if there is one. Otherwise put the round aside, for later."""
        if self._training:
            self._training.cancel()
        if self._stage not in ("idle", "result") and self._sitting.result:
            self._sitting.to_do = []
            self._enter("result")
            self._sitting.save(self._folder)
        elif self._stage != "idle":
            self._close(ASIDE)

    @order
    def reopen_round(self, name: str, forget: bool = False) -> None:
        """Go on with a round that was put aside, or stop listing it. Its clips stay."""
        self._expect("idle")
        folder = self._clips / name
        if not (sitting := dict(unfinished_sittings(self._clips)).get(folder)):
            raise UserError(f"there is no unfinished round {name!r}")
        sitting.state = CLOSED if forget else OPEN
        sitting.save(folder)
        if not forget:
            self._take_up(folder, sitting)

    def _describe(self) -> Stage | Recording | Training | Verdict:
        sitting, round_, result = self._sitting, self._round, self._sitting.result
        stage = Stage(
            stage=self._stage, method=sitting.method, rider=sitting.rider, has_verdict=bool(result)
        )
        if self._stage in ("recording", "paused") and (cue := round_.cue):
            return Recording(
                **stage,
                step=cue.step,
                phase=cue.phase,
                clip=cue.clip,
                cue_left_s=round_.cue_left_s,
                left_s=round_.left_s,
                done=round_.done,
                steps_left=len(sitting.to_do) - 1,
                tries=round_.tries,
            )
        if self._stage == "training":
            done, doing = self._worker.progress
            return Training(**stage, done=done, doing=doing, left_s=self._training_left_s(done))
        if self._stage == "result":
            return Verdict(
                **stage,
                report=result.report if result else None,
                error=self._error,
                gestures={step.label: step.title for step in sitting.steps if step.gesture},
                skipped=[step.title for step in self._skipped_everyday()],
                dropped=sitting.dropped,
            )
        return stage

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
        if self._stage not in stages:
            raise UserError(f"that cannot be done now: the calibration is at '{self._stage}'")

    def _enter(self, stage: str) -> None:
        self._stage, self._cue = stage, None
        if stage == "idle":
            self.desk.release()
        else:
            self.desk.hold("stopped for calibration", "finish or cancel the calibration first")
        self.client.recording = stage == "recording"
        self.client.make_face("rest")

    def _record(self, steps: Sequence[Step]) -> None:
        self._round, self._error = Round(self._folder, steps), ""
        self._enter("recording")
        self._follow()

    def _follow(self) -> None:
        round_ = self._round
        if (to_do := round_.labels_left()) != self._sitting.to_do:
            self._sitting.to_do = to_do
            self._sitting.save(self._folder)
        if (cue := round_.cue) is None:
            self._start_training()
        elif self._stage == "recording":
            if (face := round_.face) != self.client.made_face:
                self.client.make_face(face)
            if cue is not self._cue and cue.tune:
                play(cue.tune)
            self._cue = cue

    def _start_training(self) -> None:
        self._enter("training")
        self._worker, self._trained_from_s = Worker(), time.monotonic()
        self._training = asyncio.create_task(self._train())

    def _training_left_s(self, done: float) -> float:
        spent_s = time.monotonic() - self._trained_from_s
        usual_s = _USUAL_TRAINING_S if self._sitting.method == METHOD else _USUAL_METHOD_S
        return max(spent_s * (1 - done) / done if done >= 0.5 else usual_s - spent_s, 0.0)

    async def _train(self) -> None:
        sitting = self._sitting
        try:
            sitting.result = await self._worker.run(jobs.train, self._folder, sitting)
            self._error, kept = "", sitting.result.report.get("kept", ())
            sitting.dropped = [label for label in sitting.dropped if label in kept]
            sitting.save(self._folder)
        except (UserError, OSError) as error:  # an earlier verdict stands
            self._error = str(error)
        self._enter("result")


def _unbound(profile_json: str, labels: list[str]) -> Profile:
    return Profile.from_json(profile_json).adjusted(bindings=dict.fromkeys(labels, UNBOUND))


def _without(unused: list[str], block: Block) -> Block:
    columns = [n for n, name in enumerate(block.channels) if name not in unused]
    if len(columns) in (0, len(block.channels)):
        return block
    names = tuple(block.channels[n] for n in columns)
    return Block(block.rate_hz, names, block.first_index, block.samples[:, columns])
