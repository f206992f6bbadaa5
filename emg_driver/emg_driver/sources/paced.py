"""Sources that play at the pace of the clock: a recording, and the synthetic person."""

import math
import time
from collections.abc import Iterator
from queue import SimpleQueue

from emg_common.errors import UserError
from emg_driver.blocks import Block
from emg_driver.recordings import ReadOptions, open_recording
from emg_driver.sources.base import Source

_BLOCK_S = 0.04


class _PacedSource(Source):
    live = False

    def __init__(self, blocks: Iterator[Block]) -> None:
        self._blocks = blocks
        self._next: Block | None = None
        self._start_s: float | None = None

    def read(self, timeout_s: float) -> Block | None:
        block = self._next = self._next or next(self._blocks, None)
        if block is None:
            raise EOFError
        if self._start_s is None:
            self._start_s = time.monotonic() - block.first_index / self.rate_hz
        wait_s = self._start_s + block.end_index / self.rate_hz - time.monotonic()
        time.sleep(max(min(wait_s, timeout_s), 0))
        if wait_s > timeout_s:
            return None
        self._next = None
        return block

    def _rows_to_next_beat(self, index: int) -> int:
        """Cut on a fixed grid, so that blocks end where decision steps do."""
        per_block = _BLOCK_S * self.rate_hz
        beat = int(index / per_block + 1e-9) + 1
        return max(math.ceil(beat * per_block - 1e-9) - index, 1)


class RecordingSource(_PacedSource):
    def __init__(self, path: str, options: ReadOptions) -> None:
        recording = open_recording(path, options)
        self.rate_hz, self.channels = recording.rate_hz, recording.channels
        super().__init__(self._cut(recording.blocks()))

    def _cut(self, blocks: Iterator[Block]) -> Iterator[Block]:
        for block in blocks:
            start = 0
            while start < len(block):
                stop = start + self._rows_to_next_beat(block.first_index + start)
                yield block.cut(start, stop)
                start = stop


class SyntheticSource(_PacedSource):
    def __init__(self, seed: str) -> None:
        from emg_driver.synthetic import Person  # a real chair need not load it

        if seed and not (seed.isascii() and seed.isdecimal()):
            raise UserError(f"the seed in synthetic:{seed} must be a whole number")
        self._person = Person(int(seed or 0))
        self.rate_hz, self.channels = self._person.rate_hz, self._person.channels
        self._labels: SimpleQueue[str] = SimpleQueue()
        super().__init__(self._perform())

    def act(self, label: str) -> None:
        """Make a face from the next block on. Any thread may call this."""
        from emg_driver.synthetic import LABELS

        if label not in LABELS:
            raise UserError(f"the synthetic person cannot do {label!r}")
        self._labels.put(label)

    def _perform(self) -> Iterator[Block]:
        index = 0
        while True:
            if not self._labels.empty():
                self._person.act(self._labels.get())
            block = self._person.read(self._rows_to_next_beat(index))
            index = block.end_index
            yield block
