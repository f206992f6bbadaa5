"""What real signals do to the real decoder and supervisor, in simulated time."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from emg_driver.blocks import Block
from emgchair.closed_loop import SimulatedChair
from testbed.riders.beginner import Beginner
from testbed.spliced import CHANNELS, PACKET, RATE_HZ, SplicedSignal
from wheelchair_base.course import find_course
from wheelchair_hmi.gestures.decoder import Decoder
from wheelchair_hmi.settings import Settings
from wheelchair_hmi.state import ROUTINE_REASONS, Reason, State
from wheelchair_hmi.supervision.supervisor import TICK_S, Supervisor

_STOP_HEARD_S = 0.82


def latched(intent):
    """Offer the stop that the Muse rider never recorded, since without one nothing latches."""
    return replace(intent, available=(*intent.available, "ST"))


class SplicedFace:
    """The rider's gestures on a background, sent in packets. A stop is given, not decoded."""

    def __init__(self, profile, signal: SplicedSignal, latching=False, loss=0.0, seed=0) -> None:
        self._signal, self._decoder = signal, Decoder(profile, RATE_HZ, CHANNELS)
        self._latching, self._loss, self._rng = latching, loss, np.random.default_rng(seed)
        self._index, self._stop_s = 0, math.inf

    def act(self, label: str) -> None:
        if label == "brow_double":
            self._stop_s, label = self._index / RATE_HZ + _STOP_HEARD_S, "rest"
        self._signal.act(label)

    def intents(self, until_s: float):
        found = []
        while self._index + PACKET <= until_s * RATE_HZ:
            packet = self._signal.read(PACKET)
            self._index = packet.end_index
            if self._rng.random() >= self._loss:
                found += self._decoder.push(packet)
        if found and found[-1].t_s >= self._stop_s:
            found[-1], self._stop_s = replace(found[-1], command="ST", neutral=False), math.inf
        return list(map(latched, found)) if self._latching else found


@dataclass
class Tally:
    """Follows the supervisor's states, one for each tick."""

    seconds: float = 0.0
    armed_s: float = 0.0
    armings: int = 0
    #: Why it disarmed, where that was not routine.
    disarms: list[str] = field(default_factory=list)
    pauses: int = 0
    calls: int = 0
    #: Times that reverse was selected, or that gestures disarmed the chair.
    sequences: int = 0
    #: The metres and degrees of each motion, from rest to rest.
    motions: list[list[float]] = field(default_factory=list)
    _last: State = field(default_factory=State)

    def add(self, state: State) -> None:
        last, self._last = self._last, state
        self.seconds += TICK_S
        self.armed_s += TICK_S * state.armed
        self.armings += state.armed and not last.armed
        self.pauses += state.paused and not last.paused
        self.calls += bool(state.calling and not last.calling)
        self.sequences += state.reverse and not last.reverse
        self.sequences += last.armed and state.reason == Reason.RIDER
        if last.armed and not state.armed and state.reason not in ROUTINE_REASONS:
            self.disarms.append(state.detail)
        if state.linear_mps or state.angular_radps:
            if not (last.linear_mps or last.angular_radps):
                self.motions.append([0.0, 0.0])
            self.motions[-1][0] += abs(state.linear_mps) * TICK_S
            self.motions[-1][1] += math.degrees(abs(state.angular_radps)) * TICK_S


def sit(intents, kept_armed: bool, tally: Tally | None = None) -> Tally:
    """Play intents to a chair in the open. An attendant may arm it whenever that is allowed."""
    supervisor, tally = Supervisor(Settings()), tally or Tally()
    tally._last = State()
    for intent in intents:
        supervisor.on_intent(intent, intent.t_s)
        tally.add(state := supervisor.tick(intent.t_s))
        if kept_armed and not state.armed:
            supervisor.arm(intent.t_s)
    return tally


def decode(profile, blocks: list[Block]):
    decoder = Decoder(profile, blocks[0].rate_hz, blocks[0].channels)
    return [intent for block in blocks for intent in decoder.push(block)]


def arming_tries(face: SplicedFace, seed: int, most=3) -> int | None:
    """Return the try at which the beginner armed the chair, if they did."""
    course, supervisor = find_course(), Supervisor(Settings())
    rider, now_s = Beginner(course, seed, most), 0.0
    while not rider.finished and rider.armed_s == math.inf:
        now_s += TICK_S
        for intent in face.intents(now_s):
            supervisor.on_intent(intent, now_s)
        if label := rider.step(now_s, course.start, supervisor.tick(now_s)):
            face.act(label)
    return rider.tries[0] if rider.armed_s < math.inf and rider.tries[0] <= most else None


@dataclass
class RealRide:
    finished: bool
    #: From the first arming to the end.
    riding_s: float
    distance_m: float
    collisions: int
    gestures: int
    clenching_s: float
    tally: Tally


def real_ride(course, face: SplicedFace, seed: int, settings=None, limit_s=240.0) -> RealRide:
    chair, rider, tally = (
        SimulatedChair(course, settings, None, seed),
        Beginner(course, seed),
        Tally(),
    )
    label, gestures, clenching_s, began_s = "rest", 0, 0.0, math.inf
    while not rider.finished and chair.now_s < limit_s:
        tally.add(state := chair.tick(face.intents(chair.now_s + TICK_S)))
        began_s = min(began_s, rider.armed_s)
        if changed := rider.step(chair.now_s, chair.simulator.pose, state):
            face.act(label := changed)
            gestures += label != "rest" and began_s < math.inf
        clenching_s += TICK_S * (label == "jaw")
    simulator = chair.simulator
    return RealRide(
        rider.finished and course.at_goal(simulator.pose),
        max(chair.now_s - began_s, 0.0),
        simulator.distance_m,
        simulator.collisions,
        gestures,
        clenching_s,
        tally,
    )
