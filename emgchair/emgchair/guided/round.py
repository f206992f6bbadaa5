"""Leads the rider through the steps in sample time, and cuts the signal into a clip folder."""

import uuid
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from emg_common.errors import UserError
from emg_common.tones import Tune
from emg_driver.blocks import Block
from emg_driver.recordings.writer import CsvWriter
from emgchair.guided.steps import Step
from emgchair.guided.tries import was_seen

INTRO_S = 3.0
_READY_S = 2.0
_RELAX_S = 0.8
_LONGEST_GAP_S = 0.25
_DOT_S = 0.2
TUNES: dict[str, Tune] = {
    "intro": ((523, 0.08), (659, 0.08), (523, 0.08)),
    "act": ((1047, 0.18),),
    "relax": ((392, 0.18),),
}


@dataclass(frozen=True)
class Cue:
    """What the rider should be doing."""

    step: Step
    #: intro, ready, act or relax.
    phase: str
    #: Counts from 1.
    clip: int
    length_s: float

    @property
    def tune(self) -> Tune | None:
        return TUNES.get(self.phase)


def _cues(step: Step, first_clip: int = 1) -> list[Cue]:
    phases = {"act": step.act_s}
    if step.gesture:
        phases = {"ready": _READY_S, **phases, "relax": _RELAX_S}
    clips = range(first_clip, step.clips + 1)
    takes = [Cue(step, phase, n, length_s) for n in clips for phase, length_s in phases.items()]
    return [Cue(step, "intro", first_clip, INTRO_S), *takes]


def duration_s(steps: Sequence[Step]) -> float:
    return sum(cue.length_s for step in steps for cue in _cues(step))


@dataclass
class Tries:
    """Whether each try of the latest gesture was seen, by its number."""

    title: str = ""
    seen: dict[int, bool] = field(default_factory=dict)


class Round:
    """Each try is saved at once, in a hidden folder from which a later round goes on.

    That folder takes the step's name when the step is complete, so a skipped step changes nothing.
    """

    def __init__(self, folder: Path, steps: Sequence[Step]) -> None:
        self._folder = folder
        self._total_s = duration_s(steps)
        self._cues = deque(cue for step in steps for cue in _cues(step, self._next_clip(step)))
        self._elapsed_s = 0.0
        self._blocks: list[Block] = []
        self.tries = Tries()
        self._last: Block | None = None

    @property
    def cue(self) -> Cue | None:
        """None once the round is over."""
        return self._cues[0] if self._cues else None

    @property
    def cue_left_s(self) -> float:
        return self._cues[0].length_s - self._elapsed_s if self._cues else 0.0

    @property
    def left_s(self) -> float:
        return sum(cue.length_s for cue in self._cues) - self._elapsed_s

    @property
    def done(self) -> float:
        return max(0.0, 1 - self.left_s / self._total_s)

    def push(self, block: Block) -> None:
        """Take samples. Raise `UserError` if the clips cannot be saved."""
        last, self._last = self._last, block
        if last and (last.rate_hz, last.channels) != (block.rate_hz, block.channels):
            raise UserError("the signal's rate or channels changed during the round")
        if last and not 0 <= block.first_index - last.end_index <= _LONGEST_GAP_S * block.rate_hz:
            self.repeat_clip()
        while len(block) and self._cues:
            cue = self._cues[0]
            wanted = max(1, round(self.cue_left_s * block.rate_hz))
            part, block = block.cut(0, wanted), block.cut(wanted, len(block))
            if cue.phase != "intro":
                self._blocks.append(part)
            self._elapsed_s += len(part) / part.rate_hz
            if len(part) == wanted:
                self._finish_cue()

    def skip(self) -> None:
        """Leave out the present step."""
        if cue := self.cue:
            self._drop_step()
            _set_aside(self._unfinished(cue.step), f".skipped-{cue.step.label}-")
            self.tries = Tries()

    def repeat_step(self) -> None:
        if cue := self.cue:
            self.skip()
            self._cues.extendleft(reversed(_cues(cue.step)))

    def repeat_clip(self) -> None:
        if cue := self.cue:
            self._drop_step()
            self._cues.extendleft(reversed(_cues(cue.step, cue.clip)))

    @property
    def face(self) -> str:
        """The label for the synthetic person, who also keys a step's Morse code."""
        if not (cue := self.cue) or cue.phase != "act":
            return "rest"
        if not cue.step.code:
            return cue.step.label
        units = " ".join("#" if symbol == "." else "###" for symbol in cue.step.code)
        return "jaw" if units[int(self._elapsed_s / _DOT_S) :].startswith("#") else "rest"

    def labels_left(self) -> list[str]:
        return list(dict.fromkeys(cue.step.label for cue in self._cues))

    def _unfinished(self, step: Step) -> Path:
        return self._folder / f".unfinished-{step.label}"

    def _next_clip(self, step: Step) -> int:
        return min(len(list(self._unfinished(step).glob("*.csv"))) + 1, step.clips)

    def _drop_step(self) -> None:
        cue, self._elapsed_s, self._blocks = self.cue, 0.0, []
        while cue and self._cues and self._cues[0].step == cue.step:
            self._cues.popleft()

    def _finish_cue(self) -> None:
        done, self._elapsed_s = self._cues.popleft(), 0.0
        step, following = done.step, self.cue
        if following and (following.step, following.clip) == (step, done.clip):
            return
        blocks, self._blocks = self._blocks, []
        _save(self._unfinished(step) / f"{done.clip:02}.csv", blocks)
        if step.gesture:
            self.tries = self.tries if self.tries.title == step.title else Tries(step.title)
            self.tries.seen[done.clip] = was_seen(blocks, _READY_S, "wink" in step.label)
        if done.clip == step.clips:
            _set_aside(self._folder / step.label, f".replaced-{step.label}-")
            _move(self._unfinished(step), self._folder / step.label)


def _save(path: Path, blocks: list[Block]) -> None:
    with CsvWriter(path, blocks[0].rate_hz, blocks[0].channels, overwrite=True) as file:
        for block in blocks:
            file.write(block)


def _set_aside(folder: Path, prefix: str) -> None:
    """Calibration passes over hidden folders."""
    if folder.exists():
        _move(folder, folder.with_name(prefix + uuid.uuid4().hex[:8]))


def _move(folder: Path, place: Path) -> None:
    try:
        folder.rename(place)
    except OSError as error:
        raise UserError(f"cannot move {folder}: {error.strerror}") from error
