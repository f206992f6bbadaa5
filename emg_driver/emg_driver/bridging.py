"""Fills short gaps in a signal, so that filters, triggers and holds carry on across them."""

import math
from itertools import pairwise

import numpy as np

from emg_common.arrays import FloatArray
from emg_driver.blocks import Block

#: Three packets of a Muse. A longer gap could hide one raise of a stop.
LONGEST_GAP_S = 0.15
#: Gaps may use up this much at once, and earn it back at this share of the time between them.
_ALLOWANCE_S = 0.3
_EARNED = 0.12
LARGEST_SAMPLE = 1e12  # beyond any converter; its square must stay finite
_FIT_S = 0.2
_SLOW_DEGREE = 5
_MAINS_HZ = (50, 60, 100, 120)
_ECHO_S = 0.05
_REJOIN_S = 0.06


class Bridge:
    """Takes lost rows and samples that are not numbers alike, and never waits for what follows.

    A filled stretch goes on as the signal was: at its level, with its hum in phase, and with an
    echo of its muscle noise. Silence would end a hold, and a jump would look like a twitch.
    """

    _next_index: int
    _recent: FloatArray
    _leads: list["_Lead"]
    _busy: bool

    def __init__(self, rate_hz: float, channels: int) -> None:
        self._longest = math.floor(LONGEST_GAP_S * rate_hz)
        self._allowance = _ALLOWANCE_S * rate_hz
        self._memory = round(_FIT_S * rate_hz)
        self._forecast = _Forecast(rate_hz, self._memory, self._longest + 1)
        self._fade = (1 + np.cos(np.linspace(0, np.pi, round(_REJOIN_S * rate_hz)))) / 2
        self._width = channels
        #: The latest block came with no sample missing.
        self.whole = True
        self._restart(0)

    def push(self, block: Block) -> Block:
        """Return `block` after the rows of any short gap before it. What is too much to fill
        stays not a number, and a long gap stays a gap."""
        if not len(block):
            return block
        first, samples = block.first_index, block.samples
        lost = first - self._next_index
        if 0 < lost <= self._longest and len(self._recent):
            first -= lost
            samples = np.concatenate([np.full((lost, self._width), np.nan), samples])
        elif lost:
            self._restart(first)
        self._next_index = block.end_index
        joined = np.concatenate([self._recent, samples])
        present = abs(samples) < LARGEST_SAMPLE
        self.whole = np.count_nonzero(present) == present.size
        start = len(self._recent)
        if self._busy or not self.whole:
            for channel, lead in enumerate(self._leads):
                self._mend(lead, joined[:, channel], ~present[:, channel], start, first)
            self._busy = any(lead.filled or len(lead.offsets) for lead in self._leads)
        self._recent = joined[-self._memory :].copy()
        return Block(block.rate_hz, block.channels, first, joined[start:])

    def _restart(self, first_index: int) -> None:
        self._next_index = first_index
        self._recent = np.empty((0, self._width))
        self._leads = [_Lead() for _ in range(self._width)]
        self._busy = False

    def _mend(
        self, lead: "_Lead", values: FloatArray, missing: np.ndarray, start: int, first: int
    ) -> None:
        """Mend one channel in place. Its new values begin at `start`, with the index `first`."""
        edges = [0, *(np.flatnonzero(np.diff(missing)) + 1).tolist(), len(missing)]
        for begin, end in pairwise(edges):
            stretch = values[start + begin : start + end]
            if not missing[begin]:
                self._rejoin(lead, stretch, first + begin)
                continue
            if not lead.filled:
                past = values[max(start + begin - self._memory, 0) : start + begin]
                self._plan(lead, past, first + begin)
            planned = lead.plan[:-1][lead.filled : lead.filled + len(stretch)]
            stretch[: len(planned)] = planned
            lead.filled += len(stretch)

    def _plan(self, lead: "_Lead", past: FloatArray, index: int) -> None:
        lead.debt = max(lead.debt - _EARNED * (index - lead.whole_from), 0.0)
        room = min(self._longest, int(self._allowance - lead.debt))
        known = len(past) == self._memory and (abs(past) < LARGEST_SAMPLE).all()
        lead.plan = self._forecast.after(past)[: max(room, 0) + 1] if known else past[:0]
        lead.offsets = past[:0]

    def _rejoin(self, lead: "_Lead", stretch: FloatArray, index: int) -> None:
        """Ease from where the filling had got to onto the real samples."""
        if lead.filled:
            if lead.filled < len(lead.plan):
                lead.offsets = (lead.plan[lead.filled] - stretch[0]) * self._fade
            lead.debt = min(lead.debt + lead.filled, self._allowance)
            lead.filled, lead.whole_from = 0, index
        eased = lead.offsets[: len(stretch)]
        stretch[: len(eased)] += eased
        lead.offsets = lead.offsets[len(eased) :]


class _Lead:
    """The gap of one channel. Every count is in samples."""

    def __init__(self) -> None:
        self.filled = self.whole_from = 0
        self.debt = 0.0
        self.plan: FloatArray = np.empty(0)
        self.offsets: FloatArray = np.empty(0)


class _Forecast:
    """Splits the last moments into a slow wave, hum and the rest, by least squares."""

    def __init__(self, rate_hz: float, memory: int, length: int) -> None:
        mains_hz = [hz for hz in _MAINS_HZ if hz < 0.48 * rate_hz]
        phases = 2 * np.pi / rate_hz * np.outer(np.arange(memory + length), mains_hz)
        hum = np.hstack([np.sin(phases), np.cos(phases)])
        slow = np.vander(np.linspace(-1, 1, memory), _SLOW_DEGREE + 1)
        self._past = np.hstack([slow, hum[:memory]])
        self._fit = np.linalg.pinv(self._past)
        self._future = np.hstack([np.tile(slow[-1], (length, 1)), hum[memory:]])
        # To and fro over the newest samples, so that nothing older comes back as a second pulse.
        echo = round(_ECHO_S * rate_hz)
        self._echo = -1 - (echo - abs(np.arange(1, length + 1) % (2 * echo) - echo))

    def after(self, past: FloatArray) -> FloatArray:
        past = np.ascontiguousarray(past)  # or the rounding would depend on the block's size
        weights = self._fit @ past
        return self._future @ weights + (past - self._past @ weights)[self._echo]
