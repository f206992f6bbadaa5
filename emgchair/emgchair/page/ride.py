"""What a chair really did, from the states in its bag, on the signal's own time line."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from emg_driver.recordings.bags.recording import BagRecording, Fields
from emg_driver.recordings.base import library_errors, reading
from emg_interfaces import msg
from wheelchair_hmi.state import Reason, State

#: The fullest first. Bags of 0.2.0 hold all three, and each is the start of today's `State`.
_STATES = (("hmi/dashboard", "Dashboard"), ("hmi/status", "Status"), ("hmi/state", "State"))
_CODES = {"boolean": "?", "double": "d", "uint32": "I"}
_SAME_COMMAND_S = 0.5
_SPEED_STEP_MPS = 0.02


def read_ride(bag: BagRecording) -> dict[str, Any] | None:
    """Return None if the bag holds no state of a chair."""
    prefix = bag.topic.removesuffix("emg/raw")
    with reading(bag.path), library_errors("bag"):

        def read(topic: str, kind: str, layout: Any) -> Iterator[tuple[int, dict[str, Any]]]:
            if bag.types.get(prefix + topic) == f"emg_interfaces/msg/{kind}":
                for data in bag.messages(prefix + topic):
                    yield _decode(data, layout)

        to_s, story = _sample_clock(bag), _Story()
        for topic, kind in _STATES:
            for stamp_ns, values in read(topic, kind, msg.State):
                story.push(to_s(stamp_ns), State(**values))
            if story.speeds:
                break
        else:
            return None
        heard = [
            (to_s(ns), each["command"]) for ns, each in read("hmi/command", "Command", msg.Command)
        ]
        changes = [to_s(stamp_ns) for stamp_ns, _ in read("emg/profile", "Profile", msg.Profile)][
            1:
        ]
    events = story.events + [{"t_s": t_s, "kind": "profile"} for t_s in changes]
    return {
        "commands": [[t_s, t_s, command] for t_s, command in story.obeyed],
        "unheeded": [[t_s, t_s, command] for t_s, command in _unheeded(heard, story.obeyed)],
        "modes": [span for span in story.modes if span[2]],
        "speeds": story.speeds,
        "events": sorted(events, key=lambda event: event["t_s"]),
        "end_s": story.modes[-1][1],
    }


class _Story:
    def __init__(self) -> None:
        self.obeyed: list[tuple[float, str]] = []
        #: Spans of [start_s, end_s, name], and the [t_s, speed_mps] at which the speed changed.
        self.modes: list[list[Any]] = []
        self.speeds: list[list[float]] = []
        self.events: list[dict[str, Any]] = []
        self._state: State | None = None

    def push(self, t_s: float, state: State) -> None:
        before = self._state or replace(state, armed=False, paused=False)
        self._state = state
        if state.command_count > before.command_count and state.last_command:
            self.obeyed.append((t_s, state.last_command))
        self.events += [{"t_s": t_s, **event} for event in _events(before, state)]
        if self.modes:
            self.modes[-1][1] = t_s
        if not self.modes or self.modes[-1][2] != _mode(state):
            self.modes.append([t_s, t_s, _mode(state)])
        speed_mps = round(state.linear_mps / _SPEED_STEP_MPS) * _SPEED_STEP_MPS
        if not self.speeds or self.speeds[-1][1] != speed_mps:
            self.speeds.append([t_s, speed_mps])


def _mode(state: State) -> str:
    if state.armed:
        return "Paused" if state.paused else "Reverse" if state.reverse else "Armed"
    if state.reason == Reason.CALIBRATING or state.not_ready == "stopped for calibration":
        return "Calibrating"
    return "Menu" if state.menu else "Computer" if state.computer else "Locked" * state.locked


def _events(before: State, state: State) -> Iterator[dict[str, str]]:
    if state.armed != before.armed:
        yield {"kind": "armed"} if state.armed else {"kind": "disarmed", "detail": state.detail}
    if state.paused and not before.paused:
        yield {"kind": "paused", "detail": state.pause_detail}
    if before.paused and state.armed and not state.paused:
        yield {"kind": "resumed"}
    if state.command_count > before.command_count and state.last_command:
        yield {"kind": "command", "detail": state.last_command}
    if state.reverse and not before.reverse:
        yield {"kind": "reverse"}
    if state.blocked and not before.blocked:
        yield {"kind": "blocked", "detail": state.blocked_side}
    if state.lapsed and not before.lapsed:
        yield {"kind": "lapsed", "detail": state.lapsed}
    if state.calling and not before.calling:
        yield {"kind": "call", "detail": state.calling}


def _unheeded(
    heard: list[tuple[float, str]], obeyed: list[tuple[float, str]]
) -> list[tuple[float, str]]:
    left = list(heard)
    for t_s, command in obeyed:
        causes = [e for e in left if e[1] == command and abs(e[0] - t_s) < _SAME_COMMAND_S]
        if causes:
            left.remove(min(causes, key=lambda cause: abs(cause[0] - t_s)))
    return left


def _sample_clock(bag: BagRecording) -> Callable[[int], float]:
    """Return what turns a message's stamp into the time in the recording."""
    stamps_ns, ends = zip(*bag.stamped_ends(), strict=True)
    stamps_s = np.maximum.accumulate(np.array(stamps_ns) - stamps_ns[0]) / 1e9
    times_s = np.array(ends) / bag.rate_hz

    def to_s(stamp_ns: int) -> float:
        stamp_s = (stamp_ns - stamps_ns[0]) / 1e9
        beyond_s = stamp_s - min(max(stamp_s, 0.0), stamps_s[-1])  # the chair outlasts its signal
        return max(round(float(np.interp(stamp_s, stamps_s, times_s) + beyond_s), 2), 0.0)

    return to_s


def _decode(data: bytes, message_type: Any) -> tuple[int, dict[str, Any]]:
    fields = Fields(data)

    def take(kind: str) -> Any:
        if kind.startswith("sequence<"):
            return tuple(take(kind[len("sequence<") : -1]) for _ in range(fields.number("I")))
        return fields.text() if kind == "string" else fields.number(_CODES[kind])

    _header, *kinds = message_type.get_fields_and_field_types().items()
    # An older bag's message lacks the fields that have been added at its end.
    return fields.stamp_ns, {name: take(kind) for name, kind in kinds if not fields.exhausted}
