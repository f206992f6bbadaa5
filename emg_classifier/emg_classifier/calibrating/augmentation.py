"""Other days and other accidents, made up from one sitting's takes.

A few clips from one sitting do not show a network what may vary, nor what it has never seen. So
each take is played again weaker, stronger and over more noise, and beside it come near misses that
must give nothing: half a wink, a twitch, both eyes at once, a tug on a lead, a strange grimace.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from emg_classifier.calibrating.marked_clips import Take
from emg_classifier.calibrating.montage import peak_level, widest_swing
from emg_classifier.calibrating.onsets import smooth
from emg_classifier.calibrating.raises import RAISES
from emg_common.arrays import FloatArray
from emg_features.settings import GESTURES, HELD_GESTURES, WINKS

#: The label of a scene that is no gesture, and of one that has a wink's EMG but is no wink.
NOTHING = "nothing"
SQUINT = "squint"

_PER_GESTURE = 200
_EVERYDAY = 240
_PER_NEAR_MISS = 60
_STRANGE = 300
_NOISIEST = 40.0
_FAINTEST_SWING = 4.0


class Augmenter:
    """Makes scenes. Each keeps the `clip` of its take, so that a clip can be held out."""

    def __init__(self, takes: Sequence[Take]) -> None:
        self._rng = np.random.default_rng(0)
        self._takes: dict[str, list[Take]] = {}
        for take in takes:
            self._takes.setdefault(take.label, []).append(take)
        self._width = takes[0].power.shape[1]
        self._peaks = {
            label: np.median([peak_level(take.power) for take in group], axis=0)
            for label, group in self._takes.items()
            if label in GESTURES
        }
        self._swing = max(
            np.median([widest_swing(take.eog).max() for take in self._takes[label]])
            for label in self._peaks
        )
        fewest = min(len(self._takes[label]) for label in self._peaks)
        self._spread = 0.55 + 2.0 / max(4, fewest)
        self._nearest = _nearest_channels(self._takes)
        for wink, near in self._nearest.items():
            # A wink that swung by the other eye would teach the wrong side.
            far = sum(self._nearest.values()) - near
            swings = [widest_swing(take.eog) for take in self._takes[wink]]
            plain = [
                t for t, s in zip(self._takes[wink], swings, strict=True) if 2 * s[near] > s[far]
            ]
            self._takes[wink] = plain or self._takes[wink]
        weakest = min(np.exp(peak.max()) for peak in self._peaks.values())
        self._noisiest = min(_NOISIEST, 0.5 * weakest)
        calm = self._takes.get("rest") or [t.cut(0, t.start - 10) for t in takes if t.start > 70]
        calm = calm or list(takes)
        self._calm_power = np.concatenate([take.power for take in calm])
        # Tapered, or the joins would be deflections.
        self._calm_eog = np.concatenate(
            [t.eog * _window(len(t.eog), 0, len(t.eog) - 20, 20)[:, None] for t in calm]
        )

    def scenes(self) -> Iterator[Take]:
        everyday = [label for label in self._takes if label not in GESTURES]
        for label, group in self._takes.items():
            yield from group[: _EVERYDAY // 4]
            count = _PER_GESTURE if label in GESTURES else max(20, _EVERYDAY // len(everyday))
            for _ in range(count):
                yield self._another_day(self._pick(label))
        for _ in range(_PER_NEAR_MISS):
            yield from map(self._another_day, self._near_misses())
        for _ in range(_STRANGE):
            yield self._another_day(self._strange())

    def _pick(self, label: str) -> Take:
        group = self._takes[label]
        return group[self._rng.integers(len(group))]

    def _gains(self, together: float, apart: float) -> FloatArray:
        return np.exp(self._rng.normal(0, together) + self._rng.normal(0, apart, self._width))

    def _calm(self, frames: int) -> tuple[FloatArray, FloatArray]:
        rows = (self._rng.integers(len(self._calm_power)) + np.arange(frames)) % len(self._calm_eog)
        return self._calm_power[rows], self._calm_eog[rows]

    def _add(self, first: FloatArray, second: FloatArray) -> FloatArray:
        """Return the power of the sum of two unrelated signals."""
        agreement = self._rng.uniform(-0.8, 0.8, first.shape)
        return np.asarray(first + second + 2 * agreement * np.sqrt(first * second))

    def _another_day(self, take: Take) -> Take:
        rng, frames = self._rng, len(take.power)
        if take.label in self._nearest:
            take = self._refitted(take)
        if take.label not in RAISES and take.start > 90 and rng.random() < 0.15:
            take = self._after_another(take)
        power, eog = self._calm(frames)
        noise = np.exp(rng.uniform(np.log(0.2), np.log(max(1.0, self._noisiest))))
        tone = np.interp(np.linspace(0, 6, frames), range(7), rng.normal(0, rng.uniform(0, 0.5), 7))
        power = power * noise * self._gains(0, 0.4) * np.exp(tone)[:, None]
        own_power = take.power * self._gains(self._spread, 0.3)
        own_eog = take.eog * self._gains(self._spread * 0.6, 0.25)
        if rng.random() < 0.35:
            own_eog *= (
                min(1, _FAINTEST_SWING / (widest_swing(own_eog).max() + 1e-9)) ** rng.random()
            )
        if take.label in RAISES and rng.random() < 0.4:
            # A raise's deflection is the skin dragging the electrodes, and changes with their fit.
            own_eog = own_eog[:, rng.permutation(self._width)] * rng.choice([-1, 1], self._width)
        return replace(
            take,
            power=self._add(own_power, power),
            eog=own_eog + eog * self._gains(0.5, 0.3),
        )

    def _refitted(self, take: Take) -> Take:
        """Return a wink as it might look with the band put on a little differently."""
        rng, label = self._rng, take.label
        power, eog = take.power.copy(), take.eog.copy()
        pair = list(self._nearest.values())
        if len(pair) == 2 and rng.random() < 0.3:  # one eye shows what the other might do
            power[:, pair], eog[:, pair] = power[:, pair[::-1]], eog[:, pair[::-1]]
            label = WINKS[1 - WINKS.index(label)]
        near = self._nearest[label]
        if rng.random() < 0.25:  # the deflection is skin dragging the electrode, either way
            eog *= -1
        if rng.random() < 0.3:
            eog[:, near] *= np.exp(rng.uniform(0, 1.5))
        if rng.random() < 0.25:  # the reference electrode is dragged too
            eog += np.roll(eog[:, [near]], rng.integers(-5, 15), axis=0) * rng.normal(0, 0.4)
        if rng.random() < 0.55:  # the electrode sits nearer the muscle
            lift = rng.uniform(0, 2.4)
            power[:, near] *= np.exp(lift * _window(len(power), take.start - 5, take.end, 10))
            if lift > 1 and rng.random() < 0.35:  # and the whole band is pulled along
                pull = np.roll(eog[:, [near]], rng.integers(-8, 8), axis=0)
                eog += pull * rng.normal(0, 0.6, self._width) * (np.arange(self._width) != near)
        return replace(take, label=label, power=power, eog=eog)

    def _near_misses(self) -> Iterator[Take]:
        held = [label for label in HELD_GESTURES if label in self._takes]
        for label in held:
            take = self._pick(label)
            power, eog = self._calm(len(take.power))
            twitch = _window(len(power), take.start - 10, take.start + self._rng.uniform(5, 16), 4)
            brief = power + (take.power - power) * twitch[:, None]
            yield replace(take, label=NOTHING, power=brief)
            if label in WINKS:
                for sign in (1, 1, -1):
                    yield replace(self._pick_moving(label, sign), label=NOTHING)
                if self._rng.random() < 0.5:
                    yield replace(take, label=SQUINT, eog=eog)
        if all(wink in held for wink in WINKS):
            left, right = map(self._pick, WINKS)
            if _alike(widest_swing(left.eog).max(), widest_swing(right.eog).max()):
                yield replace(self._together(left, right, left.start - right.start), label=SQUINT)
        everyday = [label for label in self._takes if label not in GESTURES]
        for _ in range(6 if everyday and RAISES.keys() & self._takes.keys() else 0):
            # Done harder, an everyday twitch is as high as a raise.
            take = self._pick(self._rng.choice(everyday))
            yield replace(take, power=take.power * np.exp(self._rng.uniform(0, 1.8)), start=-1)
        for label in (label for label in RAISES if label in self._takes):
            take = self._pick(label)
            for other in held:  # a stop must be heard through a wink or a clench
                beneath = self._pick(other)
                lead = int(self._rng.uniform(0.2, 0.6) * (beneath.end - beneath.start))
                both = self._together(take, beneath, take.start - beneath.start - lead)
                yield replace(both, start=-1)
            if self._width > 2:  # and with one electrode lost
                alive = np.arange(self._width) != self._rng.integers(self._width)
                yield replace(take, power=np.where(alive, take.power, 1), eog=take.eog * alive)

    def _pick_moving(self, label: str, sign: int) -> Take:
        """Return the deflection of a take, without its muscle."""
        take = self._pick(label)
        return replace(take, power=self._calm(len(take.power))[0], eog=sign * take.eog)

    def _after_another(self, take: Take) -> Take:
        """Return `take` with some gesture ending shortly before it starts."""
        other = self._pick(self._rng.choice(list(self._peaks)))
        end = min(other.end, len(other.power) - 30)
        fade = _window(len(other.power), -10, end, 5)[:, None]
        other = replace(
            other,
            power=other.power * fade,
            eog=other.eog * _window(len(fade), 0, len(fade) - 20, 20)[:, None],
        )
        both = self._together(take, other, take.start - end - int(self._rng.integers(30, 90)))
        return replace(both, known_from=take.start)

    def _together(self, take: Take, other: Take, delay: int) -> Take:
        rows = np.arange(len(take.power)) - delay
        inside = ((rows >= 0) & (rows < len(other.power)))[:, None]
        rows = rows.clip(0, len(other.power) - 1)
        power = self._add(take.power, other.power[rows] * inside)
        return replace(take, power=power, eog=take.eog + other.eog[rows])

    def _strange(self) -> Take:
        """Return a burst of any size, length and spread that is unlike each of the gestures."""
        rng, frames, start = self._rng, 280, 110
        power, eog = self._calm(frames)
        loudest = max(peak.max() for peak in self._peaks.values())
        while True:
            level = rng.uniform(0, loudest + 1.5) + rng.normal(
                0, rng.uniform(0.3, 2.5), self._width
            )
            if rng.random() < 0.3:  # a tug on one lead
                level[np.arange(self._width) != rng.integers(self._width)] = -3
            heard = np.log1p(np.exp(level))
            if all(_unlike(heard, peak) for peak in self._peaks.values()) or rng.random() < 0.01:
                break
        end = start + np.exp(rng.uniform(np.log(4), np.log(160)))
        burst = _window(frames, start, end, rng.uniform(3, 30))[:, None] * np.exp(level)
        bump = _window(frames, start + rng.uniform(-10, 20), start + rng.uniform(25, 60), 15)
        bump -= rng.uniform(0, 1) * smooth(np.roll(bump, 30), 50)
        reach = self._swing * self._gains(1.0, 1.0) * rng.normal(0, 0.4, self._width)
        power = self._add(power, burst * self._calm(frames)[0])
        # Held, strongest by an eye and felt elsewhere too: for all we know, that is a wink.
        if end - start > 20 and level.argmax() in self._nearest.values() and np.ptp(heard) < 4:
            return self._strange()
        return Take(NOTHING, -1, power, eog + bump[:, None] * reach, start, int(end))


def _window(frames: int, start: float, end: float, ramp: float) -> FloatArray:
    at = np.arange(frames)
    return np.asarray(np.clip((at - start) / ramp, 0, 1) * np.clip(1 + (end - at) / ramp, 0, 1))


def _nearest_channels(takes: dict[str, list[Take]]) -> dict[str, int]:
    """Return the channel by each eye, if the montage has one: where its winks swing most."""
    shares = {}
    for wink in (wink for wink in WINKS if wink in takes):
        swings = np.array([widest_swing(take.eog) for take in takes[wink]]) + 1e-9
        shares[wink] = np.median(swings / swings.max(axis=1, keepdims=True), axis=0)
    if len(shares) < len(WINKS):
        return {}
    lean = shares["left_wink"] - shares["right_wink"]
    if min(lean.max(), -lean.min()) < 0.3:
        return {}
    return {"left_wink": int(lean.argmax()), "right_wink": int(lean.argmin())}


def _alike(first: float, second: float) -> bool:
    return max(first, second) < 2 * min(first, second)


def _unlike(level: FloatArray, gesture: FloatArray) -> bool:
    """Say whether log powers differ from a gesture's in size, or in spread over the channels."""
    difference = level - gesture
    return bool(abs(difference.mean()) > 2.2 or difference.std() > 0.9)
