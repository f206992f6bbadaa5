"""Gives Gazebo the built-in simulator's face: `odom`, the score, a walker and a course to set."""

import math
import sys
from dataclasses import dataclass
from pathlib import Path
from queue import Empty as NoneWaiting
from queue import SimpleQueue
from threading import Event

from geometry_msgs.msg import PoseArray
from nav_msgs.msg import Odometry
from sensor_msgs.msg import LaserScan
from std_msgs.msg import Empty, Float64

from emg_common.ros.node import LATEST, SuiteNode
from emg_common.ros.parameters import declare_settings
from emg_common.ros.process import Process, run_nodes
from emg_common.settings import Checked, setting
from emg_interfaces.msg import SimStatus
from wheelchair_base.course import DEFAULT_COURSE, Course, Pose, find_course
from wheelchair_base.gazebo.score import Score
from wheelchair_base.gazebo.sonar_node import SonarNode
from wheelchair_base.gazebo.stage import Stage
from wheelchair_base.odometry import pose_of
from wheelchair_base.sim import truth
from wheelchair_base.sim.floor_plan import Footprint
from wheelchair_base.sim.walker import Walker

_LONGEST_STRIDE_S = 0.1


@dataclass(frozen=True)
class Settings(Checked):
    course: str = setting(DEFAULT_COURSE, "The course. Setting it puts the chair at its start")
    folder: str = setting(".", "Where to write models for Gazebo; read once, at the start")
    sensors: bool = setting(False, "Gazebo renders a laser; read once, at the start")


class _SimulatorNode(SuiteNode):
    def __init__(self, process: Process) -> None:
        super().__init__("simulator", process)
        settings = declare_settings(self, Settings, self._on_settings)
        course = find_course(settings.course)
        self._stage = Stage(course, Path(settings.folder))
        self._wishes: SimpleQueue[Course] = SimpleQueue()
        self._asked = self._done = 0
        self._t_s = math.inf
        self._begin(course)
        self._odometry = self.create_publisher(Odometry, "odom", 10)
        self._status = self.create_publisher(SimStatus, "sim/status", 10)
        self._truth = self.create_publisher(PoseArray, truth.TOPIC, 1)
        self._stride = self.create_publisher(Float64, "gazebo/walker", 1)
        self.create_subscription(Odometry, "gazebo/odom", self._on_odometry, LATEST)
        self.create_subscription(Empty, "gazebo/contact", lambda _: self._score.touch(), LATEST)
        self._drawn = Event()
        if settings.sensors:
            self.create_subscription(LaserScan, "scan", self._on_scan, LATEST, raw=True)
        else:
            self._drawn.set()

    def start(self) -> None:
        self.process.start_thread(self._change_courses, "stage")

    def _on_settings(self, settings: Settings) -> None:
        self._wishes.put(find_course(settings.course))
        self._asked += 1
        self.report_fault("course_changed", "the chair was put at the start of a course")

    def _on_scan(self, _scan: bytes) -> None:
        self._drawn.set()

    def _begin(self, course: Course) -> None:
        self._score = Score(course)
        self._walker = Walker(course.walks[0]) if course.walks else None

    def _change_courses(self) -> None:
        while self.process.running:
            # Walls that are removed before Gazebo has first drawn them can haunt the laser.
            if not self._drawn.wait(0.2):
                continue
            try:
                course = self._wishes.get(timeout=0.2)
            except NoneWaiting:
                continue
            self._stage.set(course)
            self._begin(course)
            self._done += 1

    def _on_odometry(self, odometry: Odometry) -> None:
        """Keep silent while the world changes, so that the chair cannot be armed."""
        if self._done != self._asked:
            return
        score, stamp = self._score, odometry.header.stamp
        t_s = stamp.sec + stamp.nanosec / 1e9
        dt_s, self._t_s = min(max(t_s - self._t_s, 0.0), _LONGEST_STRIDE_S), t_s
        if not score.follow(pose_of(odometry), t_s):
            return
        self._odometry.publish(odometry)
        if self._walker:
            self._walk(self._walker, dt_s, odometry)
        status = SimStatus(
            header=odometry.header,
            course=score.course.name,
            distance_m=score.distance_m,
            collisions=score.collisions,
            at_goal=score.course.at_goal(score.pose),
        )
        self._status.publish(status)

    def _walk(self, walker: Walker, dt_s: float, odometry: Odometry) -> None:
        chair = self._score.pose
        walker.step(dt_s, chair, Footprint(), odometry.twist.twist.linear.x)
        self._stride.publish(
            Float64(data=abs(walker.at - complex(*self._score.course.walks[0][0])))
        )
        person = Pose(walker.at.real, walker.at.imag, 0.0)
        self._truth.publish(truth.truth_message([chair, person], odometry))


if __name__ == "__main__":
    sys.exit(run_nodes(_SimulatorNode, SonarNode))
