"""A rosbag2 as a recording: the samples on `emg/raw`."""

import struct
from collections.abc import Generator, Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np

from emg_common.arrays import FloatArray
from emg_common.errors import UserError
from emg_driver.blocks import Block
from emg_driver.recordings.bags.storage import messages, storage_files, topic_types
from emg_driver.recordings.base import Recording, checked_rate, library_errors, reading
from emg_driver.recordings.channels import Channel, choose_channels
from emg_driver.recordings.options import ReadOptions

_VALUES_PER_BLOCK = 1 << 16


def is_bag_folder(path: Path) -> bool:
    return path.is_dir() and bool(storage_files(path))


def recorded_profile(path: Path) -> str:
    """Return the text of the first profile in a bag."""
    with reading(path), library_errors("bag"):
        files = storage_files(path)
        for topic, kind in topic_types(files).items():
            if kind == "emg_interfaces/msg/Profile":
                for data in messages(files, topic):
                    fields = Fields(data)
                    fields.text()
                    return fields.text()
        raise UserError("the bag holds no profile")


class BagRecording(Recording):
    """Time comes from the samples' indices. A jump back, as from a restart, becomes a 1 s gap."""

    def __init__(self, path: Path, options: ReadOptions) -> None:
        self.path = path
        self._files = storage_files(path)
        #: Each topic's type of message.
        self.types = topic_types(self._files)
        self.topic = _choose_topic(self.types, options.stream)
        with closing(self._messages()) as blocks:
            first = next(blocks, None)
        if first is None:
            raise UserError("it holds no samples")
        self._montage = first.rate_hz, first.channels
        offered = [Channel(name, position) for position, name in enumerate(first.channels)]
        self._chosen = choose_channels(offered, options)
        self.rate_hz = options.rate_hz or checked_rate(first.rate_hz)

    def messages(self, topic: str) -> Iterator[bytes]:
        """Yield one topic's serialized messages, for `Fields` to read."""
        return messages(self._files, topic)

    def stamped_ends(self) -> Iterator[tuple[int, int]]:
        """Yield each message of samples' stamp in ns, and the index at which its samples end."""
        end, expected = 0, None
        for data in self.messages(self.topic):
            block = _parse_samples(data)
            end += self._gap(expected, block) + len(block)
            expected = block.end_index
            yield Fields(data).stamp_ns, end

    def _messages(self) -> Generator[Block, None, None]:
        with library_errors("bag"):
            yield from filter(len, map(_parse_samples, self.messages(self.topic)))

    def _gap(self, expected: int | None, block: Block) -> int:
        gap = 0 if expected is None else block.first_index - expected
        return gap if gap >= 0 else round(self.rate_hz)

    def _blocks(self) -> Iterator[Block]:
        held: list[FloatArray] = []
        start = end = 0
        expected: int | None = None
        for block in self._messages():
            if (block.rate_hz, block.channels) != self._montage:
                raise UserError(f"its rate or channels change at {end / self.rate_hz:.1f} s")
            gap = self._gap(expected, block)
            expected = block.end_index
            if gap or (end - start) * len(self.channels) >= _VALUES_PER_BLOCK:
                yield Block(self.rate_hz, self.channels, start, np.concatenate(held))
                held = []
                start = end = end + gap
            held.append(self._chosen.take(block.samples))
            end += len(block)
        if held:
            yield Block(self.rate_hz, self.channels, start, np.concatenate(held))


def _choose_topic(types: dict[str, str], wanted: str | None) -> str:
    offered = sorted(name for name, kind in types.items() if kind == "emg_interfaces/msg/Samples")
    if not offered:
        raise UserError(f"it holds no samples; its topics are {', '.join(types) or 'none'}")
    if wanted:
        found = [name for name in offered if name.lstrip("/") == wanted.lstrip("/")]
    else:
        found = [name for name in offered if f"/{name}".endswith("/emg/raw")]
    if len(found) != 1:
        lack = f"it has no samples on {wanted}" if wanted else "it has no single emg/raw topic"
        raise UserError(f"{lack}; --stream can pick from {', '.join(offered)}")
    return found[0]


def _parse_samples(data: bytes) -> Block:
    fields = Fields(data)
    _live, rate_hz = fields.number("?"), fields.number("d")
    channels = tuple(fields.text() for _ in range(fields.number("I")))
    first_index, rows, columns = fields.number("q"), fields.number("I"), fields.number("I")
    if columns != len(channels):
        raise ValueError("a message's columns do not match its channels")
    return Block(rate_hz, channels, first_index, fields.doubles().reshape(rows, columns))


class Fields:
    """Reads the CDR fields after a message's header.

    rclpy's own reader allocates whatever a damaged length asks for, and is slow to import.
    """

    def __init__(self, data: bytes) -> None:
        self._order = {b"\0\0": ">", b"\0\1": "<"}[data[:2]]
        self._data, self._at = memoryview(data)[4:], 0
        self.stamp_ns: int = self.number("i") * 10**9 + self.number("I")
        self.text()

    @property
    def exhausted(self) -> bool:
        """Nothing but padding is left."""
        return len(self._data) - self._at < 4

    def number(self, code: str) -> Any:
        size = struct.calcsize(code)
        return struct.unpack(self._order + code, self._take(size, size))[0]

    def text(self) -> str:
        return str(self._take(self.number("I"), 1)[:-1], "utf-8")

    def doubles(self) -> FloatArray:
        count = self.number("I")
        values = np.frombuffer(self._take(8 * count, 8 if count else 1), f"{self._order}f8")
        return values.astype(np.float64)

    def _take(self, size: int, alignment: int) -> memoryview:
        start = self._at + -self._at % alignment
        self._at = start + size
        if self._at > len(self._data):
            raise ValueError("a message is cut short")
        return self._data[start : self._at]
