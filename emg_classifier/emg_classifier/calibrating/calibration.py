"""From a clip folder to a profile."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

import numpy as np

from emg_classifier.calibrating.augmentation import Augmenter
from emg_classifier.calibrating.causes import find_cause
from emg_classifier.calibrating.chewing import chews
from emg_classifier.calibrating.conditioned_clips import ConditionedClip, common_montage, read_clips
from emg_classifier.calibrating.examples import Examples, collect
from emg_classifier.calibrating.marked_clips import Take, channel_shares, find_takes
from emg_classifier.calibrating.montage import choose_scaling, peak_level, widest_swing
from emg_classifier.calibrating.quick_winks import (
    are_quick,
    collect_swings,
    learn_directions,
    own_swing,
)
from emg_classifier.calibrating.raises import RAISES, learn_raises
from emg_classifier.calibrating.report import GestureReport, Report
from emg_classifier.classifier import JAW_STEPS, Classifier, Pattern
from emg_classifier.profile import DEFAULT_BINDINGS, Profile
from emg_common.arrays import FloatArray
from emg_common.errors import UserError
from emg_driver.recordings import ReadOptions
from emg_driver.recordings.clips import tell_of_lacking
from emg_features.evidence import VALUE_NAMES
from emg_features.extractor import Extractor
from emg_features.network import Network
from emg_features.settings import GESTURES, HELD_GESTURES, WINKS, FeatureSettings, Scaling
from emg_features.triggers import Trigger

#: Called with the share of the work that is done, and what is being done.
OnProgress = Callable[[float, str], None]

_Labelled = TypeVar("_Labelled", ConditionedClip, Take)

_FOLDS = 3
_FEWEST_CLIPS = 2
_NETWORK_OF = {"jaw": "pattern"} | dict.fromkeys(WINKS, "eye") | dict.fromkeys(RAISES, "brow")


def _silent(done: float, doing: str) -> None:
    pass


def calibrate(
    folder: Path | str, options: ReadOptions | None = None, on_progress: OnProgress | None = None
) -> tuple[Profile, Report]:
    """Raise `UserError` if the folder gives no gesture that can be told from the rest."""
    tell = on_progress or _silent
    clips = read_clips(folder, options or ReadOptions(), lambda done: tell(0.15 * done, "reading"))
    profile, report = calibrate_clips(clips, tell)
    return replace(profile, clip_folders=(str(Path(folder).resolve()),)), report


def calibrate_clips(
    clips: Sequence[ConditionedClip], tell: OnProgress = _silent
) -> tuple[Profile, Report]:
    labels = sorted({clip.label for clip in clips})
    if not set(labels) & set(GESTURES):
        raise UserError(
            f"there are no clips of a gesture, only of {', '.join(labels) or 'nothing'}; "
            f"name their folders {', '.join(GESTURES)}"
        )
    tell(0.15, "finding the gestures")
    rate_hz, channels = common_montage(list(clips))
    scaling, unused = choose_scaling(clips, channels)
    quick = any(wink in labels for wink in WINKS) and are_quick(clips, scaling)
    if quick:
        scaling, unused = choose_scaling(clips, channels, quick_winks=True)
    unused |= tell_of_lacking(channels, {clip.name: clip.frames.channels for clip in clips})
    takes, faults, directions = _find_gestures(clips, scaling, quick)
    brow = None
    if any(take.label in RAISES for take in takes):
        brow, takes = learn_raises(takes)
        for take in takes:
            if len(take.raises) < RAISES.get(take.label, 0):
                faults[take.clip] = "a short, clear raise is missing"
    takes = [take for take in takes if take.clip not in faults]
    found = [g for g in GESTURES if sum(take.label == g for take in takes) >= _FEWEST_CLIPS]
    takes = [take for take in takes if take.label in found or take.label not in GESTURES]
    if not found:
        first = "".join(f" ({clips[n].name}: {why})" for n, why in list(faults.items())[:1])
        cause = find_cause(
            [], [why for n, why in faults.items() if clips[n].label in GESTURES], (), quick
        )
        raise UserError(
            f"no gesture was found in {_FEWEST_CLIPS} clips or more{first}; "
            + (cause or "each needs a second of rest, and then the gesture")
        )
    gestures = _with_the_stop(found)
    draft = FeatureSettings(
        scaling,
        loudest=np.maximum(1, np.exp(_most([peak_level(t.power) for t in takes], takes))),
        widest=np.maximum(1, np.max([widest_swing(take.eog) for take in takes], axis=0)),
        effort_weights=np.array(
            [channel_shares([t for t in takes if t.label == g] or takes) for g in HELD_GESTURES]
        ),
        sensitivity=dict.fromkeys(gestures, 1.0),
        brow_envelope=brow if "brow_double" in gestures else None,
        wink_directions=directions,
    )

    tell(0.2, "varying the clips")
    examples = _examples(takes, draft)
    folds = np.array([*_deal(clips), -1])  # made-up scenes have clip -1, and are in no fold
    needed = {"pattern", *(_NETWORK_OF[gesture] for gesture in gestures)} & examples.keys()
    heard: dict[int, set[str]] = {}
    members = []
    for fold in range(_FOLDS):
        tell(0.5 + 0.5 * fold / _FOLDS, "training")
        members.append({name: examples[name].train(folds == fold, fold) for name in needed})
        trial = _assemble(rate_hz, draft, members[-1])
        heard |= {n: _heard(trial, clip) for n, clip in enumerate(clips) if folds[n] == fold}
    report = _report(clips, heard, faults, found, scaling.channels, unused)
    report = _with_causes(report, clips, takes, faults, quick)
    usable = _with_the_stop([each.gesture for each in report.gestures if each.usable])
    if not usable:
        raise UserError(f"no gesture can be told from the other clips. {' '.join(report.advice)}")

    # The folds' networks vote, which evens out the luck of any one training.
    networks = {name: Network.committee([each[name] for each in members]) for name in needed}
    draft = replace(draft, sensitivity=dict.fromkeys(usable, 1.0))
    proven = [each.gesture for each in report.gestures if each.usable and each.mostly_heard]
    unproven = tuple(gesture for gesture in usable if gesture not in proven)
    profile = replace(_assemble(rate_hz, draft, networks), chews=chews(takes), unproven=unproven)
    report = replace(report, latches="ST" in profile.commands, kept=tuple(usable))
    tell(1.0, "done")
    return Profile.from_json(profile.to_json()), report


def _find_gestures(
    clips: Sequence[ConditionedClip], scaling: Scaling, quick: bool
) -> tuple[list[Take], dict[int, str], FloatArray | None]:
    """Return the takes, what is wrong with the other clips, and the directions of quick winks."""
    if not quick:
        return *find_takes(clips, scaling), None
    # No muscle need stand out in a quick wink, so its clip is taken whole, as an everyday one is.
    takes, faults = find_takes(list(map(_as_everyday, clips)), scaling)
    takes = [replace(take, label=clips[take.clip].label) for take in takes]
    directions = learn_directions(takes)
    swung = {take.clip for take in takes if take.label in WINKS and own_swing(take, directions)}
    unseen = {take.clip for take in takes if take.label in WINKS} - swung
    return takes, faults | dict.fromkeys(unseen, "no wink stands out from rest"), directions


def _as_everyday(clip: _Labelled) -> _Labelled:
    return replace(clip, label=f"quick {clip.label}") if clip.label in WINKS else clip


def _examples(takes: Sequence[Take], draft: FeatureSettings) -> dict[str, Examples]:
    """To the networks of the other gestures, a quick wink is one more everyday movement."""
    directions, examples = draft.wink_directions, {}
    steady = takes if directions is None else list(map(_as_everyday, takes))
    if any(take.label in GESTURES for take in steady):
        width = len(draft.scaling.channels)
        examples = collect(Augmenter(steady).scenes(), width, draft.brow_envelope)
    return examples if directions is None else examples | {"eye": collect_swings(takes, directions)}


def _with_the_stop(gestures: Sequence[str]) -> list[str]:
    """Two raises stop the chair even if they were never tried: a stop can do no harm."""
    return [g for g in GESTURES if g in gestures or (g == "brow_double" and "brow" in gestures)]


def _with_causes(
    report: Report,
    clips: Sequence[ConditionedClip],
    takes: Sequence[Take],
    faults: dict[int, str],
    quick: bool,
) -> Report:
    def cause(each: GestureReport) -> str:
        own = [take for take in takes if take.label == each.gesture]
        wrong = [why for n, why in faults.items() if clips[n].label == each.gesture]
        return find_cause(own, wrong, each.mistaken_in, quick and each.gesture in WINKS)

    gestures = (
        each if each.reliable else replace(each, cause=cause(each)) for each in report.gestures
    )
    return replace(report, gestures=tuple(gestures), quick_winks=quick)


def _most(values: Sequence[np.ndarray], takes: Sequence[Take]) -> np.ndarray:
    """Return the highest of the labels' upper quartiles."""
    labels = np.array([take.label for take in takes])
    quartiles = [np.quantile(np.array(values)[labels == k], 0.75, axis=0) for k in set(labels)]
    return np.asarray(np.max(quartiles, axis=0))


def _deal(clips: Sequence[ConditionedClip]) -> list[int]:
    dealt: dict[str, int] = {}
    folds = []
    for clip in clips:
        dealt[clip.label] = dealt.get(clip.label, -1) + 1
        folds.append(dealt[clip.label] % _FOLDS)
    return folds


def _assemble(rate_hz: float, draft: FeatureSettings, networks: dict[str, Network]) -> Profile:
    settings = replace(draft, eye_network=networks.get("eye"), brow_network=networks.get("brow"))
    bindings = {gesture: DEFAULT_BINDINGS[gesture] for gesture in draft.sensitivity}
    inputs = len(VALUE_NAMES) * len(draft.scaling.channels)
    always_normal = Network(((np.zeros((inputs, 2)), np.full(2, -20.0)),))
    return Profile(rate_hz, settings, networks.get("pattern", always_normal), bindings)


def _heard(profile: Profile, clip: ConditionedClip) -> set[str]:
    """Return the gestures whose trigger and pattern show in the clip."""
    steps = Classifier(profile).push(Extractor(profile.features).push(clip.frames))
    closed = np.bitwise_or.reduce(steps.triggers[steps.pattern == Pattern.EC], initial=0)
    clenched = (steps.pattern == Pattern.RJM) & (steps.triggers == Trigger.NT)
    double = (steps.triggers & Trigger.FDCT).any()
    shown = {
        "jaw": np.convolve(clenched, np.ones(JAW_STEPS)).max() >= JAW_STEPS,
        "brow": (steps.triggers & Trigger.FSCT).any() and not double,
        "brow_double": double,
        "left_wink": closed & Trigger.LECT,
        "right_wink": closed & Trigger.RECT,
    }
    return {gesture for gesture, seen in shown.items() if seen}


def _report(
    clips: Sequence[ConditionedClip],
    heard: dict[int, set[str]],
    faults: dict[int, str],
    found: Sequence[str],
    channels: tuple[str, ...],
    unused: dict[str, str],
) -> Report:
    labels = [clip.label for clip in clips]
    redo, gestures = dict(faults), []
    for gesture in (g for g in GESTURES if g in labels):
        own = [n for n, label in enumerate(labels) if label == gesture]
        hits = [n for n in own if gesture in heard[n] and gesture in found]
        wrong = [k for n, k in enumerate(labels) if k != gesture and gesture in heard[n]]
        others = len(labels) - len(own)
        gestures.append(
            GestureReport(gesture, len(own), len(hits), len(wrong), others, (*sorted(set(wrong)),))
        )
        redo |= {n: "it is unlike the others" for n in own if n not in hits and n not in faults}
    everyday = tuple(sorted(set(labels) - set(GESTURES)))
    names = {clips[n].name: why for n, why in sorted(redo.items())}
    return Report(channels, unused, tuple(gestures), names, everyday)
