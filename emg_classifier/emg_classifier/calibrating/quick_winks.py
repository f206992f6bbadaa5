"""Whether this person's winks are quick, and if so, what tells them from blinks and looks."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from emg_classifier.calibrating.conditioned_clips import ConditionedClip
from emg_classifier.calibrating.examples import Examples
from emg_classifier.calibrating.marked_clips import Take, channel_shares
from emg_classifier.calibrating.montage import wander, widest_swing
from emg_classifier.calibrating.onsets import find_span, levels
from emg_common.arrays import FloatArray
from emg_features.evidence import STEP_FRAMES
from emg_features.quick_winks import Swing, SwingFinder
from emg_features.settings import WINKS, Scaling

# Durations are in frames of 10 ms.
_STILL_HELD = slice(65, 110)
_HELD_CONTRAST = 1.0
_PLAIN_SWING = 4.0
_RISE_FRAMES = 25
_LEAST_SHARE = 0.3
_NEAR_STEPS = 10

_PER_WINK = 300
_OTHERS = 600
_STRANGE = 200
_TOGETHER, _APART = 0.35, 0.12
_PACE, _MUSCLE = 0.15, 0.15
_FEW = 4
_UNLIKE = 0.35
_DECAY = 0.25


def are_quick(clips: Sequence[ConditionedClip], scaling: Scaling) -> bool:
    """A wink counts as quick if its muscle does not last, while its swing is plain to see."""
    held, plain = [], []
    for wink in WINKS:
        takes = [Take(wink, 0, *scaling.apply(c.frames), 0, 0) for c in clips if c.label == wink]
        if takes:
            shares = channel_shares(takes)
            held.append(np.median([_lasting_rise(take, shares) for take in takes]) > _HELD_CONTRAST)
            swings = [widest_swing(take.eog) / (wander(take.eog) + 1e-9) for take in takes]
            plain.append(np.median(swings, axis=0).max() > _PLAIN_SWING)
    return not all(held) and all(plain)


def _lasting_rise(take: Take, shares: FloatArray) -> float:
    level, start = levels(take.power) @ shares, find_span(take.power, take.eog, shares).start
    later, before = level[start:][_STILL_HELD], level[8:start]
    usual = np.median(before) if len(before) > 10 else np.quantile(level, 0.2)
    return float(np.median(later) - usual) if len(later) else 0.0


def learn_directions(takes: Sequence[Take]) -> FloatArray:
    """Return, for each eye, the mix of channels in which its wink swings furthest."""
    directions = np.zeros((len(WINKS), takes[0].eog.shape[1]))
    for side, wink in enumerate(WINKS):
        if swings := [_first_swing(take.eog) for take in takes if take.label == wink]:
            usual = np.median(swings, axis=0)
            directions[side] = usual / (_LEAST_SHARE * usual @ usual + 1e-9)
    return directions


def _first_swing(eog: FloatArray) -> FloatArray:
    """The way back can be the larger, so take the first swing that comes near the largest."""
    moved = eog[_RISE_FRAMES:] - eog[:-_RISE_FRAMES]
    size = abs(moved).max(axis=1)
    first = int(np.argmax(size >= 0.5 * size.max()))
    return moved[first + int(size[first : first + _RISE_FRAMES // 2].argmax())]


def swings_in(take: Take, directions: FloatArray) -> list[Swing]:
    steps = len(take.eog) // STEP_FRAMES
    power = take.power[: steps * STEP_FRAMES].reshape(steps, STEP_FRAMES, -1).mean(axis=1)
    return SwingFinder(directions).push(take.eog[STEP_FRAMES - 1 :: STEP_FRAMES], power)


def own_swing(take: Take, directions: FloatArray) -> Swing | None:
    own = [each for each in swings_in(take, directions) if WINKS[each.side] == take.label]
    highest = max((each.height for each in own), default=0.0)
    return next((each for each in own if each.height > 0.6 * highest), None)


def collect_swings(takes: Sequence[Take], directions: FloatArray) -> Examples:
    examples = Examples(_DECAY)
    for take in _varied(takes):
        wink = own_swing(take, directions) if take.label in WINKS else None
        for swing in swings_in(take, directions):
            targets = np.zeros((1, len(WINKS)))
            if take.label in WINKS:
                near = wink is not None and abs(swing.step - wink.step) <= _NEAR_STEPS
                # The other eye's finder sees the same wink, and the clip may hold a second one.
                is_it = wink is not None and swing[:2] == wink[:2]
                again = wink is None or swing.height > 0.6 * wink.height
                either = WINKS[swing.side] != take.label if near else again
                targets[0, WINKS.index(take.label)] = 1 if is_it else np.nan if either else 0
            examples.add(swing.inputs[None], targets, take.clip)
    return examples


def _varied(takes: Sequence[Take]) -> Iterator[Take]:
    """Yield the takes as they might be on other days, and swings that are like neither wink."""
    rng, width = np.random.default_rng(0), takes[0].eog.shape[1]
    groups = [[take for take in takes if take.label == wink] for wink in WINKS]
    winks, others = (
        [t for t in takes if t.label in WINKS],
        [t for t in takes if t.label not in WINKS],
    )

    # A few clips do not show how much a wink varies.
    doubt = 1 + _FEW / min(len(group) for group in groups if group)

    def another_day(take: Take) -> Take:
        frames = len(take.eog)
        pace = np.exp(rng.normal(0, _PACE * doubt))
        rows = np.minimum(
            np.arange(frames) * pace + rng.uniform(0, STEP_FRAMES), frames - 1
        ).astype(int)
        gains = np.exp(rng.normal(0, _TOGETHER) + rng.normal(0, _APART * doubt, width))
        muscle = take.power[rows] ** np.exp(rng.normal(0, _MUSCLE * doubt, width))
        flicker = np.exp(rng.normal(0, 0.4, width) * np.sin(np.linspace(0, 9, frames))[:, None])
        return replace(take, eog=take.eog[rows] * gains, power=muscle * flicker)

    for group, count in (*((group, _PER_WINK) for group in groups), (others, _OTHERS)):
        for number in range(max(count, len(group)) if group else 0):
            yield another_day(group[number % len(group)])
    shapes = np.array([_shape(_first_swing(take.eog)) for take in winks])
    for _ in range(_STRANGE):
        take = winks[rng.integers(len(winks))]
        swing = _first_swing(take.eog)
        # Half are the same on every channel, as a blink is: nobody may have recorded one.
        common = rng.random() < 0.5
        shape = _shape(rng.normal(float(common), 0.2 if common else 1.0, (width,)))
        if abs(shapes - shape).max(axis=1).min() > _UNLIKE:
            wave = take.eog[:, [abs(swing).argmax()]] * np.sign(swing[abs(swing).argmax()])
            yield replace(take, label="", clip=-1, eog=wave * shape * np.exp(rng.normal(0, 0.5)))


def _shape(swing: FloatArray) -> FloatArray:
    return swing / (abs(swing).max() + 1e-9)
