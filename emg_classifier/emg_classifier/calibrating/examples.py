"""What each network should answer in each scene, and training it to."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from emg_classifier.calibrating.augmentation import SQUINT
from emg_classifier.calibrating.marked_clips import Take
from emg_classifier.calibrating.raises import RAISES
from emg_common.arrays import FloatArray, IntArray
from emg_features.brow import BrowPulses
from emg_features.evidence import STEP_FRAMES, VALUE_NAMES, EvidenceTracker
from emg_features.network import Network
from emg_features.settings import HELD_GESTURES, WINKS, Brow

# Times are frames of 10 ms after the onset. Between "not yet" and "by now", either answer will do.
_NOT_YET = 16
_BY_NOW = 32
_CLOSING_UNTIL = 44
_CLOSING_OVER = 80
_HELD_UNTIL = 110
_SETTLED = 56
_NEAR_A_RAISE = 100

_HIDDEN = (8,)
_MOST_ROWS = 8000
#: The shape of an envelope says less than its size, and is easier to over-fit.
_IMPORTANCE = {"MAV": 1.0, "contrast": 1.0, "swing": 0.5}
_SHAPE_IMPORTANCE = 0.2


@dataclass
class Examples:
    decay: float
    importance: FloatArray | None = None
    _parts: list[tuple[FloatArray, FloatArray, IntArray]] = field(default_factory=list)

    def add(self, inputs: FloatArray, targets: FloatArray, clip: int) -> None:
        self._parts.append((inputs, targets, np.full(len(inputs), clip)))

    def train(self, left_out: np.ndarray, seed: int) -> Network:
        """Train on examples from the clips that are not `left_out`."""
        from emg_classifier.calibrating.training import train_network  # torch is slow to import

        inputs, targets, clips = (np.concatenate(part) for part in zip(*self._parts, strict=True))
        usable = np.flatnonzero(~left_out[clips])
        chosen = np.random.default_rng(seed).permutation(usable)[:_MOST_ROWS]
        return train_network(
            inputs[chosen],
            targets[chosen],
            _HIDDEN,
            decay=self.decay,
            importance=self.importance,
            seed=seed,
        )


def collect(scenes: Iterable[Take], width: int, brow: Brow | None) -> dict[str, Examples]:
    """Return the examples for the networks "pattern", "eye" and "brow"."""
    importance = np.repeat([_IMPORTANCE.get(n, _SHAPE_IMPORTANCE) for n in VALUE_NAMES], width)
    examples = {"pattern": Examples(1.0, importance), "eye": Examples(1.0), "brow": Examples(1.0)}
    rng = np.random.default_rng(0)
    for scene in scenes:
        if brow:
            _add_pulses(examples["brow"], scene, brow)
        if scene.start < 0:  # two gestures at once
            continue
        frames = len(scene.power) // STEP_FRAMES * STEP_FRAMES
        evidence = EvidenceTracker(width).push(scene.power[:frames], scene.eog[:frames])
        now = np.arange(STEP_FRAMES, frames + 1, STEP_FRAMES)
        since = now - scene.start
        # Most of a clip is plain rest, which teaches little.
        telling = (since > 0) & (since < _HELD_UNTIL)
        for name, inputs, targets in (
            ("pattern", evidence.values, _pattern_targets(scene, since)),
            ("eye", evidence.eye_inputs, _eye_targets(scene, since)),
        ):
            chance = np.where(telling, 0.3, 0.04)
            if name == "eye":
                chance[(since >= _BY_NOW) & (since <= _CLOSING_UNTIL)] = 0.9
            rows = (rng.random(len(now)) < chance) & (
                now
                >= max(min(_SETTLED, frames), scene.known_from + _NOT_YET * bool(scene.known_from))
            )
            rows &= ~np.isnan(targets).all(axis=1)
            examples[name].add(inputs[rows], targets[rows], scene.clip)
    return examples


def _pattern_targets(scene: Take, since: IntArray) -> FloatArray:
    """Return the answers for EC and for RJM."""
    targets = np.zeros((len(since), 2))
    if scene.label == SQUINT:
        targets[since > 0, 0] = np.nan
    elif scene.label in HELD_GESTURES:
        own = 1 if scene.label == "jaw" else 0
        until = np.clip(scene.end - scene.start, _CLOSING_UNTIL, _HELD_UNTIL)
        targets[since > _NOT_YET, own] = np.nan
        targets[(since >= _BY_NOW) & (since <= until), own] = 1
        if own:  # on its way up or down, a clench is as strong as a wink
            targets[(since > 0) & (targets[:, 1] != 1), 0] = np.nan
    return targets


def _eye_targets(scene: Take, since: IntArray) -> FloatArray:
    targets = np.zeros((len(since), len(WINKS)))
    if scene.label in WINKS:
        own = WINKS.index(scene.label)
        targets[(since > _NOT_YET) & (since < _CLOSING_OVER), own] = np.nan
        targets[(since >= _BY_NOW) & (since <= _CLOSING_UNTIL), own] = 1
        # The clip may hold another wink.
        targets[since > scene.end - scene.start + _CLOSING_OVER, own] = np.nan
    return targets


def _add_pulses(examples: Examples, scene: Take, brow: Brow) -> None:
    for pulse, inputs in BrowPulses(brow).push(scene.power, scene.eog)[1]:
        if pulse.start < scene.known_from:
            continue
        apart = [max(start - pulse.end, pulse.start - end) for start, end in scene.raises]
        if scene.label in RAISES and min(apart, default=np.inf) > _NEAR_A_RAISE:
            continue  # the clip may hold another raise
        examples.add(inputs[None], np.array([[float(min(apart, default=0) < 0)]]), scene.clip)
