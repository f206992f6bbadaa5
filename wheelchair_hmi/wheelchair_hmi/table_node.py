"""Reads triggers and patterns through the logic table."""

from emg_classifier.classifier import Patterns
from emg_classifier.profile import Profile
from emg_common.ros.codec import Origin
from emg_common.ros.events import CommandEvent, ProfileText
from emg_common.ros.node import Parameters, SuiteNode
from emg_common.ros.process import Process, run_nodes
from emg_interfaces import msg
from wheelchair_hmi.gestures.interpreter import Interpreter


class TableNode(SuiteNode):
    def __init__(self, process: Process, parameters: Parameters = None) -> None:
        super().__init__("table", process, parameters)
        self._stage: tuple[str, Interpreter] | None = None
        self._intents = self.link(msg.Intent, "hmi/intent")
        self._commands = self.link(msg.Command, "hmi/command")
        self.listen(msg.Profile, "emg/profile", ProfileText, self._on_profile, latched=True)
        self.listen(msg.Patterns, "emg/pattern", Patterns, self._on_patterns)

    def _on_profile(self, profile: ProfileText, origin: Origin) -> None:
        self._stage = origin.profile_id, Interpreter(Profile.from_json(profile.json))

    def _on_patterns(self, patterns: Patterns, origin: Origin) -> None:
        stage = self._stage
        if stage is None or stage[0] != origin.profile_id:
            return
        for intent in stage[1].push(patterns):
            self._intents.send(intent, origin)
            if intent.command:
                self._commands.send(CommandEvent(intent.t_s, intent.command), origin)


def main() -> int:
    return run_nodes(TableNode)
