"""Morse codes spliced from one person's real clenches and rest. No real Morse was recorded."""

import numpy as np

from emg_access.meter import Design, rms
from emg_access.morse_code.model import CURSOR_CODES, TEXT_CODES
from emg_driver.blocks import Block
from emg_driver.recordings.clips import Clip

UNIT_S = 0.15
JITTER = 0.15
_FADE_S = 0.01


class Splicer:
    """Each length is off by a normal error whose standard deviation is `jitter` of it."""

    def __init__(self, clips, seed, unit_s=UNIT_S, jitter=JITTER):
        self.unit_s, self._jitter = unit_s, jitter
        self._rng = np.random.default_rng(seed)
        self._like = clips[0].signal
        self._rest = [clip.signal.samples for clip in clips if clip.label == "rest"]
        self._clench = [_held_part(clip) for clip in clips if clip.label == "jaw"]

    def _piece(self, pool, count):
        parts = []
        while sum(map(len, parts)) < count:
            source = pool[self._rng.integers(len(pool))]
            start = self._rng.integers(max(len(source) - count, 0) + 1)
            parts.append(source[start : start + count] - source[start : start + count].mean(axis=0))
        return np.concatenate(parts)[:count]

    def _seconds(self, units):
        return units * self.unit_s * max(1 + self._jitter * self._rng.normal(), 0.3)

    def spans(self, code, start_s, dah_units=3):
        """Return the start and end of each pulse of a code."""
        spans = []
        for symbol in code:
            spans.append((start_s, start_s + self._seconds(1 if symbol == "." else dah_units)))
            start_s = spans[-1][1] + self._seconds(1)
        return spans

    def render(self, spans, seconds):
        """Return rest, cross-faded to a clench in each span."""
        rate_hz = self._like.rate_hz
        samples = self._piece(self._rest, round(seconds * rate_hz))
        for start_s, end_s in spans:
            part = samples[round(start_s * rate_hz) : round(end_s * rate_hz)]
            edge = np.minimum(np.arange(len(part)), np.arange(len(part))[::-1]) + 1
            share = np.minimum(edge / (_FADE_S * rate_hz), 1)[:, None]
            part += share * (self._piece(self._clench, len(part)) - part)
        return Block(rate_hz, self._like.channels, 0, samples)

    def command(self, label):
        """Return a clip of one cursor command, and when its last pulse ends."""
        start_s = self._rng.uniform(0.6, 1.0)
        spans = self.spans(CURSOR_CODES[label], start_s, 4 if label == "click" else 3)
        return Clip(label, label, self.render(spans, spans[-1][1] + 1.3)), spans[-1][1]

    def commands(self, each):
        return [self.command(label) for label in CURSOR_CODES for _ in range(each)]

    def sentence(self, keys, lead_s=1.0):
        """Return the long hold that selects text, and then each key's code."""
        spans = [(lead_s, lead_s + 2.2)]
        for key in keys:
            name = "space" if key == " " else key
            spans += self.spans(TEXT_CODES[name], spans[-1][1] + self._seconds(5))
        return self.render(spans, spans[-1][1] + 1.5)


def _held_part(clip):
    """Return the loudest 1.5 s of a clip, which lies inside its held clench."""
    power = Design(((22.0, 0.0),), 0.1, 0.1, rms).rows(clip.signal).sum(axis=1)
    start_s = 0.1 * np.convolve(np.log(power), np.ones(15), "valid").argmax()
    start = round(start_s * clip.signal.rate_hz)
    return clip.signal.samples[start : start + round(1.5 * clip.signal.rate_hz)]
