"""Teaches a profile from more clips or from a marked ride, if it loses nothing by that."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from emg_classifier.calibrating.calibration import OnProgress, calibrate_clips
from emg_classifier.calibrating.conditioned_clips import ConditionedClip, read_clips
from emg_classifier.calibrating.report import Report
from emg_classifier.classifier import Classifier
from emg_classifier.profile import Profile
from emg_classifier.profile_file import options_for
from emg_common.errors import UserError
from emg_driver.recordings import ReadOptions, open_recording
from emg_driver.recordings.writer import CsvWriter
from emg_features.extractor import Extractor
from emg_features.settings import GESTURES
from emgchair.evaluation.decoding import decode_file
from emgchair.evaluation.scoring import judge
from wheelchair_hmi.gestures.interpreter import Interpreter

NOT_MEANT = "not_meant"
#: What is kept around a mark. A command follows its cause, and a gesture follows its mark.
_SPAN_S = {NOT_MEANT: (-2.0, 0.5), **dict.fromkeys(GESTURES, (-1.5, 2.0))}
_NEAR_S = 0.5
#: From a gesture's onset to its command, at the most.
_ONSET_S = 1.0
_SHORTEST_S = 1.0


@dataclass(frozen=True)
class Mark:
    t_s: float
    #: `NOT_MEANT`, or the gesture that was missed.
    label: str

    def __post_init__(self) -> None:
        if self.label not in _SPAN_S or not 0 <= self.t_s < math.inf:
            raise UserError(f"a mark needs its time in seconds, and one of {', '.join(_SPAN_S)}")


@dataclass(frozen=True)
class Lesson:
    profile: Profile
    report: Report
    #: How the old profile and the new one did, in words.
    summary: str


def cut_clips(
    ride: Path, profile: Profile, marks: Sequence[Mark], folder: Path, options: ReadOptions
) -> None:
    """Save the signal around each mark into the clip folder `folder`."""
    recording = open_recording(ride, options_for(profile, options))
    commands, end_s = command_spans(ride, profile, options)
    spans = [_span(mark, commands, end_s, marks) for mark in marks]
    for number, (mark, span_s) in enumerate(zip(marks, spans, strict=True), 1):
        first, last = (round(t_s * recording.rate_hz) for t_s in span_s)
        path = folder / mark.label / f"{number:02}.csv"
        with CsvWriter(path, recording.rate_hz, recording.channels) as writer:
            for block in recording.blocks():
                if block.first_index >= last:
                    break
                if block.end_index > first:
                    start = max(first - block.first_index, 0)
                    writer.write(block.cut(start, last - block.first_index))


def command_spans(
    ride: Path, profile: Profile, options: ReadOptions
) -> tuple[list[list[float]], float]:
    """Return when each command came and when its gesture ended, and when the ride did."""
    spans: list[list[float]] = []
    t_s = 0.0
    for intent in decode_file(ride, profile, options):
        t_s = intent.t_s
        if intent.command:
            spans.append([t_s, t_s])
        elif intent.held and spans:
            spans[-1][1] = t_s
    return spans, t_s


def _span(
    mark: Mark, commands: list[list[float]], end_s: float, marks: Sequence[Mark]
) -> tuple[float, float]:
    """Leave out the gestures before and after, which the mark does not speak of."""
    if mark.t_s > end_s:
        raise UserError(f"the mark at {mark.t_s:g} s is after the ride's end, at {end_s:g} s")
    unmeant = [each.t_s for each in marks if each.label == NOT_MEANT]
    meant = [span for span in commands if all(abs(span[0] - t_s) > _NEAR_S for t_s in unmeant)]
    if mark.label == NOT_MEANT and all(abs(came_s - mark.t_s) > _NEAR_S for came_s, _ in commands):
        raise UserError(f"this profile gives no command near {mark.t_s:g} s")
    before_s, after_s = _SPAN_S[mark.label]
    first_s = max([0.0, mark.t_s + before_s, *(end for came, end in meant if came <= mark.t_s)])
    last_s = min([end_s, mark.t_s + after_s, *(c - _ONSET_S for c, _ in meant if c > mark.t_s)])
    if last_s - first_s < _SHORTEST_S or not first_s < mark.t_s < last_s + _NEAR_S:
        raise UserError(f"the mark at {mark.t_s:g} s is too near another gesture to learn from")
    return first_s, last_s


def earlier_folders(profile: Profile, given: Sequence[Path], how_to_give: str) -> list[Path]:
    """Return where the profile's clips are. `how_to_give` says what to do if they are not found."""
    folders = list(given) or list(map(Path, profile.clip_folders))
    if not folders:
        raise UserError(f"the profile does not say where its clips are; {how_to_give}")
    if gone := [str(folder) for folder in folders if not folder.is_dir()]:
        raise UserError(f"the profile's clips are not in {', '.join(gone)}; {how_to_give}")
    return folders


def learn(
    old: Profile, earlier: Sequence[Path], added: Path, options: ReadOptions, tell: OnProgress
) -> Lesson:
    """Raise `UserError` if the new profile would be worse on the earlier clips, or lose a stop."""
    folders = tuple(str(folder.resolve()) for folder in (*earlier, added))
    if folders[-1] in folders[:-1]:
        raise UserError(f"the profile has learned from {added} already")
    tell(0.0, "reading")
    options = options_for(old, options)
    known = [clip for folder in earlier for clip in read_clips(folder, options, lambda _: None)]
    fresh = read_clips(added, options, lambda _: None)
    new, report = calibrate_clips([*known, *fresh], tell)
    if lost := [gesture for gesture in old.bindings if gesture not in new.bindings]:
        raise UserError(f"the new profile would lose {' and '.join(lost)}, so the old one stays")
    new = new.adjusted(old.sensitivity, old.bindings)
    new = replace(new, clip_folders=folders, naming=old.naming)
    before, after = _right(old, known), _right(new, known)
    stops = [gesture for gesture, command in old.bindings.items() if command == "ST"]
    if any(after[g] < before[g] for g in stops) or ("ST" in old.commands) > ("ST" in new.commands):
        raise UserError("the new profile would hear the stop less well, so the old one stays")
    summary = f"of the {len(known)} earlier clips it gets {after.total()} right"
    if after.total() < before.total():
        raise UserError(
            f"the new profile is worse: {summary}, and the old one, which stays, {before.total()}"
        )
    return Lesson(
        new,
        report,
        f"The new profile is no worse: {summary}, and the old one {before.total()}. "
        f"Of the {len(fresh)} new clips it gets {_right(new, fresh).total()} right, "
        f"and the old one {_right(old, fresh).total()}.",
    )


def _right(profile: Profile, clips: Sequence[ConditionedClip]) -> Counter[str]:
    """Count, for each label, the clips that give their own command and no other."""
    right: Counter[str] = Counter()
    for clip in clips:
        steps = Classifier(profile).push(Extractor(profile.features).push(clip.frames))
        intents = Interpreter(profile).push(steps)
        right[clip.label] += judge(clip.name, clip.label, intents, profile).correct
    return right
