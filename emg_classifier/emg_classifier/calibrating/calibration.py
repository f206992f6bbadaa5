"""From a clip folder to a profile."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import cycle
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
from emg_features.network import Layer, Network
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
    folder: Path | str, options: ReadOptions | None = None, on_progress: OnProgress = _silent
) -> tuple[Profile, Report]:
    """Raise `UserError` if the folder gives no gesture that can be told from the rest."""
    clips = read_clips(
        folder, options or ReadOptions(), lambda done: on_progress(0.15 * done, "reading")
    )
    profile, report = calibrate_clips(clips, on_progress)
    return replace(profile, clip_folders=(str(Path(folder).resolve()),)), report


def calibrate_clips(
    clips: Sequence[ConditionedClip], tell: OnProgress = _silent
) -> tuple[Profile, Report]:
    labels = [clip.label for clip in clips]
    if not set(labels) & set(GESTURES):
        others = ", ".join(sorted(set(labels))) or "nothing"
        raise UserError(
            f"there are no clips of a gesture, only of {others}; "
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
        **vars(scaling),
        loudest=np.maximum(1, np.exp(_most([peak_level(t.power) for t in takes], takes))),
        widest=np.maximum(1, np.max([widest_swing(take.eog) for take in takes], axis=0)),
        effort_weights=np.array(
            [channel_shares([t for t in takes if t.label == g] or takes) for g in HELD_GESTURES]
        ),
        sensitivity=dict.fromkeys(gestures, 1.0),
        brow=brow if "brow_double" in gestures else None,
        wink_directions=directions,
    )

    tell(0.2, "varying the clips")
    examples = _examples(takes, draft)
    folds = np.array([*_deal(labels), -1])  # made-up scenes have clip -1, and are in no fold
    needed = {"pattern", *(_NETWORK_OF[gesture] for gesture in gestures)} & examples.keys()
    heard: dict[int, set[str]] = {}
    members = []
    for fold in range(_FOLDS):
        tell(0.5 + 0.5 * fold / _FOLDS, "training")
        members.append({name: examples[name].train(folds == fold, fold) for name in needed})
        trial = _assemble(rate_hz, draft, members[-1])
        heard |= {n: _heard(trial, clip) for n, clip in enumerate(clips) if folds[n] == fold}
    missed = [
        n
        for n, label in enumerate(labels)
        if label in GESTURES and not (label in found and label in heard[n])
    ]
    redo = dict.fromkeys(missed, "it is unlike the others") | faults
    report = Report(
        scaling.channels,
        unused,
        tuple(
            _judge_gesture(g, labels, heard, takes, faults, quick) for g in GESTURES if g in labels
        ),
        redo={clips[n].name: why for n, why in sorted(redo.items())},
        everyday_labels=tuple(sorted(set(labels) - set(GESTURES))),
        quick_winks=quick,
    )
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
    return Profile.from_json(profile.to_json(), "from these clips"), report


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
        width = len(draft.channels)
        examples = collect(Augmenter(steady).scenes(), width, draft.brow)
    return examples if directions is None else examples | {"eye": collect_swings(takes, directions)}


def _with_the_stop(gestures: Sequence[str]) -> list[str]:
    """Two raises stop the chair even if they were never tried: a stop can do no harm."""
    return [g for g in GESTURES if g in gestures or (g == "brow_double" and "brow" in gestures)]


def _most(values: Sequence[np.ndarray], takes: Sequence[Take]) -> np.ndarray:
    """Return the highest of the labels' upper quartiles."""
    labels = np.array([take.label for take in takes])
    quartiles = [np.quantile(np.array(values)[labels == k], 0.75, axis=0) for k in set(labels)]
    return np.asarray(np.max(quartiles, axis=0))


def _deal(labels: Sequence[str]) -> list[int]:
    """Return each clip's fold. The clips of a label take the folds in turn."""
    folds = {label: cycle(range(_FOLDS)) for label in labels}
    return [next(folds[label]) for label in labels]


def _assemble(rate_hz: float, draft: FeatureSettings, networks: dict[str, Network]) -> Profile:
    brow = draft.brow and replace(draft.brow, network=networks.get("brow"))
    settings = replace(draft, eye_network=networks.get("eye"), brow=brow)
    bindings = {gesture: DEFAULT_BINDINGS[gesture] for gesture in draft.sensitivity}
    inputs = len(VALUE_NAMES) * len(draft.channels)
    always_normal = Network([Layer(np.zeros((inputs, 2)), np.full(2, -20.0))])
    network = networks.get("pattern", always_normal)
    return Profile(rate_hz=rate_hz, bindings=bindings, features=settings, network=network)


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


def _judge_gesture(
    gesture: str,
    labels: Sequence[str],
    heard: dict[int, set[str]],
    takes: Sequence[Take],
    faults: dict[int, str],
    quick: bool,
) -> GestureReport:
    own_takes = [take for take in takes if take.label == gesture]
    own = [n for n, label in enumerate(labels) if label == gesture]
    hits = sum(gesture in heard[n] for n in own) if own_takes else 0
    wrong = [label for n, label in enumerate(labels) if label != gesture and gesture in heard[n]]
    rivals = tuple(sorted(set(wrong)))
    report = GestureReport(gesture, len(own), hits, len(wrong), len(labels) - len(own), rivals)
    if report.reliable:
        return report
    own_faults = [why for n, why in faults.items() if n in own]
    cause = find_cause(own_takes, own_faults, rivals, quick and gesture in WINKS)
    return replace(report, cause=cause)
