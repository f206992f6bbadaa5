"""Lets the rider hear the chair's state, since they watch the way and not a screen."""

import time

from std_msgs.msg import String

from emg_common.ros.codec import Origin
from emg_common.ros.node import Parameters, SuiteNode
from emg_common.ros.process import Process, run_nodes
from emg_common.tones import Tune, play
from emg_interfaces import msg
from wheelchair_hmi.state import ROUTINE_REASONS, Reason, State

# What starts something rises, and what ends something falls.
TUNES = {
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
    "menu step": ((1319, 0.04), (0, 0.03), (1319, 0.04)),
    "menu closed": ((392, 0.07), (330, 0.07)),
    # The menu's choices.
    "menu help": ((1397, 0.12), (1047, 0.12)),
    "menu cancel_call": ((1047, 0.12), (698, 0.2)),
    "menu drive": ((523, 0.06), (784, 0.12)),
    "menu mouse": ((2093, 0.03), (0, 0.08), (2093, 0.03)),
    "menu keyboard": ((880, 0.03), (0, 0.04)) * 5,
    "menu faster": ((587, 0.05), (740, 0.05), (880, 0.05), (1175, 0.05)),
    "menu slower": ((1175, 0.05), (880, 0.05), (740, 0.05), (587, 0.05)),
    "calling": ((1397, 0.3), (1047, 0.3)) * 2,
    "answered": ((1047, 0.1), (784, 0.1), (1047, 0.2)),
    "locked": ((196, 0.1), (0, 0.05), (196, 0.25)),
    "unlocked": ((196, 0.1), (392, 0.25)),
    "start again": ((247, 0.15),),
    "ST": ((330, 0.3),),
    "SU": ((784, 0.05), (1047, 0.07)),
    "SD": ((784, 0.05), (587, 0.07)),
    "TL": ((698, 0.08),),
    "TR": ((1175, 0.08),),
}
#: The choices of single-switch driving as they are offered, and the jaw monitor's alarm.
CUES = {
    "forward": ((880, 0.12),),
    "left": ((659, 0.06), (494, 0.06)),
    "right": ((988, 0.06), (1319, 0.06)),
    "reverse": ((262, 0.06), (0, 0.04), (262, 0.06)),
    "arm": ((523, 0.04), (0, 0.03)) * 3,
    "computer": ((1760, 0.04), (0, 0.03)) * 2,
    "menu": ((1319, 0.04), (0, 0.03), (1319, 0.04), (0, 0.03), (1319, 0.04)),
    "alarm": ((1319, 0.15), (0, 0.08)) * 4,
}
_STOPS = ("runaway", "disarmed", "fault", "paused", "blocked", "ST")
_CALL_EVERY_S = 5.0


def sound_for(before: State, after: State) -> str:
    """Return the name of the tune for the most important change, or ""."""
    if before.armed and after.reason == Reason.BASE_DISOBEYS:
        return "runaway"  # a zero may not stop this base
    if before.armed and not after.armed:
        return "disarmed" if after.reason in ROUTINE_REASONS else "fault"
    if bool(after.calling) != bool(before.calling):
        return "calling" if after.calling else "answered"
    if after.locked != before.locked:
        return "locked" if after.locked else "unlocked"
    if before.menu or after.menu:
        return _menu_sound(before, after)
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
    if after.command_count != before.command_count and after.last_command in TUNES:
        return after.last_command
    if before.reverse and not after.reverse:
        return "forward"
    if after.steering_help and not before.steering_help:
        return "help"
    return "lapsed" if after.lapsed and not before.lapsed else ""


def _menu_sound(before: State, after: State) -> str:
    if after.menu:
        return f"menu {after.menu_choice}" if after.menu_choice != before.menu_choice else ""
    if after.pace_mps != before.pace_mps:  # as many notes as its place among the paces
        return f"pace {after.paces_mps.index(after.pace_mps) + 1}"
    return "computer" if after.computer else "menu closed"


def _tune(name: str) -> Tune:
    kind, _, count = name.partition(" ")
    return ((740, 0.1), (0, 0.08)) * int(count) if kind == "pace" else TUNES[name]


def _step_sound(before: State, after: State) -> str:
    """Each step is higher than the last, so that a rider hears which one to repeat."""
    if (after.sequence, after.sequence_done) == (before.sequence, before.sequence_done):
        return ""
    if not after.sequence:
        return "start again"
    if after.sequence in ("computer", "menu"):
        return f"{after.sequence} step"
    return f"step {1 + 2 * after.sequence_done // max(len(after.sequence_steps), 1)}"


class SoundsNode(SuiteNode):
    vital = False

    def __init__(self, process: Process, parameters: Parameters = None) -> None:
        super().__init__("sounds", process, parameters)
        self._state = State()
        self._called_s = 0.0
        self.listen(msg.State, "hmi/state", State, self._on_state)
        self.create_subscription(String, "access/cue", self._on_cue, 1)

    def _on_cue(self, cue: String) -> None:
        if cue.data in CUES:
            play(CUES[cue.data], urgent=cue.data == "alarm")

    def _on_state(self, state: State, _origin: Origin) -> None:
        name, self._state = sound_for(self._state, state), state
        now_s = time.monotonic()
        listening = state.menu or state.sequence  # the rider needs to hear their own sounds
        if state.calling and not (name or listening) and now_s - self._called_s > _CALL_EVERY_S:
            name = "calling"
        if name == "calling":
            self._called_s = now_s
        if name:
            play(_tune(name), urgent=name in _STOPS)


def main() -> int:
    return run_nodes(SoundsNode)
