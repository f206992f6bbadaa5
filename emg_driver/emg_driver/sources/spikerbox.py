"""Backyard Brains' serial SpikerBoxes and SpikerShields."""

import math
import re
import time
from itertools import cycle

import numpy as np

from emg_common.errors import UserError
from emg_driver.blocks import MAX_RATE_HZ
from emg_driver.recordings import ReadOptions
from emg_driver.recordings.channels import channel_key, numbered_channels
from emg_driver.sources.demodulation import Baseband
from emg_driver.sources.device import ANSWER_S
from emg_driver.sources.frame_clock import Frames
from emg_driver.sources.serial_device import START_S, SerialDevice

_OPEN, _CLOSE = b"\xff\xff\x01\x01\x80\xff", b"\xff\xff\x01\x01\x81\xff"
_LONGEST_MESSAGE = 128
#: Type -> bits, and its rates in Hz. Where the maker's program and guide differ, there are two.
_MODELS = {
    **dict.fromkeys(("HBLEOSB", "HHIBOX"), (10, (10_000.0,))),
    **dict.fromkeys(("MSBPCDC", "NSBPCDC"), (10, (10_000.0, 5000.0))),
    "NRNSBPRO": (14, (20_000.0, 10_000.0)),
    "HUMANSB": (14, (5000.0,)),
    "HBSBPRO": (14, (1000.0, 3000.0)),
    "UNIBOX": (14, (42_661.5,)),
    "EXTCLAW": (14, (896.0,)),
}
#: These share 10 kHz among their channels. The oldest firmware gives no type.
_SHIELDS = ("MUSCLESS", "HEARTSS", "PLANTSS", "NEURONSS", "MUSCUSB1", "")
_SHIELD_HZ = 10_000.0
_MEASURE_S = 1.0
_SILENT_S = 1.0
_BAUDS = (230_400, 222_222, 500_000)
_MOST_CHANNELS = 6
_PROOF_BYTES = 400
_TRY_S = 0.3
_TYPE_S = 0.5
_TYPE = re.compile(rb"HWT: ?(\w+);")


class SpikerBoxParser:
    """Only a frame's first byte has its top bit set, once the text messages are taken out."""

    def __init__(self, channels: int, bits: int) -> None:
        top = (1 << bits - 7) - 1
        first, other = rb"[\x80-\x%02x]" % (0x80 + top), rb"[\x00-\x%02x]" % top
        low = rb"[\x00-\x7f]"
        self._frame = re.compile(first + low + (other + low) * (channels - 1))
        self._unfinished = re.compile(rb"[\x80-\xff]%s{0,%d}\Z" % (low, 2 * channels - 2))
        self._size = 2 * channels
        self._unsorted = self._partial = b""

    def push(self, data: bytes) -> Frames:
        signal, self._unsorted = _without_messages(self._unsorted + data)
        signal = self._partial + signal
        unfinished = self._unfinished.search(signal[-self._size :])
        self._partial = unfinished[0] if unfinished else b""
        raw = np.frombuffer(b"".join(self._frame.findall(signal)), np.uint8) & 0x7F
        return Frames.unbroken((raw[::2] * 128.0 + raw[1::2]).reshape(-1, self._size // 2))


def _without_messages(data: bytes) -> tuple[bytes, bytes]:
    """Return the bytes that are signal, and a tail that may yet turn out to be a message."""
    parts, position = [], 0
    while (start := data.find(_OPEN, position)) >= 0:
        parts.append(data[position:start])
        end = data.find(_CLOSE, start + len(_OPEN), start + _LONGEST_MESSAGE)
        if end < 0 and len(data) < start + _LONGEST_MESSAGE:
            return b"".join(parts), data[start:]
        position = end + len(_CLOSE) if end >= 0 else start + len(_OPEN)
    rest = data[position:]
    kept = max(size for size in range(len(_OPEN)) if rest.endswith(_OPEN[:size]))
    return b"".join([*parts, rest[: len(rest) - kept]]), rest[len(rest) - kept :]


def count_channels(data: bytes) -> int | None:
    """Return the number of channels that the spacing of first bytes shows, if it is regular."""
    raw = np.frombuffer(_without_messages(data)[0][-_PROOF_BYTES:], np.uint8)
    spacings = np.diff(np.flatnonzero(raw >= 0x80))
    if len(raw) < _PROOF_BYTES or not len(spacings):
        return None
    size = int(np.bincount(spacings).argmax())
    regular = size * np.count_nonzero(spacings == size) > 0.85 * len(raw)
    return size // 2 if regular and size % 2 == 0 and size <= 2 * _MOST_CHANNELS else None


class SpikerBox(SerialDevice):
    title = "a SpikerBox"
    baud = _BAUDS[0]

    def _greet(self, options: ReadOptions) -> None:
        count = self._find_stream()
        model = self._ask_type()
        wanted = _highest_channel(options)
        if count < wanted <= _MOST_CHANNELS:
            count = self._ask_for_channels(wanted)
        bits, rates_hz = _MODELS.get(model, (14, ()))
        if model in _SHIELDS:
            bits, rates_hz = 10, (_SHIELD_HZ / count,)
        if not (options.rate_hz or rates_hz):
            raise UserError(f"{self._port.path} is a {model}, whose rate is unknown; give --rate")
        rate_hz = options.rate_hz or self._choose_rate(rates_hz, SpikerBoxParser(count, bits))
        self._parser = SpikerBoxParser(count, bits)
        self._slower = Baseband(rate_hz, count) if rate_hz > MAX_RATE_HZ else None
        self.rate_hz = self._slower.rate_hz if self._slower else rate_hz
        self.channels = numbered_channels(count)

    def poll(self) -> Frames | None:
        frames = super().poll()
        if frames is None or not self._slower or not len(frames.samples):
            return frames
        return Frames.unbroken(self._slower.push(frames.samples))

    def _choose_rate(self, rates_hz: tuple[float, ...], probe: SpikerBoxParser) -> float:
        if len(rates_hz) == 1:
            return rates_hz[0]
        measured_hz = self._measure_rate_hz(probe, rates_hz[0], _MEASURE_S)
        return min(rates_hz, key=lambda each: abs(math.log(each / measured_hz)))

    def _find_stream(self) -> int:
        """Wait at one baud rate while it is silent, and try the next when it is garbled."""
        bauds, since_s = cycle(_BAUDS[1:] + _BAUDS[:1]), time.monotonic()
        start_at_s = since_s + _SILENT_S
        for data in self._listen(ANSWER_S):
            if not self._heard and time.monotonic() > start_at_s:
                self._port.write(b"start:;\n")  # the Pro models wait for this
                start_at_s = math.inf
            if data and (count := count_channels(self._early)):
                return count
            if len(self._early) < _PROOF_BYTES:
                since_s = time.monotonic()
            elif time.monotonic() - since_s > _TRY_S:
                self._port.set_baud(next(bauds))
                self._early = b""
        raise self._no_answer()

    def _ask_type(self) -> str:
        self._port.write(b"b:;\n")
        for _ in self._listen(_TYPE_S):
            if found := _TYPE.search(self._early):
                return found[1].decode()
        return ""

    def _ask_for_channels(self, wanted: int) -> int:
        self._port.write(b"conf s:10000;c:%d;\n" % wanted)
        for _ in self._listen(START_S):
            if count_channels(self._early[-3 * _PROOF_BYTES :]) == wanted:
                self._early = b""
                return wanted
        raise UserError(f"the SpikerBox on {self._port.path} does not have {wanted} channels")


def _highest_channel(options: ReadOptions) -> int:
    numbers = (channel_key(name).removeprefix("ch") for name in options.channels or ())
    return max((int(each) for each in numbers if re.fullmatch("[0-9]", each)), default=1)
