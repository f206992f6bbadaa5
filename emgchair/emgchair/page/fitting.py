"""Live traces, and each electrode's quality in plain words. It needs no profile."""

import time
from collections import deque
from itertools import islice
from typing import Any

import numpy as np

from emg_driver.blocks import Block
from emg_driver.front_end import ENVELOPE_PER_UV, FRAME_RATE_HZ, FrontEnd
from emg_driver.quality import Quality

_ADVICE = {
    Quality.GOOD: ("Good", ""),
    Quality.HUM: ("Mains hum", "Unplug chargers, and move away from power cables."),
    Quality.SETTLING: ("Settling", "Keep still for a moment."),
    Quality.MOVED: ("Moved", "Hold the band still, and tighten it a little."),
    Quality.POOR_CONTACT: ("Poor contact", "Move hair aside, wipe the skin and dampen it."),
    Quality.FLAT: ("No signal", "Check that its lead is plugged in and it touches the skin."),
    Quality.RAILED: ("Off the skin", "Press it onto the skin, and check the reference electrode."),
    Quality.MISSING: ("Dropping out", "Charge the headband, and bring it nearer the computer."),
}
_KEPT_FRAMES = 6 * FRAME_RATE_HZ
_SILENCE_S = 1.0
# Long enough to read.
_SHOWN_S = 1.5


class Fitting:
    def __init__(self) -> None:
        self._front_end: FrontEnd | None = None
        self._heard_s = -_SILENCE_S
        #: Each frame is the slow wave of every channel, then its muscle level, in microvolts.
        self._frames: deque[list[float]] = deque(maxlen=_KEPT_FRAMES)
        self._count = 0
        self._seen_s: dict[str, dict[Quality, float]] = {}
        #: The inputs that the carer has switched off.
        self._unused: frozenset[str] = frozenset()

    @property
    def montage(self) -> tuple[float, tuple[str, ...]] | None:
        """The rate and the channels, or None while no samples arrive."""
        if self._front_end is None or time.monotonic() - self._heard_s > _SILENCE_S:
            return None
        return self._front_end.rate_hz, self._front_end.channels

    def push(self, block: Block) -> None:
        if self._front_end is None or self.montage != (block.rate_hz, block.channels):
            self._front_end = FrontEnd(block.rate_hz, block.channels)
            self._frames.clear()
            self._seen_s = {channel: {} for channel in block.channels}
        self._heard_s = time.monotonic()
        frames = self._front_end.push(block)
        rows = np.hstack([frames.eeg, frames.envelope / ENVELOPE_PER_UV])
        self._frames.extend(rows.round(1).tolist())
        self._count += len(rows)
        for channel, code in zip(block.channels, frames.quality.max(0, initial=0), strict=True):
            self.note(channel, Quality(code))

    def note(self, channel: str, quality: Quality) -> None:
        """Take a verdict, also from the stages that judge against the profile."""
        if channel in self._seen_s:
            self._seen_s[channel][quality] = time.monotonic()

    def frames_since(self, count: int) -> tuple[list[list[float]], int]:
        """Return the frames after the first `count`, and the count to give next time."""
        old = max(0, len(self._frames) - (self._count - count))
        return list(islice(self._frames, old, None)), self._count

    def electrodes(self) -> list[dict[str, Any]]:
        electrodes = []
        now_s = time.monotonic()
        for channel, seen_s in self._seen_s.items() if self.montage else ():
            recent = [quality for quality, at_s in seen_s.items() if now_s - at_s < _SHOWN_S]
            worst = max(recent, default=Quality.GOOD)
            words, advice = _ADVICE[worst]
            level = "bad" if worst.lost else "warn" if worst else "good"
            if channel in self._unused:
                level, words, advice = "off", "Not used", ""
            electrodes.append({"name": channel, "level": level, "words": words, "advice": advice})
        return electrodes

    def _used(self, block: Block) -> Block:
        columns = [n for n, name in enumerate(block.channels) if name not in self._unused]
        if len(columns) in (0, len(block.channels)):
            return block
        names = tuple(block.channels[n] for n in columns)
        return Block(block.rate_hz, names, block.first_index, block.samples[:, columns])
