"""Single-switch driving in simulated time: the synthetic rider, and everyday recordings."""

from collections import Counter
from collections.abc import Callable

from emg_access.calibration import calibrate
from emg_access.listener import Listener, listen_to_file
from emg_access.profile import AccessProfile
from emg_access.scanning.pilot import ScanPilot
from emg_access.scanning.scanner import Scanner
from emg_access.switch.training import SWITCH
from emg_driver.recordings import ReadOptions
from emg_driver.recordings.clips import Clip
from emg_driver.synthetic import Person, make_clip
from emgchair.closed_loop import Ride, SimulatedChair, ride
from wheelchair_base.course import DEFAULT_COURSE, find_course
from wheelchair_hmi.intent import Command, Intent
from wheelchair_hmi.state import State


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
        mode = state.armed, state.computer, bool(state.menu)
        return [self.scanner.push(each, *mode) for each in readings]


def switch_profile(seed: int, method: str = "switch") -> AccessProfile:
    """Calibrate on another sitting of the person, with the clench as their one gesture."""
    labels = ("rest", "jaw", "blink", "look_around", "talk")
    clips = [Clip(each, each, make_clip(each, seed, n)[0]) for each in labels for n in range(3)]
    return calibrate(method, clips)[0]


def scan_ride(seed: int, course_name: str = DEFAULT_COURSE) -> Ride:
    course = find_course(course_name)
    chair = SimulatedChair(course)
    face = ScannedFace(Person(seed, take=1), switch_profile(seed), lambda: chair.state)
    pilot = ScanPilot(course, lambda: face.scanner.choice, seed)
    return ride(chair, pilot, face, limit_s=600)


def unasked(profile: AccessProfile, paths) -> Counter:
    """Count what recordings with no command in them do to a disarmed chair, and to an armed one."""
    found = Counter()
    for path in paths:
        parked, armed = Scanner(), Scanner()
        for reading in listen_to_file(profile, path, ReadOptions()):
            found["presses"] += bool(reading.command)
            command = parked.push(reading, False, False).command
            found["armings"] += command == Command.ARM
            found["calls"] += command == Command.CALL
            found["moving_s"] += bool(armed.push(reading, True, False).held) * SWITCH.hop_s
        found["hours"] += reading.t_s / 3600
    return found
