"""The guided round in a terminal. It writes to standard error."""

import math
import select
import sys
import time
from collections.abc import Sequence
from pathlib import Path

from emg_common.errors import UserError
from emg_common.tones import play
from emg_driver.front_end import FrontEnd
from emg_driver.quality import Quality
from emg_driver.recordings import ReadOptions
from emg_driver.sources import Source, open_source
from emg_driver.sources.paced import SyntheticSource
from emgchair.guided.method_steps import for_the_synthetic_person
from emgchair.guided.round import Cue, Round, duration_s
from emgchair.guided.steps import Step

_READ_S = 0.1
_SILENCE_S = 15.0


def record_round(
    source_spec: str, read_options: ReadOptions, folder: Path, steps: Sequence[Step]
) -> None:
    """Guide whoever wears the source through `steps`, into a clip folder."""
    with open_source(source_spec, read_options) as source:
        if not source.live and not isinstance(source, SyntheticSource):
            raise UserError(
                f"{source_spec} is a recording, which cannot follow a guided round; "
                "give a device, or a clip folder in place of --source"
            )
        if isinstance(source, SyntheticSource):
            steps = for_the_synthetic_person(steps)
        try:
            Path(folder).mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise UserError(f"cannot make the folder {folder}: {error.strerror}") from error
        _say(f"This takes about {duration_s(steps):.0f} s. The clips go into {folder}.")
        _say("Type s and Enter to skip a step, or r and Enter to start it again.")
        _guide(source, Round(Path(folder), steps))


def _guide(source: Source, round_: Round) -> None:
    watch = _SignalWatch(source)
    shown: Cue | None = None
    counted, face = 0, "rest"
    keys = _Keys()
    while cue := round_.cue:
        if cue is not shown:
            _tell_if_seen(shown, round_)
            shown, counted = cue, 0
            _announce(cue)
        if isinstance(source, SyntheticSource) and face != round_.face:
            source.act(face := round_.face)
        if cue.phase == "ready" and counted != math.ceil(round_.cue_left_s):
            counted = math.ceil(round_.cue_left_s)
            _say(f" {counted}..", end="")
        watch.feed(round_)
        key = keys.read()
        if key == "s":
            round_.skip()
        elif key == "r":
            round_.repeat_step()
    _tell_if_seen(shown, round_)
    _say("\nThe round is over.")


def _tell_if_seen(ended: Cue | None, round_: Round) -> None:
    if ended and ended.phase == "relax" and ended.clip in round_.tries.seen:
        _say("  (seen)" if round_.tries.seen[ended.clip] else "  (NOT seen)", end="")


def _announce(cue: Cue) -> None:
    step = cue.step
    words = {
        "intro": f"\n\n{step.title}: {step.instruction}",
        "ready": f"\n  {cue.clip} of {step.clips}:",
        "act": " NOW" if step.gesture else f"\n  NOW, for {cue.length_s:g} s",
        "relax": "  relax",
    }
    _say(words[cue.phase], end="")
    if cue.tune:
        play(cue.tune)


def _say(text: str, end: str = "\n") -> None:
    print(text, end=end, file=sys.stderr, flush=True)


class _SignalWatch:
    """Reads the source, and says at once when an electrode fails."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._front_end = FrontEnd(source.rate_hz, source.channels)
        self._heard_s = time.monotonic()
        self._told: set[str] = set()

    def feed(self, round_: Round) -> None:
        try:
            block = self._source.read(_READ_S)
        except EOFError:
            raise UserError("the source ended before the round did") from None
        for notice in self._source.notices():
            _say(f"\n  ({notice})", end="")
        if block is None:
            if time.monotonic() - self._heard_s > _SILENCE_S:
                raise UserError(
                    f"no samples came for {_SILENCE_S:g} s; the finished steps are kept"
                )
            return
        self._heard_s = time.monotonic()
        round_.push(block)
        codes = self._front_end.push(block).quality.max(axis=0, initial=0)
        for channel, code in zip(block.channels, codes, strict=True):
            if code >= Quality.POOR_CONTACT and channel not in self._told:
                self._told.add(channel)
                _say(f"\n  ({Quality(code).describe(channel)}: check that electrode)", end="")


class _Keys:
    """Lines from standard input, without waiting for one."""

    def __init__(self) -> None:
        self._open = sys.stdin is not None

    def read(self) -> str:
        try:
            if self._open and select.select([sys.stdin], [], [], 0)[0]:
                line = sys.stdin.readline()
                self._open = bool(line)
                return line.strip().lower()
        except (OSError, ValueError):
            self._open = False
        return ""
