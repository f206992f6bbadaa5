"""Learns a person's words. Every label is a word, but for those of silence and noise."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from emg_access.method import QUIET_LABELS
from emg_access.templates import Templates, fit_templates, voice_contact
from emg_access.whispered_words.model import (
    DESIGN,
    DILATIONS,
    TAPS,
    Spotter,
    Words,
    responses,
    slow_columns,
    traces,
)
from emg_common.arrays import FloatArray
from emg_common.errors import UserError
from emg_driver.recordings.clips import Clip

_NOT_WORDS = (*QUIET_LABELS, "noise")
_KERNELS_PER_DILATION = 250
_FOLDS = 5
#: The confidence needed is set so that about this share of right answers is rejected too.
_RIGHT_ANSWERS_LOST = 0.03


def _commands(clips: Sequence[Clip]) -> dict[str, str]:
    labels = sorted({clip.label for clip in clips})
    commands = {label: "" if label in _NOT_WORDS else label for label in labels}
    if len(labels) < 2 or not any(commands.values()):
        raise UserError("words need clips of two words or more, or of one word and of silence")
    return commands


def fit_word_templates(clips: Sequence[Clip]) -> Templates:
    return fit_templates(clips, voice_contact(clips), _commands(clips), binary=False)


def fit_words(clips: Sequence[Clip]) -> tuple[Words, float | None]:
    """Return the model, and its cross-validated accuracy where there are clips enough."""
    from sklearn.linear_model import LogisticRegression
    from sklearn.model_selection import cross_val_predict
    from sklearn.pipeline import make_pipeline
    from sklearn.preprocessing import StandardScaler

    commands = _commands(clips)
    rows = [DESIGN.rows(clip.signal) for clip in clips]
    resting = _resting(clips, rows)
    words, peaks, named = [], [], []
    for clip, each in zip(clips, rows, strict=True):
        for word, peak in _spot(each, resting, every=not commands[clip.label]):
            words.append(traces(word, resting))
            peaks.append(peak)
            named.append(clip.label)
    kernels = _kernels(np.concatenate(words).std(axis=0))
    features, labels = np.array([responses(word, kernels) for word in words]), np.array(named)
    spoken = np.array([bool(commands[label]) for label in named])

    scaler, linear = (
        StandardScaler(),
        LogisticRegression(C=0.03, class_weight="balanced", max_iter=500),
    )
    pipeline = make_pipeline(scaler, linear)
    accuracy, least_confidence = None, 0.5
    if (folds := min(_FOLDS, *Counter(named).values())) > 1:
        chances = cross_val_predict(pipeline, features, labels, cv=folds, method="predict_proba")
        right = np.unique(labels)[chances.argmax(axis=1)] == labels
        accuracy = float(right.mean())
        if (right & spoken).any():
            lowest = np.quantile(chances.max(axis=1)[right & spoken], _RIGHT_ANSWERS_LOST)
            least_confidence = float(np.clip(lowest, 0.35, 0.5))
    pipeline.fit(features, labels)
    weights = linear.coef_.T / scaler.scale_[:, None]
    biases = linear.intercept_ - scaler.mean_ @ weights
    if len(linear.classes_) == 2:  # scikit-learn then keeps only the second class's score
        weights, biases = np.hstack([0 * weights, weights]), np.r_[0.0, biases]
    classes = tuple(map(str, linear.classes_))
    least_activity = max(0.6 * float(np.quantile(np.array(peaks)[spoken], 0.05)), 1.1)
    said = tuple(commands[label] for label in classes)
    model = Words(
        classes, said, resting, least_activity, least_confidence, kernels, weights, biases
    )
    return model, accuracy


def _resting(clips: Sequence[Clip], rows: Sequence[FloatArray]) -> FloatArray:
    """Return the usual swing of each slow wave in 200 ms, and the usual size of each envelope."""
    quiet = [each for clip, each in zip(clips, rows, strict=True) if clip.label in QUIET_LABELS]
    count = slow_columns(rows[0].shape[1])
    sizes = [
        np.r_[part[:, :count].std(axis=0), part[:, count:].mean(axis=0)]
        for each in quiet or rows
        for part in np.array_split(each, len(each) // 10)
    ]
    return np.maximum(np.quantile(sizes, 0.5 if quiet else 0.15, axis=0), 1e-12)


def _spot(rows: FloatArray, resting: FloatArray, every: bool) -> list[tuple[FloatArray, float]]:
    """Return what a listener would cut from a clip: all of it, or only what may be the word."""
    spotter = Spotter(resting)
    found = [each for each in [*map(spotter.step, rows), spotter.finish()] if each]
    highest = max(peak for _, peak in found)
    return [each for each in found if every or each[1] >= min(1 + 0.6 * (highest - 1), highest)]


def _kernels(deviations: FloatArray) -> FloatArray:
    """Return random kernels, each on a few traces. Most are blind to a trace's level."""
    rng, count = np.random.default_rng(0), len(deviations)
    shape = (len(DILATIONS), 1, count, _KERNELS_PER_DILATION)
    kernels = rng.normal(size=(len(DILATIONS), TAPS, count, _KERNELS_PER_DILATION))
    kernels -= kernels.mean(axis=1, keepdims=True) * (rng.random(shape) < 0.7)
    first = rng.integers(0, 2 * slow_columns(count), (len(DILATIONS), 1, 1, _KERNELS_PER_DILATION))
    used = (rng.random(shape) < 2 / count) | (np.arange(count)[:, None] == first)
    kernels *= used / np.maximum(deviations, 0.05)[:, None]
    return kernels.reshape(len(DILATIONS), TAPS * count, -1).round(2) + 0.0
