"""Drives with one switch, in place of the four recognition nodes."""

from dataclasses import dataclass

from std_msgs.msg import String

from emg_access.listening import ListeningNode
from emg_access.profile import load_access_profile
from emg_access.scanning.scanner import DWELL_S, Scanner
from emg_common.errors import UserError
from emg_common.ros.codec import Origin
from emg_common.ros.events import CommandEvent, ProfileText
from emg_common.ros.node import LATCHED, Parameters
from emg_common.ros.parameters import declare_settings
from emg_common.ros.process import Process, run_nodes
from emg_common.settings import Checked, setting
from emg_driver.blocks import Block
from emg_features.settings import SENSITIVITY_RANGE
from emg_interfaces import msg
from wheelchair_hmi.state import State


@dataclass(frozen=True)
class Settings(Checked):
    profile: str = setting("", "The path of a switch or click profile")
    dwell_s: float = setting(DWELL_S, "How long each choice is offered", (0.6, 5.0))
    sensitivity: float = setting(1.0, "Gain on the signal; 1 is as calibrated", SENSITIVITY_RANGE)


class ScanNode(ListeningNode):
    def __init__(self, process: Process, parameters: Parameters = None) -> None:
        super().__init__("scan", process, parameters)
        self._settings = declare_settings(self, Settings, self._on_settings)
        if not self._settings.profile:
            raise UserError("the scan node needs a switch profile in its parameter `profile`")
        self.profile = load_access_profile(self._settings.profile)
        if self.profile.method not in ("switch", "click"):
            raise UserError(
                f"a {self.profile.method} profile cannot drive; calibrate the method wheelchair, "
                "or switch for one gesture"
            )
        self._scanner, self._state = Scanner(), State()
        self._intents = self.link(msg.Intent, "hmi/intent")
        self._commands = self.link(msg.Command, "hmi/command")
        self._profile_text = self.link(msg.Profile, "emg/profile", latched=True)
        path = self.create_publisher(String, "emg/profile_path", LATCHED)
        path.publish(String(data=self._settings.profile))
        self.listen(msg.State, "hmi/state", State, self._on_state)
        self.listen(msg.Samples, "emg/raw", Block, self._on_samples)

    def connect(self) -> None:
        super().connect()
        self._profile_text.send(ProfileText(self.profile.to_json()), Origin(self.now_ns()))

    def _on_settings(self, settings: Settings) -> None:
        if settings.profile != self._settings.profile:
            raise UserError("start the chair again to change a switch's profile")
        if self._state.armed and settings.sensitivity != self._settings.sensitivity:
            raise UserError("disarm the chair to change the sensitivity")
        self._settings = settings

    def _on_state(self, state: State, _origin: Origin) -> None:
        self._state = state

    def _on_samples(self, block: Block, origin: Origin) -> None:
        scanner = self._scanner
        scanner.dwell_s = self._settings.dwell_s
        for reading in self.hear(block, self._settings.sensitivity):
            before, state = scanner.offer, self._state
            intent = scanner.push(reading, state.armed, state.computer, bool(state.menu))
            self._intents.send(intent, origin)
            if intent.command:
                self._commands.send(CommandEvent(intent.t_s, intent.command), origin)
            changed = scanner.offer != before
            if changed and scanner.choice:
                self.cue(scanner.choice)
            facts = {"method": "scan", "choices": scanner.choices, "choice": scanner.choice}
            self.show(reading, intent.command, facts, now=changed)


def main() -> int:
    return run_nodes(ScanNode)
