"""A WHILL Model CR as the base: takes `cmd_vel`, gives `odom` and `battery_state`."""

import math
import sys
import threading
import time
from contextlib import ExitStack
from dataclasses import dataclass

from diagnostic_msgs.msg import DiagnosticStatus
from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry
from sensor_msgs.msg import BatteryState

from emg_common.errors import UserError
from emg_common.ros.codec import Origin, stamp
from emg_common.ros.node import Parameters, SuiteNode
from emg_common.ros.parameters import declare_settings
from emg_common.ros.process import Ending, Process, run_nodes
from emg_common.settings import Checked, setting
from emg_interfaces import msg
from wheelchair_base.frames import Frames
from wheelchair_base.odometry import odometry_message
from wheelchair_base.velocity_input import subscribe_to_velocity
from wheelchair_base.whill.control import PASSING, Problem
from wheelchair_base.whill.guard import WhillGuard
from wheelchair_base.whill.link import STEP_S, WhillLink
from wheelchair_base.whill.odometry import WhillOdometry
from wheelchair_base.whill.protocol import LOW_BATTERY_PERCENT, Report
from wheelchair_hmi.ros.velocity_output import REAL_TOPIC
from wheelchair_hmi.state import State

_REPEAT_FAULT_S = 0.1
_STATUS_S = _LOOK_AGAIN_S = 1.0
#: A supervisor that has not paused by then is asked to disarm.
_UNANSWERED_S = 3.0


@dataclass(frozen=True)
class Settings(Checked):
    port: str = setting("", "The WHILL's serial port")
    stamped: bool = setting(True, "Take TwistStamped, or else Twist")
    timeout_s: float = setting(0.2, "Longest silence of cmd_vel or of the chair", (0.1, 1.0))
    patient: bool = setting(False, "Start without the chair, and keep looking for it")

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.port:
            raise UserError("port must name the WHILL's serial port, such as /dev/ttyUSB0")


class WhillNode(SuiteNode):
    def __init__(self, process: Process, parameters: Parameters = None) -> None:
        self._held = ExitStack()
        self._stepping = threading.Lock()
        self._ended = False
        super().__init__("whill", process, parameters)
        settings = declare_settings(self, Settings)
        self._link = WhillLink(settings.port, settings.timeout_s, settings.patient)
        self._awake = not settings.patient
        if self._awake:
            self._link.wake()
        guard = WhillGuard(settings.port)
        self._link.on_control = guard.tell
        self._held.callback(guard.close)
        self._held.callback(self._link.close)

        self._wheels = WhillOdometry()
        self._problem: Problem | None = None
        self._fault_s = self._status_s = self._problem_s = -math.inf
        self._odometry = self.create_publisher(Odometry, "odom", 10)
        self._frames = Frames(self)
        self._battery = self.create_publisher(BatteryState, "battery_state", 10)
        subscribe_to_velocity(self, REAL_TOPIC, settings.stamped, self._on_velocity)
        self.listen(msg.State, "hmi/state", State, self._on_state)
        self._pauses = self.create_publisher(msg.Fault, "hmi/pause", 10)

    def start(self) -> None:
        self.process.start_thread(self._drive, "whill port")

    def on_ending(self, ending: Ending) -> None:
        with self._link.lock:
            self._link.control.end()
        super().on_ending(ending)
        self.close()

    def close(self) -> None:
        with self._stepping:
            self._ended = True
            self._held.close()

    def _on_velocity(self, twist: Twist) -> None:
        with self._link.lock:
            self._link.control.on_velocity(twist.linear.x, twist.angular.z, time.monotonic())

    def _on_state(self, state: State, _origin: Origin) -> None:
        with self._link.lock:
            self._link.control.on_state(state.armed, time.monotonic())
            if state.paused:
                self._link.control.on_pause(time.monotonic())

    def _look_for_the_chair(self) -> None:
        told = ""
        while not self._awake and not self._ended and self.process.running:
            try:
                with self._stepping:
                    self._awake = self._ended or bool(self._link.wake())
            except UserError as error:
                if str(error) != told:
                    self.get_logger().error(told := str(error))
                time.sleep(_LOOK_AGAIN_S)

    def _drive(self) -> None:
        self._look_for_the_chair()
        while True:
            with self._stepping:
                if self._ended or not self.process.running:
                    return
                reports = self._link.step()
            now_s = time.monotonic()
            self._report_problem(now_s)
            if reports:
                self._publish(reports, now_s)
            time.sleep(STEP_S)

    def _report_problem(self, now_s: float) -> None:
        with self._link.lock:
            problem = self._link.control.problem(now_s)
        changed, self._problem = problem != self._problem, problem
        if changed:
            self._problem_s = now_s
        if problem and (changed or now_s - self._fault_s > _REPEAT_FAULT_S):
            self._fault_s = now_s
            if problem.reason in PASSING and now_s - self._problem_s < _UNANSWERED_S:
                self._pauses.publish(msg.Fault(reason=problem.reason, detail=problem.detail))
            else:
                self.report_fault(*problem)
        if changed or now_s - self._status_s > _STATUS_S:
            self._status_s = now_s
            self._publish_status()

    def _publish(self, reports: list[Report], now_s: float) -> None:
        wheels = self._wheels
        for report in reports:
            wheels.push(report, now_s)
        velocity = wheels.linear_mps, wheels.angular_radps
        odometry = odometry_message(wheels.pose, *velocity, self.now_ns())
        self._odometry.publish(odometry)
        self._frames.publish(odometry)

    def _publish_status(self) -> None:
        control, problem = self._link.control, self._problem
        report = control.report
        assert report is not None
        level, summary = DiagnosticStatus.OK, "fine"
        if problem:
            level, summary = DiagnosticStatus.ERROR, problem.detail
        elif report.battery_percent <= LOW_BATTERY_PERCENT:
            level, summary = DiagnosticStatus.WARN, "the WHILL's battery is low"
        self.diagnose(
            self.status(
                "chair",
                level,
                summary,
                battery_percent=report.battery_percent,
                error_code=report.error_code,
                joystick="disabled" if control.in_control else "with the rider",
            )
        )
        if not problem or problem.reason != "base_quiet":
            self._battery.publish(_battery_message(report, self.now_ns()))


def _battery_message(report: Report, now_ns: int) -> BatteryState:
    unknown = ("voltage", "temperature", "charge", "capacity", "design_capacity")
    message = BatteryState(
        percentage=report.battery_percent / 100,
        current=report.battery_current_a,
        present=True,
        **dict.fromkeys(unknown, math.nan),
    )
    message.header.stamp = stamp(now_ns)
    return message


def main() -> int:
    return run_nodes(WhillNode)


if __name__ == "__main__":
    sys.exit(main())
