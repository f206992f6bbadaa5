"""The synthetic person's face: labels go in, raw samples come out."""

import math
from collections.abc import Iterator

import numpy as np

from emg_common.arrays import FloatArray
from emg_common.errors import UserError
from emg_driver.blocks import MAX_RATE_HZ, MIN_RATE_HZ, Block
from emg_driver.synthetic.background import Background
from emg_driver.synthetic.body import CHANNELS, Stream, make_body, random_stream
from emg_driver.synthetic.movements import Face, find_movement
from emg_driver.synthetic.pulse import Pulse

DEFAULT_RATE_HZ = 500.0


class Person:
    """`seed` picks the person, and `take` one of their sittings.

    The samples depend on those and on what is done at which sample, never on the size of a read.
    """

    channels: tuple[str, ...] = CHANNELS

    def __init__(self, seed: int = 0, rate_hz: float = DEFAULT_RATE_HZ, take: int = 0) -> None:
        if seed < 0 or take < 0:
            raise UserError(f"the seed and the take must be 0 or more, not {min(seed, take)}")
        if not MIN_RATE_HZ <= rate_hz <= MAX_RATE_HZ:
            raise UserError(
                f"the rate must be {MIN_RATE_HZ:g} to {MAX_RATE_HZ:g} Hz, not {rate_hz:g}"
            )
        self.rate_hz = float(rate_hz)
        self._seed, self._take = seed, take
        self._body = make_body(seed, take)
        self._background = Background(
            self._body, rate_hz, random_stream(Stream.BACKGROUND, seed, take)
        )
        self._carrier = self._rest_uv = np.empty((0, len(CHANNELS)))
        self._index = 0
        self._acts = 0
        self._pulses: list[Pulse] = []
        self._doing = _Schedule(iter([]))
        self._releasable: list[Pulse] = []
        self._eye_opens_s = 0.0
        self._blinks = _Schedule(self._blink_for_ever())

    def act(self, label: str, seconds: float | None = None) -> None:
        """Let go of what is held, and start `label` at the next sample.

        It lasts `seconds`, or until the next act. A brow raise, a blink and a jerked frown are
        done once, at their own pace.
        """
        movement = find_movement(label)
        if seconds is not None and not seconds > 0:
            raise UserError(f"{label} must last more than 0 seconds, not {seconds:g}")
        now_s = self._index / self.rate_hz
        end_s = math.inf if seconds is None else now_s + seconds
        for pulse in self._releasable:
            pulse.end_s = min(pulse.end_s, now_s)
        self._releasable = []
        self._acts += 1
        rng = random_stream(Stream.MOVEMENT, self._seed, self._take, self._acts)
        pulses = movement.pulses(Face(self._body, rng), now_s)
        if movement.brief:
            self._pulses.extend(pulses)
        self._doing = _Schedule(iter([]) if movement.brief else pulses, end_s)
        self._eye_opens_s = end_s if movement.shuts_an_eye else now_s

    def read(self, n_samples: int) -> Block:
        """Return the next `n_samples` samples, in microvolts."""
        first_index = self._index
        samples = np.empty((n_samples, len(CHANNELS)))
        while (done := self._index - first_index) < n_samples:
            if not len(self._carrier):
                self._carrier, self._rest_uv = self._background.next_frame()
            count = min(n_samples - done, len(self._carrier))
            samples[done : done + count] = self._render(count)
        # Steps of 0.01 µV, like a converter's, so that a saved copy is exact.
        return Block(self.rate_hz, self.channels, first_index, samples.round(2))

    def _render(self, count: int) -> FloatArray:
        t_s = np.arange(self._index, self._index + count) / self.rate_hz
        self._update_pulses(t_s[0], t_s[-1])
        emg_power = np.repeat(self._body.tone_uv[:, None] ** 2, count, axis=1)
        slow_uv = self._rest_uv[:count].T.copy()
        for pulse in self._pulses:
            pulse.add_to(t_s, emg_power, slow_uv)
        samples: FloatArray = slow_uv.T + np.sqrt(emg_power).T * self._carrier[:count]
        self._carrier, self._rest_uv = self._carrier[count:], self._rest_uv[count:]
        self._index += count
        return samples

    def _update_pulses(self, first_s: float, last_s: float) -> None:
        started = self._doing.due(last_s)
        blinks = [p for p in self._blinks.due(last_s) if p.start_s >= self._eye_opens_s]
        self._releasable = [p for p in self._releasable if p.end_s > first_s] + started
        alive = [p for p in self._pulses if p.gone_s > first_s]
        # A fixed order of summing keeps the rounding the same for any size of read.
        self._pulses = sorted(alive + started + blinks, key=lambda pulse: pulse.start_s)

    def _blink_for_ever(self) -> Iterator[Pulse]:
        face = Face(self._body, random_stream(Stream.BLINKS, self._seed, self._take))
        t_s = 0.0
        while True:
            t_s += 0.4 + face.rng.exponential(self._body.blink_interval_s - 0.4)
            yield from face.blink(t_s)


class _Schedule:
    """Hands out a series of pulses as their time comes, and ends them all by `end_s`."""

    def __init__(self, pulses: Iterator[Pulse], end_s: float = math.inf) -> None:
        self._pulses = pulses
        self._end_s = end_s
        self._next = next(pulses, None)

    def due(self, until_s: float) -> list[Pulse]:
        due = []
        while self._next and self._next.start_s <= until_s and self._next.start_s < self._end_s:
            self._next.end_s = min(self._next.end_s, self._end_s)
            due.append(self._next)
            self._next = next(self._pulses, None)
        return due
