"""The whole chair in simulated time, with no ROS: face, decoder, supervisor, base and back."""

from dataclasses import dataclass, field, replace
from typing import Protocol

from emg_classifier.profile import Profile
from emg_common.arrays import FloatArray
from emg_driver.synthetic import Person
from wheelchair_base.course import Course, Pose
from wheelchair_base.rider.reactions import Rider
from wheelchair_base.sim.cheap_sensors import LIMITS_M, MOUNT, CheapLaser, DriftingOdometry
from wheelchair_base.sim.simulator import SCAN_ANGLES_RAD, SONAR_FIELD_RAD, SONAR_RANGE_M, Simulator
from wheelchair_hmi.gestures.decoder import Decoder
from wheelchair_hmi.intent import Intent
from wheelchair_hmi.settings import Settings
from wheelchair_hmi.state import State
from wheelchair_hmi.supervision.supervisor import TICK_S, Supervisor
from wheelchair_hmi.surroundings.laser import Scan
from wheelchair_hmi.surroundings.laser_sensor import LaserSensor
from wheelchair_hmi.surroundings.sonars import Echo, Sonars
from wheelchair_hmi.surroundings.track import Odometry

SIMULATED = Settings(
    simulated_base=True, use_scan=True, watch_base=True, scan_pose=(0, 0, 0), level_floor=True
)
_SCAN_PERIOD_S = 0.1


class SimulatedChair:
    """The supervisor on the built-in simulator, guarded by the sensors that `settings` ask for.

    With `cheap_seed` it has a cheap laser and odometry that drifts.
    """

    def __init__(
        self,
        course: Course,
        settings: Settings | None = None,
        start: Pose | None = None,
        cheap_seed: int | None = None,
    ) -> None:
        self._settings = settings or SIMULATED
        self.simulator = Simulator(course, start=start)
        self._laser = self._wheels = None
        if cheap_seed is not None:
            self._settings = replace(self._settings, scan_pose=tuple(MOUNT))
            self._laser = CheapLaser(cheap_seed)
            self._wheels = DriftingOdometry(self.simulator.pose, cheap_seed)
        self.supervisor = Supervisor(self._settings)
        self._scanner, self._sonars = LaserSensor(self._settings), Sonars(self._settings)
        self.state = State()
        self._ticks = self._scans = 0

    @property
    def now_s(self) -> float:
        return self._ticks * TICK_S

    def tick(self, intents: list[Intent]) -> State:
        """Let one tick pass, in which the rider gave `intents`."""
        self.simulator.step(TICK_S)
        self._ticks += 1
        now_s = self.now_s
        self._sense(now_s)
        for intent in intents:
            self.supervisor.on_intent(intent, now_s)
        state = self.state = self.supervisor.tick(now_s)
        self.simulator.command(state.linear_mps, state.angular_radps)
        return state

    def _sense(self, now_s: float) -> None:
        chair, supervisor = self.simulator, self.supervisor
        exact = chair.pose, chair.linear_mps, chair.angular_radps
        pose, *velocity = self._wheels.read(chair) if self._wheels else exact
        supervisor.on_odometry(Odometry(*pose, *velocity), now_s)
        due = now_s >= self._scans * _SCAN_PERIOD_S
        self._scans += due
        if self._settings.use_scan:
            if self._laser and (sweep := self._laser.poll(chair, now_s)):
                self._scan(sweep.ranges_m, now_s - sweep.began_s)
            elif due and not self._laser:
                self._scan(chair.scan(), 0.0)
        if due and self._settings.sonar_topics:
            for name, range_m in chair.sonar_ranges().items():
                echo = Echo(range_m, SONAR_FIELD_RAD, (0, SONAR_RANGE_M))
                sight = self._sonars.see(name, echo, supervisor.lookout.track.trail, now_s)
                supervisor.on_sight(sight, now_s)

    def _scan(self, ranges_m: FloatArray, age_s: float) -> None:
        first_rad, second_rad = SCAN_ANGLES_RAD[:2]
        scan = Scan(ranges_m, first_rad, second_rad - first_rad, LIMITS_M, age_s)
        sight = self._scanner.see(scan, self.supervisor.lookout.track.trail, self.now_s)
        self.supervisor.on_sight(sight, self.now_s)


class Face(Protocol):
    """Whatever lies between the pilot's labels and the supervisor."""

    def act(self, label: str) -> None: ...

    def intents(self, until_s: float) -> list[Intent]: ...


class DecodedFace:
    """The synthetic person's samples, which are all that the decoder gets to see."""

    def __init__(self, person: Person, profile: Profile) -> None:
        self._person = person
        self._decoder = Decoder(profile, person.rate_hz, person.channels)
        self._index = 0

    def act(self, label: str) -> None:
        self._person.act(label)

    def intents(self, until_s: float) -> list[Intent]:
        block = self._person.read(round(until_s * self._person.rate_hz) - self._index)
        self._index = block.end_index
        return self._decoder.push(block)


@dataclass
class Ride:
    #: Stopped by the rider, inside the goal.
    finished: bool = False
    #: From the first command given to the armed chair until it last moved.
    driving_s: float = 0.0
    #: The same, but from the start, so with settling and arming.
    total_s: float = 0.0
    distance_m: float = 0.0
    collisions: int = 0
    #: (t_s, command) for each command given to the armed chair.
    commands: list[tuple[float, str]] = field(default_factory=list)
    #: (t_s, x_m, y_m, yaw_rad) at each tick.
    track: list[tuple[float, float, float, float]] = field(default_factory=list)


def ride(chair: SimulatedChair, pilot: Rider, face: Face, limit_s: float = 300.0) -> Ride:
    """Run until the pilot has stopped at the goal, or `limit_s` of simulated time is up."""
    result = Ride()
    simulator = chair.simulator
    while not pilot.finished and chair.now_s < limit_s:
        intents = face.intents(chair.now_s + TICK_S)
        state = chair.tick(intents)
        if state.armed:
            result.commands += [(chair.now_s, str(i.command)) for i in intents if i.command]
        if simulator.linear_mps or simulator.angular_radps:
            result.total_s = chair.now_s
        result.track.append((chair.now_s, *simulator.pose))
        if label := pilot.step(chair.now_s, simulator.pose, state):
            face.act(label)
    result.finished = pilot.finished and simulator.course.at_goal(simulator.pose)
    if result.commands:
        result.driving_s = max(result.total_s - result.commands[0][0], 0.0)
    result.distance_m, result.collisions = simulator.distance_m, simulator.collisions
    return result
