"""Drive: what the chair is doing, what a carer must be warned of, and Arm and Lock."""

import asyncio
import math
import time
from dataclasses import replace
from typing import TypedDict

from diagnostic_msgs.msg import DiagnosticStatus

from emg_common.ros.codec import from_message
from emg_common.tones import play, sound_problem
from emgchair.page.desk import Desk, Viewer
from emgchair.page.screen import Screen, order
from wheelchair_hmi.intent import Intent
from wheelchair_hmi.state import State

_SOUND_CHECK_S, _SILENT_CHECK_S = 60.0, 5.0
#: The parts whose errors on `diagnostics` a carer must know of, and how long one is shown.
_WARNING_PARTS, _WARNING_S = ("relay", "bag"), 3.0
_TEST_TUNE = ((660, 0.25), (0, 0.1)) * 3


class Part(TypedDict):
    state: State | None
    intent: Intent | None
    battery: float | None
    held: bool
    #: Why there is no sound.
    silence: str
    warnings: list[str]


class Drive(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._warned_s: dict[str, float] = {}
        self._silence, self._sound_due_s = "", 0.0

    def update(self) -> None:
        # Not while tones matter, as some sound cards take one player at a time.
        quiet = self.desk.viewers and not self.client.hold and not self.desk.armed
        if quiet and time.monotonic() > self._sound_due_s:
            self._sound_due_s = math.inf
            asyncio.get_running_loop().run_in_executor(None, self._check_sound)

    def on_report(self, status: DiagnosticStatus) -> None:
        if status.hardware_id in _WARNING_PARTS and status.level == DiagnosticStatus.ERROR:
            self._warned_s[status.message] = time.monotonic()

    def snapshot(self, viewer: Viewer) -> Part:
        state, battery = self.client.latest("hmi/state"), self.client.latest("battery_state")
        oldest_s = time.monotonic() - _WARNING_S
        self._warned_s = {text: at_s for text, at_s in self._warned_s.items() if at_s > oldest_s}
        return Part(
            state=from_message(State, state)[0] if state else None,
            intent=self._intent(viewer.told_s),
            battery=battery.percentage if battery else None,
            held=bool(self.client.hold),
            silence=self._silence,
            warnings=list(self._warned_s),
        )

    @order
    async def arm(self, seen_s: object = None) -> None:
        self.desk.refuse_if_late(seen_s)
        self.desk.refuse_if_held()
        await self.client.arm()

    @order
    async def lock(self, locked: bool) -> None:
        await self.client.switch("lock", locked)

    @order
    async def answer(self) -> None:
        await self.client.switch("call_for_help", False)

    @order
    async def dismiss_sensor(self) -> None:
        await self.client.trigger("dismiss_sensor")

    @order
    def test_sound(self) -> None:
        play(_TEST_TUNE)

    def _intent(self, since_s: float) -> Intent | None:
        if not (newest := self.client.latest("hmi/intent")):
            return None
        recent = [each.meters for at_s, each in list(self.client.intents) if at_s > since_s]
        alike = [meters for meters in recent if len(meters) == len(newest.meters)]
        peaks = tuple(map(max, zip(newest.meters, *alike, strict=True)))
        return replace(from_message(Intent, newest)[0], meters=peaks)

    def _check_sound(self) -> None:
        self._silence = sound_problem()
        wait_s = _SILENT_CHECK_S if self._silence else _SOUND_CHECK_S
        self._sound_due_s = time.monotonic() + wait_s
