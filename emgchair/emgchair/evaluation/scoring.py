"""How well a profile hears the gestures in labelled clips, and how much else it hears."""

import statistics
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from emg_classifier.calibrating.conditioned_clips import ConditionedClip, read_clip
from emg_classifier.calibrating.onsets import find_span, smooth
from emg_classifier.profile import DEFAULT_BINDINGS, UNBOUND, Profile
from emg_classifier.profile_file import options_for
from emg_common.progress import progress
from emg_driver.front_end import FRAME_RATE_HZ
from emg_driver.recordings import ReadOptions
from emg_driver.recordings.clips import clips_to_use
from emg_features.evidence import STEP_S
from emg_features.settings import GESTURES, HELD_GESTURES
from emgchair.evaluation.decoding import decode_file
from wheelchair_hmi.intent import Intent, Signal

NO_COMMAND = "none"
_MOTION = ("SU", "TL", "TR")


@dataclass(frozen=True)
class Outcome:
    """What came of one clip."""

    name: str
    label: str
    #: The command that the clip should give, or `NO_COMMAND`.
    expected: str
    #: Time and command, without the slowing by the first raise of a stop.
    commands: tuple[tuple[float, str], ...]
    seconds: float
    bad_signal_s: float
    delay_s: float | None = None

    @property
    def given(self) -> str:
        return "+".join(command for _, command in self.commands) or NO_COMMAND

    @property
    def correct(self) -> bool:
        """It gave its own command once, and no other."""
        return self.given == self.expected

    @property
    def wrong(self) -> list[tuple[float, str]]:
        return [each for each in self.commands if each[1] != self.expected]


def judge(name: str, label: str, intents: Iterable[Intent], profile: Profile) -> Outcome:
    commands, steps, bad_steps = [], 0, 0
    for intent in intents:
        steps += 1
        bad_steps += intent.signal != Signal.GOOD
        if intent.command:
            commands.append((intent.t_s, intent.command))
    first_raise = [profile.bindings.get("brow"), "ST"]
    if label == "brow_double" and [command for _, command in commands[:2]] == first_raise:
        del commands[0]
    expected = profile.bindings.get(label, DEFAULT_BINDINGS.get(label, UNBOUND))
    expected = NO_COMMAND if expected == UNBOUND else expected
    return Outcome(name, label, expected, tuple(commands), steps * STEP_S, bad_steps * STEP_S)


def delay_s(clip: ConditionedClip, profile: Profile, decided_s: float) -> float:
    """Return the time to a command from a held gesture's onset, or from the end of a raise."""
    settings = profile.features
    power, eog = settings.scaling.apply(clip.frames)
    decided = round(decided_s * FRAME_RATE_HZ)
    if clip.label in HELD_GESTURES or not settings.brow_envelope:
        weights = settings.effort_weights[HELD_GESTURES.index(clip.label)]
        frames = max(decided + FRAME_RATE_HZ // 2, FRAME_RATE_HZ)
        return decided_s - find_span(power[:frames], eog[:frames], weights).start / FRAME_RATE_HZ
    height = smooth(power @ settings.brow_envelope.weights, 4)[:decided][-2 * FRAME_RATE_HZ :]
    return int(np.argmax(height[::-1] >= height.max() / 4)) / FRAME_RATE_HZ


@dataclass(frozen=True)
class Score:
    outcomes: Sequence[Outcome]

    @property
    def mistakes(self) -> list[Outcome]:
        return [outcome for outcome in self.outcomes if not outcome.correct]

    @property
    def confusion(self) -> dict[str, dict[str, int]]:
        """For each label, how many clips gave each command. "several" is more than one."""
        table: dict[str, Counter[str]] = {}
        for outcome in self.outcomes:
            given = "several" if len(outcome.commands) > 1 else outcome.given
            table.setdefault(outcome.label, Counter())[given] += 1
        columns = [*DEFAULT_BINDINGS.values(), "several", NO_COMMAND]
        return {label: {c: counts[c] for c in columns} for label, counts in table.items()}

    @property
    def delays_s(self) -> dict[str, dict[str, float]]:
        delays = {
            label: [o.delay_s for o in self.outcomes if o.label == label and o.delay_s is not None]
            for label in GESTURES
        }
        return {
            label: {"median": round(statistics.median(found), 3), "longest": round(max(found), 3)}
            for label, found in delays.items()
            if found
        }

    def to_dict(self) -> dict[str, Any]:
        """False commands are counted in the everyday clips, where nothing was meant."""
        everyday = [outcome for outcome in self.outcomes if outcome.label not in GESTURES]
        hours = sum(outcome.seconds for outcome in everyday) / 3600
        false = [command for outcome in everyday for _, command in outcome.commands]
        motion = sum(command in _MOTION for command in false)
        seconds = sum(outcome.seconds for outcome in self.outcomes)
        bad_s = sum(outcome.bad_signal_s for outcome in self.outcomes)
        return {
            "clips": len(self.outcomes),
            "correct": len(self.outcomes) - len(self.mistakes),
            "clips_with_wrong_command": sum(bool(outcome.wrong) for outcome in self.outcomes),
            "confusion": self.confusion,
            "delay_s": self.delays_s,
            "everyday_hours": round(hours, 4),
            "false_commands": len(false),
            "false_commands_per_hour": round(len(false) / hours, 2) if hours else None,
            "false_motion_per_hour": round(motion / hours, 2) if hours else None,
            "bad_signal_share": round(bad_s / seconds, 4) if seconds else None,
            "mistakes": [
                {
                    "file": outcome.name,
                    "label": outcome.label,
                    "expected": outcome.expected,
                    "commands": [{"t": t_s, "command": c} for t_s, c in outcome.commands],
                }
                for outcome in self.mistakes
            ],
        }


def score_folder(folder: Path | str, profile: Profile, options: ReadOptions) -> Score:
    outcomes, options = [], options_for(profile, options)
    for label, path in progress(clips_to_use(folder, gestures=True, loose=True), "evaluating"):
        outcome = judge(str(path), label, decode_file(path, profile, options), profile)
        if outcome.correct and outcome.commands:
            delay = delay_s(read_clip(label, path, options), profile, outcome.commands[0][0])
            outcome = replace(outcome, delay_s=delay)
        outcomes.append(outcome)
    return Score(outcomes)
