"""The live switch, click, jaw monitor, Morse or words, whichever the profile is for."""

import json
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from std_msgs.msg import Bool

from emg_access.chair_gestures import ChairGestures
from emg_access.jaw_monitor.episodes import ALARM_S, Episodes
from emg_access.jaw_monitor.live_log import LiveLog
from emg_access.listener import Reading
from emg_access.listening import ListeningNode
from emg_access.outputs.devices import SPECS, Output, open_output
from emg_access.outputs.guard import Guard
from emg_access.outputs.panel import MODES, Handover, Panel
from emg_access.profile import load_access_profile
from emg_common.errors import UserError
from emg_common.ros.codec import Origin
from emg_common.ros.events import CommandEvent, ProfileText
from emg_common.ros.node import LATCHED, Parameters
from emg_common.ros.parameters import declare_settings
from emg_common.ros.process import Ending, Process, run_nodes
from emg_common.settings import Checked, setting
from emg_driver.blocks import Block
from emg_features.settings import SENSITIVITY_RANGE
from emg_interfaces import msg
from wheelchair_hmi.intent import Intent, Signal
from wheelchair_hmi.state import State

_ALARM_REPEAT_S = 2.0
_WATCH_S = 0.1


@dataclass(frozen=True)
class Settings(Checked):
    profile: str = setting("", "The path of a switch, click, jaw, morse or words profile")
    output: str = setting("topic", f"With commas between them: {SPECS}")
    mode: str = setting(MODES[0], "How the contact closes: momentary, timed or latched")
    hold_s: float = setting(1.0, "How long a timed contact stays closed", (0.05, 600.0))
    sensitivity: float = setting(1.0, "Gain on the signal; 1 is as calibrated", SENSITIVITY_RANGE)
    alarm_s: float = setting(ALARM_S, "A clench this long raises the alarm", (0.3, 600.0))
    log: str = setting("", "A new CSV file for the jaw monitor's episodes")
    with_chair: bool = setting(False, "Expect a supervisor, even before one is heard")
    signal_timeout_s: float = setting(0.5, "Outputs open after a silence this long", (0.1, 5.0))

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.mode not in MODES:
            raise UserError(f"mode must be one of {', '.join(MODES)}, not {self.mode!r}")
        if not self.profile:
            raise UserError("the access node needs a profile in its parameter `profile`")


class AccessNode(ListeningNode):
    vital = False
    ends_first = True

    def __init__(
        self,
        process: Process,
        parameters: Parameters = None,
        on_command: Callable[[Reading], None] = lambda _: None,
    ) -> None:
        self._resources = ExitStack()
        self._log: LiveLog | None = None
        super().__init__("access", process, parameters)
        settings = self._settings = declare_settings(self, Settings, self._on_settings)
        self.profile = load_access_profile(settings.profile)
        outputs = self._open_outputs([spec.strip() for spec in settings.output.split(",")])
        self._has_desktop = any(output.desktop for output in outputs)
        self._panel = Panel(outputs, settings.mode, settings.hold_s)
        self._episodes = Episodes(settings.alarm_s) if self.profile.method == "jaw" else None
        if settings.log and not self._episodes:
            raise UserError("only the jaw monitor keeps a log")
        warn = self.get_logger().error
        self._log = LiveLog(Path(settings.log), warn) if settings.log else None

        self._on_command, self._lock = on_command, threading.Lock()
        self._handover = Handover(time.monotonic(), settings.with_chair)
        self._refusal = self._handover.refusal(time.monotonic())
        self._heard_s, self._last = time.monotonic(), Reading(0.0)
        self._closed: bool | None = None
        self._alarmed_s, self._ended = -_ALARM_REPEAT_S, False
        self._commands = self.link(msg.Command, "access/command")
        self._switch = self.create_publisher(Bool, "access/switch", LATCHED)
        self._tool = ""
        self.listen(msg.State, "hmi/state", State, self._on_state)
        self._theirs = ChairGestures(self.profile)
        if self._has_desktop:
            self.listen(msg.Profile, "emg/profile", ProfileText, self._on_profile, latched=True)
            self.listen(msg.Intent, "hmi/intent", Intent, self._on_intent)
        self.listen(msg.Samples, "emg/raw", Block, self._on_samples)
        self.repeat(_WATCH_S, self._watch)

    @property
    def settled(self) -> bool:
        """It has had time to find out whether a chair is running."""
        return not self._refusal or self._handover.chair

    def _open_outputs(self, specs: list[str]) -> list[Output]:
        outputs = []
        for spec in specs:
            if output := open_output(spec, self.profile.method):
                self._resources.callback(output.close)
                outputs.append(output)
        if outputs:
            self._resources.callback(Guard(self.profile.method, specs).dismiss)
        return outputs

    def _on_settings(self, settings: Settings) -> None:
        if replace(settings, sensitivity=self._settings.sensitivity) != self._settings:
            raise UserError("only sensitivity can be changed while it runs")
        self._settings = settings

    def _on_state(self, state: State, _origin: Origin) -> None:
        with self._lock:
            self._handover.on_state(state, time.monotonic())
            self._check_handover()
            if state.tool != self._tool:
                self._tool = state.tool
                self._panel.use(self._tool)
                self._start_afresh()

    def _on_profile(self, profile: ProfileText, _origin: Origin) -> None:
        with self._lock:
            self._theirs.bind(json.loads(profile.json or "{}").get("bindings", {}))

    def _on_intent(self, intent: Intent, _origin: Origin) -> None:
        with self._lock:
            if not self._refusal and self._theirs.hear(intent) and self.listener:
                self.listener.await_rest()

    def _start_afresh(self) -> None:
        """What the rider did while driving, or in the menu, was not meant for us."""
        self._theirs.forget()
        if self.listener:
            self.listener.restart()
            self.listener.use(self._tool)
            if self._has_desktop and self._handover.chair:
                self.listener.await_rest()

    def _on_samples(self, block: Block, origin: Origin) -> None:
        with self._lock:
            if self._ended:
                return
            self._check_silence()  # a new block must not cover up the silence before it
            self._check_handover()
            self._heard_s = time.monotonic()
            for reading in self.hear(block, self._settings.sensitivity):
                for each in [reading] if self._refusal else self._theirs.sift(reading):
                    self._act(each, origin)

    def _watch(self) -> None:
        with self._lock:
            self._handover.chair |= self.is_published("hmi/state")
            self._check_handover()
            self._check_silence()

    def _check_handover(self) -> None:
        refusal = self._handover.refusal(time.monotonic())
        if self._refusal and not refusal and (self._has_desktop or self._tool):
            self._start_afresh()
        self._refusal = refusal
        if refusal:
            self._theirs.forget()
            self._panel.allow_desktop(False)

    def _check_silence(self) -> None:
        if time.monotonic() - self._heard_s > self._settings.signal_timeout_s:
            self._fail("no samples are arriving")

    def _fail(self, problem: str) -> None:
        if self.listener:
            self.listener.interrupt()
        self._theirs.forget()
        self._panel.release()
        self._report(Reading(self._last.t_s, signal=Signal.LOST, problem=problem), now=True)

    def _act(self, reading: Reading, origin: Origin) -> None:
        self._last = acted_on = reading
        if self._episodes:
            for episode in self._episodes.push(reading):
                if self._log:
                    self._log.write(episode)
            acted_on = replace(reading, active=self._episodes.alarm, command="")
            if acted_on.active and abs(reading.t_s - self._alarmed_s) >= _ALARM_REPEAT_S:
                self._alarmed_s = reading.t_s
                self.cue("alarm")
        self._panel.push(acted_on, desktop_live=not self._refusal)
        if reading.command:
            self._commands.send(CommandEvent(reading.t_s, reading.command), origin)
            self._on_command(reading)
        self._report(reading)

    def _report(self, reading: Reading, now: bool = False) -> None:
        closed = self._panel.closed
        if changed := closed != self._closed:
            self._closed = closed
            self._switch.publish(Bool(data=closed))
        facts: dict[str, Any] = {
            "live": not self._refusal,
            "waiting": self._refusal,
            "output": self._settings.output,
            "closed": closed,
        }
        if episodes := self._episodes:
            facts |= {"clench_s": episodes.clench_s, "episodes": episodes.count}
            facts["alarm"] = episodes.alarm and reading.signal != Signal.LOST
        if self._log and self._log.problem:
            facts["log_problem"] = self._log.problem
        self.show(reading, reading.command, facts, now or changed)

    def on_ending(self, ending: Ending) -> None:
        locked = self._lock.acquire(timeout=1.0)  # its holder may be the thread that hung
        try:
            self._ended = True
            if ending.reason == "source_ended" and self.listener:
                for reading in self.listener.finish():
                    self._act(reading, Origin(self.now_ns()))
        finally:
            try:
                self._fail(ending.detail)
            finally:
                if locked:
                    self._lock.release()

    def close(self) -> None:
        with self._resources:
            if log := self._log:
                for episode in self._episodes.finish() if self._episodes else ():
                    log.write(episode)
                log.close()


def main() -> int:
    return run_nodes(AccessNode)
