"""The built-in simulator as a base: takes `sim/cmd_vel`, gives `odom`, `scan` and the sonars."""

import sys
import time
from array import array
from dataclasses import dataclass

from geometry_msgs.msg import PoseArray, Twist
from nav_msgs.msg import Odometry
from sensor_msgs.msg import LaserScan, Range

from emg_common.arrays import FloatArray
from emg_common.errors import UserError
from emg_common.ros.codec import stamp
from emg_common.ros.node import Parameters, SuiteNode
from emg_common.ros.parameters import declare_settings
from emg_common.ros.process import Ending, Process, run_nodes
from emg_common.settings import Checked, setting
from emg_interfaces.msg import SimStatus
from wheelchair_base.course import DEFAULT_COURSE, Pose, find_course
from wheelchair_base.frames import Frames, publish_sensor_frames
from wheelchair_base.odometry import odometry_message
from wheelchair_base.sim import simulator, truth
from wheelchair_base.sim.cheap_sensors import LASERS, LIMITS_M, CheapLaser, DriftingOdometry
from wheelchair_base.sim.simulator import Simulator
from wheelchair_base.velocity_input import subscribe_to_velocity
from wheelchair_hmi.ros.velocity_output import SIMULATED_TOPIC

_STEP_S = 0.04
_NEAREST_M = 0.02
_LONGEST_BRAKING_S = 1.5


@dataclass(frozen=True)
class Settings(Checked):
    course: str = setting(DEFAULT_COURSE, "The course. Setting it puts the chair at its start")
    stamped: bool = setting(True, "Take TwistStamped, or else Twist; read once, at the start")
    laser: str = setting("ideal", "ideal, or cheap with odometry that drifts; read at the start")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.laser not in LASERS:
            raise UserError(f"laser must be {' or '.join(LASERS)}, not {self.laser!r}")


class SimulatorNode(SuiteNode):
    def __init__(self, process: Process, parameters: Parameters = None) -> None:
        super().__init__("simulator", process, parameters)
        settings = declare_settings(self, Settings, self._on_settings)
        self._laser = CheapLaser() if settings.laser == "cheap" else None
        self._start(settings.course)
        self._stepped_s = time.monotonic()
        self._ending = False
        self._odometry = self.create_publisher(Odometry, "odom", 10)
        self._frames = Frames(self)
        publish_sensor_frames(self, LASERS[settings.laser])
        self._truth = self.create_publisher(PoseArray, truth.TOPIC, 1)
        self._scan = self.create_publisher(LaserScan, "scan", 10)
        self._score = self.create_publisher(SimStatus, "sim/status", 10)
        self._sonars = {
            name: self.create_publisher(Range, f"sonar/{name}", 10) for name in simulator.SONARS
        }
        subscribe_to_velocity(self, SIMULATED_TOPIC, settings.stamped, self._on_velocity)
        self.repeat(_STEP_S, self._on_step)

    def on_ending(self, ending: Ending) -> None:
        """Come to rest first, as a real chair would, so that the last odometry is a standstill."""
        super().on_ending(ending)
        self._ending = True
        deadline_s = time.monotonic() + _LONGEST_BRAKING_S
        while (self._chair.linear_mps or self._chair.angular_radps) and (
            time.monotonic() < deadline_s
        ):
            time.sleep(_STEP_S)

    def _on_settings(self, settings: Settings) -> None:
        self._start(settings.course)
        self.report_fault("course_changed", "the chair was put at the start of a course")

    def _start(self, course: str) -> None:
        self._chair = Simulator(find_course(course))
        self._wheels = DriftingOdometry(self._chair.pose) if self._laser else None

    def _on_velocity(self, twist: Twist) -> None:
        self._advance()
        if not self._ending and not self._chair.command(twist.linear.x, twist.angular.z):
            self.report_fault("not_a_number", "the base was sent a velocity that is not a number")

    def _advance(self) -> None:
        now_s = time.monotonic()
        self._chair.step(now_s - self._stepped_s)
        self._stepped_s = now_s

    def _on_step(self) -> None:
        self._advance()
        chair, now_ns = self._chair, self.now_ns()
        exact = chair.pose, chair.linear_mps, chair.angular_radps
        odometry = odometry_message(*(self._wheels.read(chair) if self._wheels else exact), now_ns)
        self._odometry.publish(odometry)
        self._frames.publish(odometry)
        if self._wheels or chair.course.walks:
            people = [Pose(each.at.real, each.at.imag, 0.0) for each in chair.walkers]
            self._truth.publish(truth.truth_message([chair.pose, *people], odometry))
        if not self._laser:
            self._publish_scan(chair.scan(), _STEP_S, _NEAREST_M, now_ns)
        elif sweep := self._laser.poll(chair, self._stepped_s):
            began_ns = now_ns - round(1e9 * (self._stepped_s - sweep.began_s))
            self._publish_scan(sweep.ranges_m, sweep.turn_s, LIMITS_M[0], began_ns)
        if any(publisher.get_subscription_count() for publisher in self._sonars.values()):
            self._publish_sonars(now_ns)
        score = SimStatus(
            header=odometry.header,
            course=chair.course.name,
            distance_m=float(chair.distance_m),
            collisions=int(chair.collisions),
            at_goal=bool(chair.course.at_goal(chair.pose)),
        )
        self._score.publish(score)

    def _publish_scan(
        self, ranges_m: FloatArray, turn_s: float, nearest_m: float, began_ns: int
    ) -> None:
        angles_rad = simulator.SCAN_ANGLES_RAD
        scan = LaserScan(
            angle_min=float(angles_rad[0]),
            angle_max=float(angles_rad[-1]),
            angle_increment=float(angles_rad[1] - angles_rad[0]),
            scan_time=turn_s,
            range_min=nearest_m,
            range_max=simulator.SCAN_RANGE_M,
            ranges=array("f", ranges_m.astype("f").tobytes()),
        )
        scan.header.stamp, scan.header.frame_id = stamp(began_ns), "laser"
        self._scan.publish(scan)

    def _publish_sonars(self, now_ns: int) -> None:
        for name, range_m in self._chair.sonar_ranges().items():
            echo = Range(
                radiation_type=Range.ULTRASOUND,
                field_of_view=simulator.SONAR_FIELD_RAD,
                min_range=_NEAREST_M,
                max_range=simulator.SONAR_RANGE_M,
                range=range_m,
            )
            echo.header.stamp, echo.header.frame_id = stamp(now_ns), f"sonar_{name}"
            self._sonars[name].publish(echo)


def main() -> int:
    return run_nodes(SimulatorNode)


if __name__ == "__main__":
    sys.exit(main())
