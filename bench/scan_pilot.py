"""The synthetic person's mind, when a clench is all that they have."""

import math
import random
from collections import Counter, deque
from collections.abc import Callable, Iterator
from typing import NamedTuple

from emg_access.calibration import calibrate
from emg_access.clips import Clip
from emg_access.contact_training import SWITCH
from emg_access.listener import Listener, listen_to_file
from emg_access.profile import AccessProfile
from emg_access.scan import TOO_SOON_S, Scanner
from emg_driver.recordings import ReadOptions
from emg_driver.synthetic import Person, make_clip
from emgchair.closed_loop import Ride, SimulatedChair, ride
from wheelchair_base.course import DEFAULT_COURSE, Course, Pose, find_course
from wheelchair_base.wayfinding import Aim, plan_aims, turn_needed_rad
from wheelchair_hmi.intent import Command, Intent
from wheelchair_hmi.state import State

_Habit = Iterator[str]

#: From relaxing the jaw until the chair has all but stopped, as time at its present speed.
_COAST_S = 0.45
_LONG_TURN_RAD = 0.3


class _Sight(NamedTuple):
    t_s: float
    pose: Pose
    state: State
    choice: str


class ScanPilot:
    """Stops, turns and goes. It sees the chair and hears the choices one reaction time late."""

    def __init__(self, course: Course, choice: Callable[[], str], seed: int = 0) -> None:
        self._aims, self._choice = plan_aims(course), choice
        self._rng = random.Random(seed)
        self._reaction_s = self._rng.uniform(0.2, 0.3)
        #: How much longer than a clench the chair turns, as the rider has found.
        self._lag_s = 0.2
        self.finished = False
        self.state = State()
        self._sights: deque[_Sight] = deque()
        self._now_s, self._label = 0.0, "rest"
        self._habit = self._ride()

    def step(self, now_s: float, pose: Pose, state: State) -> str | None:
        """Return a label for `Person.act` when the face changes."""
        self._now_s, self.state = now_s, state
        self._sights.append(_Sight(now_s, pose, state, self._choice()))
        while len(self._sights) > 1 and self._sights[1].t_s <= now_s - self._reaction_s:
            self._sights.popleft()
        previous, self._label = self._label, next(self._habit, "rest")
        return None if self._label == previous else self._label

    @property
    def _seen(self) -> _Sight:
        return self._sights[0]

    def _ride(self) -> _Habit:
        for aim in self._aims:
            while self._to_go_m(aim) > 0.12:
                yield from self._choose(aim)
        self.finished = True

    def _to_go_m(self, aim: Aim) -> float:
        return aim.ahead_m(self._seen.pose) + 0.6 * aim.doorway

    def _error_rad(self, aim: Aim) -> float:
        pose = self._seen.pose
        if aim.doorway and aim.ahead_m(pose) < 0.8:  # in the door, only hold straight
            return math.remainder(aim.heading_rad - pose.yaw_rad, math.tau)
        return turn_needed_rad(pose, aim.point, 0.0)

    def _tolerance_rad(self, aim: Aim) -> float:
        ahead_m = aim.ahead_m(self._seen.pose)
        if aim.doorway:
            return 0.15 if ahead_m < 0.8 else 0.05
        return max(0.05, 0.1 / max(ahead_m, 0.1))

    def _choose(self, aim: Aim) -> _Habit:
        error_rad = self._error_rad(aim)
        if not self._seen.state.armed:
            yield from self._wait_for("arm")
            yield from self._hold("jaw", 1.6)
        elif abs(error_rad) > self._tolerance_rad(aim):
            yield from self._wait_for("left" if error_rad > 0 else "right")
            yield from self._turn(aim, error_rad)
        else:
            yield from self._wait_for("forward")
            yield from self._go(aim)
            if self._seen.state.blocked:
                yield from self._hold("rest", 0.8)
                yield from self._wait_for("reverse")
                yield from self._hold("jaw", 5.0)
        yield from self._hold("rest", 0.6 + self._reaction_s)

    def _wait_for(self, choice: str) -> _Habit:
        while self._seen.choice != choice:
            if not self._seen.choice:
                if not self._seen.state.armed:
                    yield from self._hold("rest", 2.2)
                yield from self._hold("jaw", 0.4)
                yield from self._hold("rest", 0.4 + self._reaction_s)
            yield "rest"
        yield from self._hold("rest", TOO_SOON_S - 0.15)

    def _turn(self, aim: Aim, error_rad: float) -> _Habit:
        if abs(error_rad) < _LONG_TURN_RAD:  # over before its effect can be seen
            wanted_s, yaw_rad = 1.2 * math.sqrt(abs(error_rad)), self._seen.pose.yaw_rad
            yield from self._hold("jaw", max(wanted_s - self._lag_s, 0.06))
            yield from self._hold("rest", 0.9)
            turned_rad = abs(math.remainder(self._seen.pose.yaw_rad - yaw_rad, math.tau))
            self._lag_s += (1.2 * math.sqrt(turned_rad) - wanted_s) / 2
            self._lag_s = min(max(self._lag_s, 0.0), 0.4)
            return
        side = math.copysign(1, error_rad)
        yield from self._keep_on(
            lambda: side * self._error_rad(aim), lambda: side * self._seen.state.angular_radps
        )

    def _go(self, aim: Aim) -> _Habit:
        # It looks again from just before a doorway.
        short_m = 1.9 if aim.doorway and self._to_go_m(aim) > 2.6 else 0.0
        yield from self._keep_on(
            lambda: self._to_go_m(aim) - short_m, lambda: self._seen.state.linear_mps
        )

    def _keep_on(self, left: Callable[[], float], speed: Callable[[], float]) -> _Habit:
        """Clench until the chair will coast the rest of the way, or it does not answer."""
        give_up_s = self._now_s + 1.2
        while self._now_s < give_up_s and left() > speed() * (self._reaction_s + _COAST_S):
            give_up_s = self._now_s + 0.3 if speed() > 0.02 else give_up_s
            yield "jaw"

    def _hold(self, label: str, seconds: float) -> _Habit:
        end_s = self._now_s + seconds * self._rng.uniform(0.92, 1.08)
        while self._now_s < end_s:
            yield label


class ScannedFace:
    """The synthetic person's samples, through the switch and the scanner."""

    def __init__(self, person: Person, profile: AccessProfile, state: Callable[[], State]) -> None:
        self._person, self._state, self._index = person, state, 0
        self._listener = Listener(profile, person.rate_hz, person.channels)
        self.scanner = Scanner()

    def act(self, label: str) -> None:
        self._person.act(label)

    def intents(self, until_s: float) -> list[Intent]:
        block = self._person.read(round(until_s * self._person.rate_hz) - self._index)
        self._index, state = block.end_index, self._state()
        readings = self._listener.push(block)
        return [self.scanner.push(each, state.armed, state.computer) for each in readings]


def switch_profile(seed: int, method: str = "switch") -> AccessProfile:
    """Calibrate on another sitting of the person, with the clench as their one gesture."""
    labels = ("rest", "jaw", "blink", "look_around", "talk")
    clips = [Clip(each, each, make_clip(each, seed, n)[0]) for each in labels for n in range(3)]
    return calibrate(method, clips)[0]


def scan_ride(seed: int, course_name: str = DEFAULT_COURSE) -> Ride:
    course = find_course(course_name)
    face = ScannedFace(Person(seed, take=1), switch_profile(seed), lambda: pilot.state)
    pilot = ScanPilot(course, lambda: face.scanner.choice, seed)
    return ride(SimulatedChair(course), pilot, face, limit_s=600)


def unasked(profile: AccessProfile, paths) -> Counter:
    """Count what recordings with no command in them do to a disarmed chair, and to an armed one."""
    found = Counter()
    for path in paths:
        parked, armed = Scanner(), Scanner()
        for reading in listen_to_file(profile, path, ReadOptions()):
            found["presses"] += bool(reading.command)
            found["armings"] += parked.push(reading, False, False).command == Command.ARM
            found["moving_s"] += bool(armed.push(reading, True, False).held) * SWITCH.hop_s
        found["hours"] += reading.t_s / 3600
    return found
