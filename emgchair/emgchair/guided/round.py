"""Leads the rider through the steps in sample time, and cuts the signal into a clip folder."""

import tempfile
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from emg_common.errors import UserError
from emg_common.tones import Tune
from emg_driver.blocks import Block
from emg_driver.recordings.writer import CsvWriter
from emgchair.guided.steps import Step

_INTRO_S = 3.0
_READY_S = 2.0
_RELAX_S = 0.8
_LONGEST_GAP_S = 0.25
_TUNES: dict[str, Tune] = {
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
    def face(self) -> str:
        """The label for the synthetic person."""
        return self.step.label if self.phase == "act" else "rest"

    @property
    def tune(self) -> Tune | None:
        return _TUNES.get(self.phase)


def _cues(step: Step, first_clip: int = 1) -> list[Cue]:
    phases = {"act": step.act_s}
    if step.gesture:
        phases = {"ready": _READY_S, **phases, "relax": _RELAX_S}
    clips = range(first_clip, step.clips + 1)
    takes = [Cue(step, phase, n, length_s) for n in clips for phase, length_s in phases.items()]
    return [Cue(step, "intro", first_clip, _INTRO_S), *takes]


def duration_s(steps: Sequence[Step]) -> float:
    return sum(cue.length_s for step in steps for cue in _cues(step))


class Round:
    """A step's clips are saved when it is complete, so a skipped step changes nothing."""

    def __init__(self, folder: Path, steps: Sequence[Step]) -> None:
        self._folder = folder
        self._total_s = duration_s(steps)
        self._cues = deque(cue for step in steps for cue in _cues(step))
        self._elapsed_s = 0.0
        self._clips: dict[int, list[Block]] = {}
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
                self._clips.setdefault(cue.clip, []).append(part)
            self._elapsed_s += len(part) / part.rate_hz
            if len(part) == wanted:
                self._finish_cue()

    def skip(self) -> None:
        """Leave out the present step."""
        self._drop_step()
        self._clips = {}

    def repeat_step(self) -> None:
        if cue := self.cue:
            self.skip()
            self._cues.extendleft(reversed(_cues(cue.step)))

    def repeat_clip(self) -> None:
        if cue := self.cue:
            self._drop_step()
            self._clips.pop(cue.clip, None)
            self._cues.extendleft(reversed(_cues(cue.step, cue.clip)))

    def _drop_step(self) -> None:
        cue, self._elapsed_s = self.cue, 0.0
        while cue and self._cues and self._cues[0].step == cue.step:
            self._cues.popleft()

    def _finish_cue(self) -> None:
        step, self._elapsed_s = self._cues.popleft().step, 0.0
        if not self._cues or self._cues[0].step != step:
            clips, self._clips = self._clips, {}
            _save(self._folder / step.label, clips)


def _save(folder: Path, clips: dict[int, list[Block]]) -> None:
    try:
        if folder.exists():  # calibration passes over hidden folders
            aside = tempfile.mkdtemp(prefix=f".replaced-{folder.name}-", dir=folder.parent)
            folder.replace(aside)
    except OSError as error:
        raise UserError(f"cannot set aside {folder}: {error.strerror}") from error
    for number, blocks in clips.items():
        with CsvWriter(folder / f"{number:02}.csv", blocks[0].rate_hz, blocks[0].channels) as file:
            for block in blocks:
                file.write(block)
