"""Lets the rider hear the chair's state, since they watch the way and not a screen."""

from std_msgs.msg import String

from emg_common.ros.codec import Origin
from emg_common.ros.node import SuiteNode
from emg_common.ros.process import Process, run_nodes
from emg_common.tones import play
from emg_interfaces import msg
from wheelchair_hmi.state import ROUTINE_REASONS, Reason, State

# What starts something rises, and what ends something falls.
_TUNES = {
    "armed": ((523, 0.1), (659, 0.1), (784, 0.18)),
    "disarmed": ((784, 0.1), (659, 0.1), (523, 0.1), (392, 0.25)),
    "fault": ((880, 0.12), (440, 0.12)) * 3,
    "runaway": ((1760, 0.15), (1175, 0.15)) * 8,
    "blocked": ((294, 0.08), (0, 0.05)) * 3,
    "computer": ((1047, 0.06), (0, 0.04), (1047, 0.06), (1568, 0.12)),
    "chair": ((1568, 0.06), (0, 0.04), (1568, 0.06), (1047, 0.12)),
    "reverse": ((988, 0.2), (0, 0.12), (988, 0.2)),
    "forward": ((988, 0.08), (0, 0.05), (1319, 0.2)),
    "help": ((659, 0.04), (784, 0.04), (659, 0.04), (784, 0.04)),
    "paused": ((587, 0.12), (0, 0.06), (587, 0.12), (440, 0.2)),
    "ready": ((440, 0.08), (587, 0.14)),
    "lapsed": ((494, 0.07), (415, 0.14)),
    "step 1": ((523, 0.07),),
    "step 2": ((659, 0.07),),
    "step 3": ((784, 0.07),),
    "computer step": ((1568, 0.04), (0, 0.03), (1568, 0.04)),
    "start again": ((247, 0.15),),
    "ST": ((330, 0.3),),
    "SU": ((784, 0.05), (1047, 0.07)),
    "SD": ((784, 0.05), (587, 0.07)),
    "TL": ((698, 0.08),),
    "TR": ((1175, 0.08),),
}
#: The choices of single-switch driving as they are offered, and the jaw monitor's alarm.
_CUES = {
    "forward": ((880, 0.12),),
    "left": ((659, 0.06), (494, 0.06)),
    "right": ((988, 0.06), (1319, 0.06)),
    "reverse": ((262, 0.06), (0, 0.04), (262, 0.06)),
    "arm": ((523, 0.04), (0, 0.03)) * 3,
    "computer": ((1760, 0.04), (0, 0.03)) * 2,
    "alarm": ((1319, 0.15), (0, 0.08)) * 4,
}
_STOPS = ("runaway", "disarmed", "fault", "paused", "blocked", "ST")


def sound_for(before: State, after: State) -> str:
    """Return the name of the tune for the most important change, or ""."""
    if before.armed and after.reason == Reason.BASE_DISOBEYS:
        return "runaway"  # a zero may not stop this base
    if before.armed and not after.armed:
        return "disarmed" if after.reason in ROUTINE_REASONS else "fault"
    if after.computer != before.computer:
        return "computer" if after.computer else "chair"
    if not after.armed:
        return _step_sound(before, after)
    if not before.armed:
        return "armed"
    if after.paused != before.paused:
        return "paused" if after.paused else "ready"
    if after.blocked and not before.blocked:
        return "blocked"
    if after.reverse and not before.reverse:
        return "reverse"
    if after.command_count != before.command_count and after.last_command in _TUNES:
        return after.last_command
    if before.reverse and not after.reverse:
        return "forward"
    if after.steering_help and not before.steering_help:
        return "help"
    return "lapsed" if after.lapsed and not before.lapsed else ""


def _step_sound(before: State, after: State) -> str:
    """Each step is higher than the last, so that a rider hears which one to repeat."""
    if (after.sequence, after.sequence_done) == (before.sequence, before.sequence_done):
        return ""
    if not after.sequence:
        return "start again"
    if after.sequence == "computer":
        return "computer step"
    return f"step {1 + 2 * after.sequence_done // max(len(after.sequence_steps), 1)}"


class SoundsNode(SuiteNode):
    vital = False

    def __init__(self, process: Process) -> None:
        super().__init__("sounds", process)
        self._state = State()
        self.listen(msg.Status, "hmi/status", State, self._on_state)
        self.create_subscription(String, "access/cue", self._on_cue, 1)

    def _on_cue(self, cue: String) -> None:
        if cue.data in _CUES:
            play(_CUES[cue.data], urgent=cue.data == "alarm")

    def _on_state(self, state: State, _origin: Origin) -> None:
        name, self._state = sound_for(self._state, state), state
        if name:
            play(_TUNES[name], urgent=name in _STOPS)


def main() -> int:
    return run_nodes(SoundsNode)
