"""Lets the synthetic person steer: watches the chair, and works `synthetic/face`.

It never drives a real base, however it was started.
"""

import threading
import time
from dataclasses import dataclass

from std_msgs.msg import String

from emg_common.ros.codec import Origin
from emg_common.ros.node import Parameters, SuiteNode
from emg_common.ros.parameters import declare_settings
from emg_common.ros.process import Process, run_nodes
from emg_common.settings import Checked, setting
from emg_interfaces import msg
from wheelchair_base.course import DEFAULT_COURSE, Course, Pose, find_course
from wheelchair_base.rider.pilot import Pilot
from wheelchair_base.rider.reactions import Rider
from wheelchair_base.rider.wayfinding import straight_on
from wheelchair_base.sim.truth import watch_pose
from wheelchair_hmi.state import Reason, State

_MAY_ARM_AFTER = (Reason.START, Reason.IDLE, Reason.RIDER)


@dataclass(frozen=True)
class Settings(Checked):
    course: str = setting(DEFAULT_COURSE, "The course to ride. Setting anything starts it afresh")
    laps: bool = setting(False, "Ride there and back for ever")
    enabled: bool = setting(True, "False leaves the face to others, such as the keyboard")


class PilotNode(SuiteNode):
    vital = False

    def __init__(self, process: Process, parameters: Parameters = None) -> None:
        super().__init__("pilot", process, parameters)
        self._lock = threading.Lock()
        self._face = self.create_publisher(String, "synthetic/face", 10)
        self._label = "rest"
        self._has_odometry = self._chair_ready = False
        self._stepped_s = time.monotonic()
        self._on_settings(declare_settings(self, Settings, self._on_settings))
        watch_pose(self, self._on_pose)
        self.listen(msg.State, "hmi/state", State, self._on_state)

    @property
    def finished(self) -> bool:
        return self._pilot.finished

    def _make_pilot(self, course: Course, laps: bool) -> Rider:
        return Pilot(course, laps=laps)

    def _on_settings(self, settings: Settings) -> None:
        course = find_course(settings.course)
        with self._lock:
            self.enabled = settings.enabled
            self._pilot = self._make_pilot(course, settings.laps)
            self._pose = course.start
            self._make_face("rest")

    def _on_pose(self, pose: Pose) -> None:
        self._pose, self._has_odometry = pose, True

    def _on_state(self, state: State, _origin: Origin) -> None:
        with self._lock:
            now_s = time.monotonic()
            dt_s, self._stepped_s = now_s - self._stepped_s, now_s
            if not self._has_odometry:  # ride an imagined course
                pose = straight_on(self._pose, state.linear_mps * dt_s)
                self._pose = pose._replace(yaw_rad=pose.yaw_rad + state.angular_radps * dt_s)
            # Gestures begun before the signal flows would reach the chair as half a sequence.
            self._chair_ready |= not state.not_ready
            if not (self.enabled and self._chair_ready):
                return
            if state.simulated and (state.armed or state.reason in _MAY_ARM_AFTER):
                self._make_face(self._pilot.step(now_s, self._pose, state) or self._label)
            else:  # after a fault or an attendant's stop, it waits to be armed
                self._make_face("rest")

    def _make_face(self, label: str) -> None:
        if label != self._label:
            self._label = label
            self._face.publish(String(data=label))


def main() -> int:
    return run_nodes(PilotNode)
