"""Finds frames that have a header and a counter, but no checksum, in a stream with junk in it."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from emg_common.arrays import FloatArray
from emg_driver.sources.frame_clock import COUNTER_LAP, Counter, Frames

ByteArray = NDArray[np.uint8]

#: How far to look for the frame that vouches for one with an unexpected count.
_LOOK_AHEAD_BYTES = 512
#: So that a flood of near-frames cannot cost more time than it takes to arrive.
_MOST_CANDIDATES = 16
_LONGEST_VOUCHED_STEP = 8
_LEAP_OVER_USUAL = 8


@dataclass(frozen=True)
class Layout:
    #: The counter comes straight after it.
    header: bytes
    #: A regular expression for what follows the counter.
    body: bytes
    size: int
    #: Frames x bytes -> frames x channels.
    decode: Callable[[ByteArray], FloatArray]
    #: A step between two samples that shifted bytes make, and a face hardly can.
    leap: float

    @property
    def pattern(self) -> re.Pattern[bytes]:
        return re.compile(re.escape(self.header) + b"." + self.body, re.DOTALL)


def unsigned_16(raw: ByteArray) -> FloatArray:
    """Read rows of big-endian pairs."""
    return raw[:, ::2] * 256.0 + raw[:, 1::2]


class FrameParser:
    """Junk can look like a frame, so the counter and the neighbours have to agree with it."""

    def __init__(self, layout: Layout) -> None:
        self._layout, self._pattern = layout, layout.pattern
        self._data = b""
        self._recent: list[bytes] = []
        self._counter = Counter()

    def push(self, data: bytes) -> Frames:
        self._data += data
        size, position, found = self._layout.size, 0, []
        while match := self._pattern.search(self._data, position):
            position = match.start()
            genuine = self._judge(position)
            if genuine is None:
                break
            if genuine:
                found.append(match[0])
                self._recent = [*self._recent[-1:], match[0]]
            position += size if genuine else 1
        else:
            position = max(position, len(self._data) - size + 1)
        self._data = self._data[position:]
        raw = self._rows(found)
        counts = raw[:, len(self._layout.header)].astype(np.int64)
        return Frames(self._layout.decode(raw), self._counter.skips(counts))

    def _judge(self, start: int) -> bool | None:
        """Say whether the frame at `start` is one, or return None until more bytes tell."""
        if not self._recent:
            return self._vouched_for(start, None)
        expected = (self._recent[-1][len(self._layout.header)] + 1) % COUNTER_LAP
        if self._count(start) != expected:
            return self._vouched_for(start, expected)
        end = start + self._layout.size
        if self._data.startswith(self._opening(expected + 1), end):
            return True
        # Junk follows it, or nothing yet, so bytes may have been lost from it or put into it.
        for count in (expected, expected + 1):
            opening = self._opening(count)
            inner = self._data.find(opening, start + 1, end + len(opening) - 1)
            if inner >= 0 and len(self._data) < inner + self._layout.size:
                return None
            if inner >= 0 and self._pattern.match(self._data, inner):
                return False
        if not self._leaps(self._data[start:end]):
            return True
        return None if len(self._data) <= end + len(self._layout.header) else False

    def _vouched_for(self, start: int, expected: int | None) -> bool | None:
        end, count = start + self._layout.size, self._count(start)
        for tried, other in enumerate(self._candidates(start + 1, end + _LOOK_AHEAD_BYTES)):
            if self._count(other) == expected or tried > _MOST_CANDIDATES:
                return False
            step = (self._count(other) - count) % COUNTER_LAP
            if other < end:
                if step == 1:
                    return False  # it was cut short
            elif step == 1 or (expected is not None and 1 < step <= _LONGEST_VOUCHED_STEP):
                return True
        return None if len(self._data) < end + _LOOK_AHEAD_BYTES else False

    def _candidates(self, position: int, end: int) -> Iterator[int]:
        while match := self._pattern.search(self._data, position, end):
            yield match.start()
            position = match.start() + 1

    def _leaps(self, frame: bytes) -> bool:
        samples = self._layout.decode(self._rows([*self._recent, frame]))
        steps = abs(np.diff(samples, axis=0)).max(axis=1)
        return bool(steps[-1] > max(self._layout.leap, _LEAP_OVER_USUAL * steps[0]))

    def _count(self, start: int) -> int:
        return self._data[start + len(self._layout.header)]

    def _opening(self, count: int) -> bytes:
        return self._layout.header + bytes([count % COUNTER_LAP])

    def _rows(self, frames: list[bytes]) -> ByteArray:
        return np.frombuffer(b"".join(frames), np.uint8).reshape(-1, self._layout.size)
