"""What a chair really did, from the states in its bag, on the signal's own time line."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, TypedDict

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
#: Its start and its end in seconds, and its name.
Span = tuple[float, float, str]


class Event(TypedDict):
    t_s: float
    kind: str
    detail: str


class Ride(TypedDict):
    commands: list[Span]
    unheeded: list[Span]
    modes: list[Span]
    #: When the speed changed, and to how many metres a second.
    speeds: list[tuple[float, float]]
    events: list[Event]
    end_s: float


def read_ride(bag: BagRecording) -> Ride | None:
    """Return None if the bag holds no state of a chair."""

    def read(topic: str, kind: str, layout: Any) -> Iterator[tuple[float, dict[str, Any]]]:
        topic = bag.topic.removesuffix("emg/raw") + topic
        if bag.types.get(topic) == f"emg_interfaces/msg/{kind}":
            for data in bag.messages(topic):
                stamp_ns, values = _decode(data, layout)
                yield to_s(stamp_ns), values

    with reading(bag.path), library_errors("bag"):
        to_s = _sample_clock(bag)
        rides = (_follow(read(topic, kind, msg.State)) for topic, kind in _STATES)
        if not (ride := next((each for each in rides if each["speeds"]), None)):
            return None
        commands = read("hmi/command", "Command", msg.Command)
        heard = [(t_s, t_s, each["command"]) for t_s, each in commands]
        changes_s = [t_s for t_s, _ in read("emg/profile", "Profile", msg.Profile)][1:]
    ride["unheeded"] = _unheeded(heard, ride["commands"])
    ride["events"] += [Event(t_s=t_s, kind="profile", detail="") for t_s in changes_s]
    ride["events"].sort(key=lambda event: event["t_s"])
    return ride


def _follow(states: Iterator[tuple[float, dict[str, Any]]]) -> Ride:
    ride = Ride(commands=[], unheeded=[], modes=[], speeds=[], events=[], end_s=0.0)
    before, modes, speeds = None, ride["modes"], ride["speeds"]
    for t_s, values in states:
        state = State(**values)
        for kind, detail in _events(before or replace(state, armed=False, paused=False), state):
            ride["events"].append(Event(t_s=t_s, kind=kind, detail=detail))
            if kind == "command":
                ride["commands"].append((t_s, t_s, detail))
        before, ride["end_s"], mode = state, t_s, _mode(state, old="mode" not in values)
        if modes:
            modes[-1] = modes[-1][0], t_s, modes[-1][2]
        if not modes or modes[-1][2] != mode:
            modes.append((t_s, t_s, mode))
        speed_mps = round(state.linear_mps / _SPEED_STEP_MPS) * _SPEED_STEP_MPS
        if not speeds or speeds[-1][1] != speed_mps:
            speeds.append((t_s, speed_mps))
    ride["modes"] = [span for span in modes if span[2]]
    return ride


def _mode(state: State, old: bool) -> str:
    if state.armed:
        return "Paused" if state.paused else "Reverse" if state.reverse else "Armed"
    if state.reason == Reason.CALIBRATING or (old and state.not_ready == "stopped for calibration"):
        return "Calibrating"
    return "Menu" if state.menu else "Computer" if state.computer else "Locked" * state.locked


def _events(before: State, state: State) -> Iterator[tuple[str, str]]:
    """Yield the kind and the detail of each."""
    if state.armed != before.armed:
        yield ("armed", "") if state.armed else ("disarmed", state.detail)
    if state.paused and not before.paused:
        yield "paused", state.pause_detail
    if before.paused and state.armed and not state.paused:
        yield "resumed", ""
    if state.command_count > before.command_count and state.last_command:
        yield "command", state.last_command
    if state.reverse and not before.reverse:
        yield "reverse", ""
    if state.blocked and not before.blocked:
        yield "blocked", state.blocked_side
    if state.lapsed and not before.lapsed:
        yield "lapsed", state.lapsed
    if state.calling and not before.calling:
        yield "call", state.calling


def _unheeded(heard: list[Span], obeyed: list[Span]) -> list[Span]:
    left = list(heard)
    for t_s, _, command in obeyed:
        causes = [e for e in left if e[2] == command and abs(e[0] - t_s) < _SAME_COMMAND_S]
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
