"""Trains the jaw monitor on one person or several, each measured against their own rest."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from emg_access.clips import resting_rows
from emg_access.jaw_monitor.model import (
    CLENCH_LABELS,
    CONTEXT_WINDOWS,
    Jaw,
    describe,
    jaw_design,
    relative,
)
from emg_access.method import QUIET_LABELS, REST
from emg_common.arrays import FloatArray
from emg_common.errors import UserError
from emg_driver.recordings.clips import Clip

_MOST_WINDOWS_PER_LABEL = 500
#: Other movements are taught as rest, but lightly: on one channel some are much like the jaw's.
_OTHER_WEIGHT = 0.25
_PENALTY = 1.0
_GAMMA = 1.5


def _activity(label: str) -> str:
    """Return the label if it names something that the jaw does, or else rest."""
    return label if label.split("_")[0] in (*CLENCH_LABELS, "chew", "grind") else REST


def fit_jaw(person: Sequence[Clip], others: Sequence[Sequence[Clip]], features: str) -> Jaw:
    """With `others` to learn from, `person` needs nothing but rest."""
    from sklearn.svm import SVC

    restings = []
    examples: list[tuple[str, FloatArray]] = []
    for clips in (person, *others):
        rows = [jaw_design(features, clip.signal.rate_hz).rows(clip.signal) for clip in clips]
        rest = resting_rows(clips, rows)
        restings.append(np.maximum(np.median(rest, axis=0), 1e-12))
        examples += _examples(clips, rows, rest, restings[-1], features)
    labels = tuple(sorted({_activity(label) for label, _ in examples}))
    if len(labels) < 2:
        raise UserError("the jaw monitor needs clips of jaw, chew or jaw_open, as well as of rest")
    examples = _thinned(examples)
    inputs = np.array([described for _, described in examples])
    activities = np.array([_activity(label) for label, _ in examples])
    kinds = [
        "other" if _activity(label) != label and label not in QUIET_LABELS else _activity(label)
        for label, _ in examples
    ]
    counts = Counter(kinds)
    shares = np.array([(_OTHER_WEIGHT if k == "other" else 1) / counts[k] for k in kinds])
    gamma = _GAMMA / float(inputs.var(axis=0).sum())
    weights, biases = np.zeros((len(inputs), len(labels))), np.zeros(len(labels))
    for column, label in enumerate(labels):
        machine = SVC(C=_PENALTY, gamma=gamma)
        machine.fit(inputs, activities == label, sample_weight=shares / shares.mean())
        weights[machine.support_, column] = machine.dual_coef_[0]
        biases[column] = machine.intercept_[0]
    used = weights.any(axis=1)
    return Jaw(features, labels, restings[0], gamma, inputs[used].round(4), weights[used], biases)


def _examples(
    clips: Sequence[Clip],
    rows: Sequence[FloatArray],
    rest: FloatArray,
    resting: FloatArray,
    features: str,
) -> Iterator[tuple[str, FloatArray]]:
    """Yield labelled windows. A clip of an activity has rest around it, which is left out."""
    reach = CONTEXT_WINDOWS if features == "context" else 1
    if not any(clip.label in QUIET_LABELS for clip in clips):
        for at in range(len(rest)):
            yield REST, describe(relative(rest[max(at + 1 - reach, 0) : at + 1], resting), features)
    for clip, each in zip(clips, rows, strict=True):
        levels = relative(each, resting)
        effort = levels.mean(axis=1)
        active = effort >= min(0.4 * np.quantile(effort, 0.9), effort.max())
        for at in range(len(levels)):
            start = max(at + 1 - reach, 0)
            if _activity(clip.label) == REST or active[start : at + 1].any():
                yield clip.label, describe(levels[start : at + 1], features)


def _thinned(examples: list[tuple[str, FloatArray]]) -> list[tuple[str, FloatArray]]:
    """Bound the training time and the size of the profile."""
    counts, rng = Counter(label for label, _ in examples), np.random.default_rng(0)
    return [each for each in examples if rng.random() < _MOST_WINDOWS_PER_LABEL / counts[each[0]]]
