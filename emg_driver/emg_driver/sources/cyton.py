"""The OpenBCI Cyton, through its USB dongle."""

import re
import time

import numpy as np

from emg_common.arrays import FloatArray
from emg_common.errors import UserError
from emg_driver.recordings import ReadOptions
from emg_driver.recordings.channels import numbered_channels
from emg_driver.sources.device import ANSWER_S
from emg_driver.sources.frame_clock import COUNTER_LAP, Frames
from emg_driver.sources.framing import ByteArray, FrameParser, Layout
from emg_driver.sources.serial_device import START_S, SerialDevice

_UV_PER_COUNT = 4.5e6 / 24 / (2**23 - 1)  # the reset restores the gain of 24
_RATE_HZ = 250.0
_STOPPING_S = 0.05
# Text before the mark, as frames from a board that was left streaming can hold the mark too.
_REPLY_END = re.compile(rb"[\t\r\n -~]{8}\$\$\$")


def _microvolts(raw: ByteArray) -> FloatArray:
    counts = raw[:, 2:26].reshape(-1, 8, 3) @ np.array([65536.0, 256.0, 1.0])
    return np.where(counts < 2**23, counts, counts - 2**24) * _UV_PER_COUNT


LAYOUT = Layout(b"\xa0", rb".{30}[\xc0-\xcf]", size=33, decode=_microvolts, leap=5000.0)


class Cyton(SerialDevice):
    title = "a Cyton"
    baud = 115_200
    stop_command = b"s"
    lap = COUNTER_LAP

    def _greet(self, options: ReadOptions) -> None:
        self._port.write(self.stop_command)  # opening the port does not reset the board
        time.sleep(_STOPPING_S)
        self._port.read()
        if not (reply := self._ask(b"v", _REPLY_END, ANSWER_S)):
            raise self._no_answer()
        if b"On Daisy" in reply:
            self._leave_daisy()
        self._port.write(b"b")
        self._await_frames(FrameParser(LAYOUT), START_S)
        self._parser = FrameParser(LAYOUT)
        self.rate_hz, self.channels = options.rate_hz or _RATE_HZ, numbered_channels(8)

    def poll(self) -> Frames | None:
        """A stream starts with a frame of zeros, which is no sample."""
        frames = super().poll()
        return frames and frames.without(np.count_nonzero(frames.samples, axis=1) == 0)

    def _ask(self, command: bytes, end: re.Pattern[bytes], seconds: float) -> bytes:
        """Return the reply, or nothing if it does not end in time."""
        self._port.write(command)
        for _ in self._listen(seconds):
            if b"Failure" in self._early:
                raise UserError(
                    f"the dongle on {self._port.path} cannot reach the Cyton; switch the board "
                    "to PC, the dongle to GPIO 6, and check the battery"
                )
            if end.search(self._early):
                reply, self._early = self._early, b""
                return reply
        return b""

    def _leave_daisy(self) -> None:
        """A Daisy takes every other frame, and 125 Hz is too slow for muscle signals."""
        if not self._ask(b"c", re.compile(rb"(?i)daisy removed"), START_S):
            path = self._port.path
            raise UserError(f"the Cyton on {path} would not turn its Daisy off; remove it")
        self.remarks.append("its Daisy is not used, so that channels 1-8 keep 250 Hz")
