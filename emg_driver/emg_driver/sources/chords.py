"""Arduino boards with Upside Down Labs' Chords firmware."""

import re
import time

from emg_common.errors import UserError
from emg_driver.recordings import ReadOptions
from emg_driver.recordings.channels import numbered_channels
from emg_driver.sources.frame_clock import COUNTER_LAP
from emg_driver.sources.framing import FrameParser, Layout, unsigned_16
from emg_driver.sources.serial_device import START_S, SerialDevice

#: Name -> rate in Hz, and bits. The frames show how many channels there are.
_BOARDS = {
    **dict.fromkeys(("UNO-R3", "GENUINO-UNO", "UNO-CLONE"), (250.0, 10)),
    **dict.fromkeys(("NANO-CLASSIC", "NANO-CLONE", "MEGA-2560-R3", "MEGA-2560-CLONE"), (250.0, 10)),
    **dict.fromkeys(("RPI-PICO-RP2040", "NPG-LITE", "ESP32-S3"), (500.0, 12)),
    **dict.fromkeys(("STM32F4-BLACK-PILL", "STM32G4-CORE-BOARD"), (500.0, 12)),
    "UNO-R4": (500.0, 14),
    "GIGA-R1": (500.0, 16),
}
#: When to ask, and at which baud rate: the same board has had both. An UNO restarts when its port
#: is opened, and is deaf for 2 s. The 2024 sketches take all that comes until a second of silence
#: for one word, and answer only then.
_ASKS = ((0.0, 230_400), (2.2, 115_200), (3.4, 230_400), (4.6, 115_200))
_ANSWER_S = 1.2
_MOST_CHANNELS = 16
_REPLY_BYTES = 4096
_NAME = re.compile(rb"([A-Z][A-Z0-9]+(?:-[A-Z0-9]+)+)\r?\n")
_HEADER = b"\xc7\x7c"
_PROOF_FRAMES = 4


def layout(channels: int, bits: int) -> Layout:
    return Layout(
        _HEADER,
        rb".{%d}\x01" % (2 * channels),
        size=2 * channels + 4,
        decode=lambda raw: unsigned_16(raw[:, 3:-1]),
        leap=0.4 * 2**bits,
    )


def count_channels(data: bytes) -> int | None:
    """Return the number of channels with which frames follow each other in `data`, if any."""
    for channels in range(1, _MOST_CHANNELS + 1):
        frame = layout(channels, 16).pattern.pattern
        if re.search(b"(?:%s){%d}" % (frame, _PROOF_FRAMES), data, re.DOTALL):
            return channels
    return None


class Chords(SerialDevice):
    title = "a Chords board"
    baud = _ASKS[0][1]
    stop_command = b"STOP\n"
    lap = COUNTER_LAP

    def _greet(self, options: ReadOptions) -> None:
        name = self._ask_name()
        rate_hz, bits = _BOARDS.get(name, (0.0, 16))
        self.rate_hz = options.rate_hz or rate_hz
        if not self.rate_hz:
            raise UserError(f"{self._port.path} is a {name}, whose rate is unknown; give --rate")
        self._port.write(b"START\n")  # the last word: on some boards any byte stops the stream
        for data in self._listen(_ANSWER_S + START_S):
            if data and (count := count_channels(self._early)):
                self._parser = FrameParser(layout(count, bits))
                self.channels = numbered_channels(count)
                return
        raise self._no_answer()

    def _ask_name(self) -> str:
        opened_s = time.monotonic()
        ends_s = [at_s for at_s, _ in _ASKS[1:]] + [_ASKS[-1][0] + _ANSWER_S]
        for (_, baud), end_s in zip(_ASKS, ends_s, strict=True):
            self._port.set_baud(baud)
            self._port.write(b"WHORU\n")
            for _ in self._listen(max(opened_s + end_s - time.monotonic(), _ANSWER_S)):
                if found := _NAME.search(self._early[-_REPLY_BYTES:]):
                    name, self._early = found[1].decode(), b""
                    # The last byte of a frame that was on its way may look like a letter.
                    return next((known for known in _BOARDS if name.endswith(known)), name)
        raise self._no_answer()
