"""Fit: live traces, and each electrode's quality in plain words. It needs no profile."""

import time
from collections import deque
from itertools import islice
from typing import TypedDict
from weakref import WeakKeyDictionary

import numpy as np
from diagnostic_msgs.msg import DiagnosticStatus

from emg_common.errors import UserError
from emg_driver.blocks import Block
from emg_driver.front_end import ENVELOPE_PER_UV, FRAME_RATE_HZ, FrontEnd
from emg_driver.quality import Quality
from emgchair.chair_choices import changing_choices
from emgchair.page.desk import Desk, Viewer
from emgchair.page.screen import Screen, order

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
# Long enough to read.
_SHOWN_S = 1.5


class Electrode(TypedDict):
    name: str
    level: str
    words: str
    advice: str


class Part(TypedDict):
    electrodes: list[Electrode]
    #: The new ones, for a browser that shows them: each channel's slow wave, then each one's
    #: muscle level, in microvolts.
    frames: list[list[float]]


class Fit(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._front_end: FrontEnd | None = None
        self._frames: deque[list[float]] = deque(maxlen=_KEPT_FRAMES)
        self._count = 0
        self._sent: WeakKeyDictionary[Viewer, int] = WeakKeyDictionary()
        self._seen_s: dict[str, dict[Quality, float]] = {}

    def on_signal(self, block: Block) -> None:
        if self._front_end is None or self.desk.montage != (block.rate_hz, block.channels):
            self._front_end = FrontEnd(block.rate_hz, block.channels)
            self._frames.clear()
            self._seen_s = {channel: {} for channel in block.channels}
        frames = self._front_end.push(block)
        rows = np.hstack([frames.eeg, frames.envelope / ENVELOPE_PER_UV])
        self._frames.extend(rows.round(1).tolist())
        self._count += len(rows)
        for channel, code in zip(block.channels, frames.quality.max(0, initial=0), strict=True):
            self._seen_s[channel][Quality(code)] = time.monotonic()

    def on_report(self, status: DiagnosticStatus) -> None:
        """The later stages judge against the profile too."""
        for pair in status.values if status.hardware_id in self._seen_s else ():
            if pair.key == "quality" and pair.value.upper() in Quality.__members__:
                self._seen_s[status.hardware_id][Quality[pair.value.upper()]] = time.monotonic()

    def snapshot(self, viewer: Viewer) -> Part:
        new = 0
        if viewer.screen == "fit":
            new, self._sent[viewer] = self._count - self._sent.get(viewer, 0), self._count
        return Part(
            electrodes=list(map(self._electrode, self._seen_s if self.desk.montage else ())),
            frames=list(islice(self._frames, max(0, len(self._frames) - new), None)),
        )

    @order
    def use_channel(self, name: str, used: bool) -> None:
        self.desk.refuse_if_held()
        unused = set(self.desk.choices.unused_channels)
        unused = unused - {name} if used else unused | {name}
        if not self.desk.montage or name not in self._seen_s:
            raise UserError(f"the signal has no input {name!r}")
        if set(self._seen_s) <= unused:
            raise UserError("at least one input must stay on")
        with changing_choices(self.desk.shelf.folder) as choices:
            choices.unused_channels = sorted(unused)
        self.desk.choices = choices

    def _electrode(self, name: str) -> Electrode:
        if name in self.desk.choices.unused_channels:
            return Electrode(name=name, level="off", words="Not used", advice="")
        oldest_s = time.monotonic() - _SHOWN_S
        recent = [quality for quality, at_s in self._seen_s[name].items() if at_s > oldest_s]
        worst = max(recent, default=Quality.GOOD)
        words, advice = _ADVICE[worst]
        level = "bad" if worst.lost else "warn" if worst else "good"
        return Electrode(name=name, level=level, words=words, advice=advice)
