"""How well a profile hears the gestures in labelled clips, and how much else it hears."""

from collections.abc import Iterable
from dataclasses import replace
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
from emgchair.evaluation.tally import NO_COMMAND, SEVERAL, Outcome, Tally, sole_command
from wheelchair_hmi.intent import Intent, Signal

_MOTION = ("SU", "TL", "TR")


def judge(name: str, label: str, intents: Iterable[Intent], profile: Profile) -> Outcome:
    """The slowing by the first raise of a stop is not counted as a command."""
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
    given, everyday = sole_command(commands), label not in GESTURES
    seconds, bad_s = steps * STEP_S, bad_steps * STEP_S
    return Outcome(name, label, expected, given, tuple(commands), seconds, everyday, bad_s)


def delay_s(clip: ConditionedClip, profile: Profile, decided_s: float) -> float:
    """Return the time to a command from a held gesture's onset, or from the end of a raise."""
    settings = profile.features
    power, eog = settings.apply(clip.frames)
    decided = round(decided_s * FRAME_RATE_HZ)
    if clip.label in HELD_GESTURES or not settings.brow:
        weights = settings.effort_weights[HELD_GESTURES.index(clip.label)]
        frames = max(decided + FRAME_RATE_HZ // 2, FRAME_RATE_HZ)
        return decided_s - find_span(power[:frames], eog[:frames], weights).start / FRAME_RATE_HZ
    height = smooth(power @ settings.brow.weights, 4)[:decided][-2 * FRAME_RATE_HZ :]
    return int(np.argmax(height[::-1] >= height.max() / 4)) / FRAME_RATE_HZ


class Score(Tally):
    """The tally of a wheelchair profile, with what matters only for driving."""

    @property
    def columns(self) -> list[str]:
        return [*DEFAULT_BINDINGS.values(), SEVERAL, NO_COMMAND]

    def to_dict(self) -> dict[str, Any]:
        motion = sum(command in _MOTION for command in self.false_commands)
        seconds = sum(outcome.seconds for outcome in self.outcomes)
        bad_s = sum(outcome.bad_signal_s for outcome in self.outcomes)
        return super().to_dict() | {
            "clips_with_wrong_command": sum(bool(outcome.wrong) for outcome in self.outcomes),
            "false_motion_per_hour": self.per_hour(motion),
            "bad_signal_share": round(bad_s / seconds, 4) if seconds else None,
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
