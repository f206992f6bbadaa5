"""XDF, the format of LabRecorder, read by pyxdf a few chunks at a time."""

import io
import logging
import re
import struct
from collections.abc import Generator, Iterator
from contextlib import closing
from itertools import islice
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

import numpy as np
import pyxdf

from emg_common.errors import UserError
from emg_common.notices import tell
from emg_driver.blocks import Block
from emg_driver.recordings.base import Recording, checked_rate, library_errors, open_bytes
from emg_driver.recordings.channels import Channel, Selection, channel_key, choose_channels
from emg_driver.recordings.contents import judge_channels
from emg_driver.recordings.headings import described_channel
from emg_driver.recordings.options import ReadOptions
from emg_driver.recordings.text.table import MAX_COLUMNS
from emg_driver.recordings.timing.rate import agree, measure_rate
from emg_driver.recordings.timing.start_frames import without_start_frames
from emg_driver.recordings.timing.timeline import SAMPLES, TIME, Rows, Stamps, Timeline, stamped

_MAGIC = b"XDF:"
_STREAM_HEADER, _SAMPLES = 2, 3
_TAGS = range(1, 7)
_LONGEST_TAIL_BYTES = 1 << 22
#: A boundary chunk's signature, or a stream's footer.
_LATER_CHUNK = re.compile(rb"\x43\xa5\x46\xdc\xcb\xf5\x41\x0f|<sample_count>.*</info>", re.DOTALL)
_BATCH_BYTES = 1 << 19
_MAX_CHUNK_BYTES = 1 << 26
#: Streams are announced at the start, or soon after if they come online late.
_CHUNKS_TO_ANNOUNCE = 2000
_SIGNAL_TYPES = ("eeg", "emg", "eog", "exg")
_STAMPS_AS_SAVED = {"synchronize_clocks": False, "dejitter_timestamps": False}

# pyxdf logs damage and reads on. We count the samples instead, and stop with one message.
logging.getLogger("pyxdf").addHandler(logging.NullHandler())


class _Chunk(NamedTuple):
    tag: int
    stream_id: bytes
    content: bytes

    def encoded(self) -> bytes:
        return (
            struct.pack("<BIH", 4, len(self.content) + 6, self.tag) + self.stream_id + self.content
        )


class _Stream(NamedTuple):
    header: _Chunk
    name: str
    kind: str
    rate_hz: float
    channels: list[Channel]
    sample_bytes: int


class XdfRecording(Recording):
    """pyxdf loads a whole file, so it is handed small files made of one stream's chunks."""

    def __init__(self, path: Path, options: ReadOptions) -> None:
        self.path = path
        with closing(_chunks(path)) as chunks, library_errors("XDF"):
            early = islice(chunks, _CHUNKS_TO_ANNOUNCE)
            streams = [_describe(chunk) for chunk in early if chunk.tag == _STREAM_HEADER]
        self._stream = _pick_stream([stream for stream in streams if stream], options.stream)
        self._chosen = choose_channels(self._judged(self._stream.channels), options)
        head = next(self._rows(), None)
        if head is None:
            raise UserError(f"its stream {self._stream.name!r} holds no samples")
        clock_hz = self._stream.rate_hz or measure_rate(head[:, TIME]) or 0.0
        self.rate_hz = options.rate_hz or checked_rate(clock_hz)
        self._timeline = Timeline(self.rate_hz, head, use_times=agree(clock_hz, self.rate_hz))

    def _blocks(self) -> Iterator[Block]:
        return self._timeline.blocks(self._rows(quiet=False), self.channels)

    def _judged(self, channels: list[Channel]) -> list[Channel]:
        self._chosen = Selection([channel for channel in channels if channel.is_signal], {})
        head = next(self._rows(), None)
        return channels if head is None else judge_channels(channels, head[:, SAMPLES])

    def _rows(self, quiet: bool = True) -> Iterator[Rows]:
        return without_start_frames(self._every_row(quiet))

    def _every_row(self, quiet: bool) -> Iterator[Rows]:
        stream, stamps, last_s = self._stream, Stamps(), 0.0
        for batch in self._batches(quiet):
            # A sample may leave out its stamp, so lead with one that carries the last stamp over.
            carry = struct.pack("<BBBd", 1, 1, 8, last_s) + bytes(stream.sample_bytes)
            chunks = [stream.header, _Chunk(_SAMPLES, stream.header.stream_id, carry), *batch]
            with library_errors("XDF"), np.errstate(all="ignore"):
                expected = sum(_sample_count(chunk, stream.sample_bytes) for chunk in batch)
                file = io.BytesIO(_MAGIC + b"".join(chunk.encoded() for chunk in chunks))
                [loaded], _ = pyxdf.load_xdf(file, **_STAMPS_AS_SAVED)
                samples = self._chosen.take(loaded["time_series"][1:])
            if len(samples) != expected:
                raise UserError("it is a damaged XDF file: some of its samples cannot be read")
            if expected:
                last_s = loaded["time_stamps"][-1]
                yield stamped(samples, stamps.mend(loaded["time_stamps"][1:]))

    def _batches(self, quiet: bool) -> Iterator[list[_Chunk]]:
        batch: list[_Chunk] = []
        size = 0
        for chunk in _chunks(self.path, quiet):
            if chunk.tag == _SAMPLES and chunk.stream_id == self._stream.header.stream_id:
                batch.append(chunk)
                size += len(chunk.content) + 16
                if size >= _BATCH_BYTES:
                    yield batch
                    batch, size = [], 0
        if batch:
            yield batch


def _chunks(path: Path, quiet: bool = True) -> Generator[_Chunk, None, None]:
    """Yield the file's chunks, up to a tail that a crash left broken."""
    with open_bytes(path) as file:
        start = len(file.read(len(_MAGIC)))
        while width := file.read(1):
            length = int.from_bytes(file.read(width[0]), "little")
            if width[0] not in (1, 4, 8) or length > _MAX_CHUNK_BYTES:
                break
            body = file.read(length)
            if len(body) < length or (tag := int.from_bytes(body[:2], "little")) not in _TAGS:
                break
            yield _Chunk(tag, body[2:6], body[6:])
            start += 1 + width[0] + length
        else:
            return
        file.seek(start)
        tail = file.read(_LONGEST_TAIL_BYTES)
    # A power cut may leave any amount of zeros. Whole chunks further on would be lost in silence.
    if len(tail.rstrip(b"\0")) == _LONGEST_TAIL_BYTES or _LATER_CHUNK.search(tail, 16):
        raise UserError(f"it is a damaged XDF file near byte {start}")
    if not quiet:
        tell(f"{path}: its end is broken, so it is read up to byte {start}")


def _sample_count(chunk: _Chunk, sample_bytes: int) -> int:
    width = chunk.content[0]
    count = int.from_bytes(chunk.content[1 : 1 + width], "little")
    stamp_bytes = len(chunk.content) - 1 - width - count * (1 + sample_bytes)
    if not 0 <= stamp_bytes <= 8 * count or stamp_bytes % 8:
        raise ValueError("a chunk's length does not fit its samples")
    return count


def _describe(header: _Chunk) -> _Stream | None:
    """Return None for a stream of text, such as markers."""
    info = ElementTree.fromstring(header.content.decode(errors="replace"))
    if (number_type := info.findtext("channel_format", "")) == "string":
        return None
    count = int(info.findtext("channel_count", ""))
    if count > MAX_COLUMNS:
        raise UserError(f"a stream has {count} channels and the limit is {MAX_COLUMNS}")
    listed = info.findall("desc/channels/channel") + [ElementTree.Element("channel")] * count
    return _Stream(
        header=header,
        name=info.findtext("name", ""),
        kind=info.findtext("type", ""),
        rate_hz=float(info.findtext("nominal_srate", "")),
        channels=[
            described_channel(i, each.findtext("label", "").strip(), each.findtext("unit", ""))
            for i, each in enumerate(listed[:count])
        ],
        sample_bytes=count * np.dtype(number_type.replace("double", "float")).itemsize,
    )


def _pick_stream(streams: list[_Stream], wanted: str | None) -> _Stream:
    if not streams:
        raise UserError("it holds no stream of numbers")
    if wanted is None:
        fitting = [stream for stream in streams if stream.kind.lower() in _SIGNAL_TYPES] or streams
    else:
        key = channel_key(wanted)
        fitting = [s for n, s in enumerate(streams, 1) if key in (channel_key(s.name), str(n))]
    if len(fitting) != 1:
        listed = ", ".join(f"{n} {s.name!r} ({s.kind!r})" for n, s in enumerate(streams, 1))
        raise UserError(f"choose one of its streams with --stream, by name or number: {listed}")
    return fitting[0]
