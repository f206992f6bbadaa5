"""Connects the supervisor to ROS. It is the only publisher of the velocity."""

import math
import sys
import threading
import time
from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from typing import Any

from nav_msgs.msg import Odometry
from std_srvs.srv import SetBool, Trigger

from emg_common.ros.claim import claim
from emg_common.ros.codec import Origin
from emg_common.ros.node import SuiteNode
from emg_common.ros.process import Ending, Process, run_nodes
from emg_interfaces import msg
from wheelchair_hmi.intent import Intent
from wheelchair_hmi.ros.carer import Carer
from wheelchair_hmi.ros.chain_watch import ChainWatch
from wheelchair_hmi.ros.given_settings import describe_limits, read_settings
from wheelchair_hmi.ros.laser_setup import LaserSetup
from wheelchair_hmi.ros.sensor_inputs import Readings
from wheelchair_hmi.ros.state_report import StateReport
from wheelchair_hmi.ros.stop_inputs import subscribe_to_stops
from wheelchair_hmi.ros.velocity_output import VelocityOutput, velocity_topic
from wheelchair_hmi.state import Fault, Reason, State
from wheelchair_hmi.supervision.stop_buttons import Word
from wheelchair_hmi.supervision.stream_watch import NO_SIGNAL
from wheelchair_hmi.supervision.supervisor import TICK_S, Supervisor
from wheelchair_hmi.surroundings import track
from wheelchair_hmi.surroundings.laser import Scan
from wheelchair_hmi.surroundings.memory import Echo

_CLOCK_JUMP_S = 1.0
_ALARM_SLACK_S = 0.001
#: A node that is quiet for less may only have been held up.
_DEAD_S = 0.5
_LOOK_S = 0.5
_NOTHING_TO_DISMISS = (
    "only a sensor or a stop button that has gone, and that no setting asks for, can be dismissed, "
    "while disarmed"
)


class SupervisorNode(SuiteNode):
    ends_first = True

    def __init__(self, process: Process, parameters: Mapping[str, Any] | None = None) -> None:
        self._names = ExitStack()
        super().__init__("supervisor", process, parameters)
        self.settings = read_settings(self)
        topic = velocity_topic(self.settings.simulated_base)
        self._names = claim([self.resolve_service_name("hmi/arm"), self.resolve_topic_name(topic)])
        self.get_logger().info(describe_limits(self.settings))
        self._core = Supervisor(self.settings)
        self._lock = threading.Lock()
        self._culprit: Fault | None = None
        self._profile_id: str | None = None
        self._held = ""
        self._ended = False
        self._clock_offset_s = self._ros_s = math.nan
        self._unheard = {"scan"} if self.settings.use_scan else set()
        self._unheard |= {"odom"} if self.settings.watch_base else set()
        self._unheard |= set(self.settings.sonar_topics)

        self._velocity = VelocityOutput(self, self.settings.stamped, topic)
        self._states = self.link(msg.State, "hmi/state", wait=False)
        self.listen(msg.State, "hmi/state", State, StateReport(self, self._velocity).update)
        self._chain = ChainWatch(self)
        core = self._core
        self._laser = LaserSetup(
            self, self.settings, core._lookout, self._lock, lambda: core._armed
        )
        self._carer = Carer(self, self.settings, core, self._lock, self._publish)
        self._access_topic, self._looked_s = self.resolve_topic_name("access/switch"), -math.inf
        Readings(self, self.settings, self._on_scan, self._on_echo)
        self.listen(msg.Intent, "hmi/intent", Intent, self._on_intent)
        self.create_subscription(msg.Fault, "hmi/fault", self._on_fault, 10)
        self.create_subscription(msg.Fault, "hmi/pause", self._on_pause, 10)
        subscribe_to_stops(self, self.settings, self._on_button)
        self._follow(Odometry, "odom", self._on_odometry)
        self.create_service(SetBool, "hmi/arm", self._on_arm)
        self.create_service(Trigger, "hmi/dismiss_sensor", self._on_dismiss)
        self._repeat(TICK_S, self._on_tick)

    @property
    def unheard(self) -> list[str]:
        """The topics of the base and the configured sensors on which nothing has come yet."""
        with self._lock:
            return sorted(self._unheard)

    def start(self) -> None:
        serve = partial(self._carer.reminders.serve, lambda: self.process.running)
        self.process.start_thread(serve, "supervisor reminders")

    def on_ending(self, ending: Ending) -> None:
        locked = self._lock.acquire(timeout=0.05)  # its holder may be the thread that hung
        try:
            self._ended = True
            last = State(reason=ending.reason, detail=ending.detail, not_ready=ending.detail)
            self._velocity.send(0.0, 0.0, self.now_ns())
            self._announce(last, Origin(self.now_ns()))
        finally:
            if locked:
                self._lock.release()

    def close(self) -> None:
        self._names.close()

    def _on_intent(self, intent: Intent, origin: Origin) -> None:
        with self._lock:
            now_s = time.monotonic()
            if self._profile_id not in (None, origin.profile_id):
                self._core.report(Fault(Reason.PROFILE_CHANGED, "the profile changed"), now_s)
            self._profile_id = origin.profile_id
            age_s = (self.now_ns() - origin.stamp_ns) / 1e9
            # On a bag's clock, the samples of a rider who has long gone look fresh.
            live = origin.live and not self.get_clock().ros_time_is_active
            moving = self._core.moving
            self._core.on_intent(intent, now_s, live, age_s)
            if intent.command or intent.held != self._held or self._core.moving != moving:
                self._publish()
            self._held = intent.held

    def _on_scan(self, scan: Scan, frame: str) -> None:
        self._laser.mounting.on_scan(frame)
        with self._lock:
            self._core._on_scan(scan, time.monotonic())
            self._unheard.discard("scan")

    def _on_echo(self, sensor: str, echo: Echo) -> None:
        with self._lock:
            self._core._on_echo(sensor, echo, time.monotonic())
            self._unheard.discard(sensor)

    def _on_odometry(self, message: Odometry) -> None:
        pose, twist = message.pose.pose, message.twist.twist
        yaw_rad = 2 * math.atan2(pose.orientation.z, pose.orientation.w)
        place = pose.position.x, pose.position.y, yaw_rad
        odometry = track.Odometry(*place, twist.linear.x, twist.angular.z)
        with self._lock:
            if math.isfinite(sum(odometry)):
                self._core._on_odometry(odometry, time.monotonic())
                self._unheard.discard("odom")
            elif self.settings.watch_base:
                fault = Fault(Reason.NOT_A_NUMBER, "the base's odometry is not a number")
                self._core.report(fault, time.monotonic())

    def _on_fault(self, fault: msg.Fault) -> None:
        with self._lock:
            self._core.report(Fault(fault.reason or "fault", fault.detail), time.monotonic())
            self._publish()

    def _on_pause(self, trouble: msg.Fault) -> None:
        with self._lock:
            self._core.pause(Fault(trouble.reason or "pause", trouble.detail), time.monotonic())
            self._publish()

    def _on_button(self, word: Word) -> None:
        with self._lock:
            armed = self._core._armed
            self._core._on_button(word, time.monotonic())
            if armed != self._core._armed:
                self._publish()

    def _on_dismiss(self, _request: Any, response: Trigger.Response) -> Trigger.Response:
        with self._lock:
            now_s = time.monotonic()
            buttons = self._core.watchdogs.buttons.dismiss(now_s, self._is_published)
            # One thing at a time: the attendant has been asked only about the first.
            sensors = [] if buttons else self._core._dismiss_sensors(now_s)
        gone = " and ".join(buttons or sensors)
        response.success = bool(gone)
        response.message = _NOTHING_TO_DISMISS
        if gone:
            lost = "that button" if buttons else "obstacles"
            response.message = f"the chair now does without {gone}, and will not stop for {lost}"
            self.get_logger().warning(response.message)
        return response

    def _is_published(self, topic: str) -> bool:
        return bool(self.count_publishers(self.resolve_topic_name(topic)))

    def _on_arm(self, request: SetBool.Request, response: SetBool.Response) -> SetBool.Response:
        with self._lock:
            refusal = ""
            if request.data:
                self._watch_for_rivals()
                refusal = self._core.arm(time.monotonic())
            else:
                self._core.disarm()
            self._publish()
        response.success = not refusal
        response.message = refusal or ("armed" if request.data else "disarmed")
        return response

    def _on_tick(self) -> float | None:
        with self._lock:
            self._watch_clock()
            self._watch_for_rivals()
            self._look_for_access()
            if self._core.paused and (dead := self._chain.explain_silence(_DEAD_S)) != NO_SIGNAL:
                self._core.report(dead, time.monotonic())
            self._publish()
            # A time-out that falls between two ticks must not wait for the second.
            alarm_s = self._core.deadline_s + _ALARM_SLACK_S
        return alarm_s if alarm_s > time.monotonic() else None

    def _watch_for_rivals(self) -> None:
        if rival := self._velocity._rival():
            self._core.report(Fault(Reason.SECOND_DRIVER, rival), time.monotonic())

    def _look_for_access(self) -> None:
        if time.monotonic() - self._looked_s > _LOOK_S:
            self._looked_s = time.monotonic()
            self._core._standby.computer_ready = self.count_publishers(self._access_topic) > 0

    def _watch_clock(self) -> None:
        now_s, ros_s = time.monotonic(), self.now_ns() / 1e9
        jump_s = ros_s - now_s - self._clock_offset_s
        if self.get_clock().ros_time_is_active:  # simulated time may run at any pace
            jump_s = min(ros_s - self._ros_s, 0.0)
        self._clock_offset_s, self._ros_s = ros_s - now_s, ros_s
        if abs(jump_s) > _CLOCK_JUMP_S:
            fault = Fault(Reason.TIME_JUMP, f"the clock jumped by {jump_s:+.1f} s")
            self._core.report(fault, now_s)

    def _publish(self) -> None:
        """Each message bears the time of its decision, so one that was held up shows its age."""
        now_s, now_ns = time.monotonic(), self.now_ns()
        if self._ended:
            self._velocity.send(0.0, 0.0, now_ns)
            return
        velocity = self._core._decide(now_s)
        if time.monotonic() - now_s > self.settings.signal_timeout_s:
            # The base has stopped by itself meanwhile. A second tick notices that, and gives zero.
            now_s, now_ns = time.monotonic(), self.now_ns()
            velocity = self._core._decide(now_s)
        self._velocity.send(*velocity, now_ns)
        state = self._core._describe(now_s)
        self._announce(self._explained(state), Origin(now_ns))
        self._carer.tell(state.calling)

    def _explained(self, state: State) -> State:
        """The core cannot tell a silent link from a silent node."""
        if NO_SIGNAL.detail not in (state.detail, state.pause_detail, state.not_ready):
            self._culprit = None
            return state
        if (found := self._chain.explain_silence()) != NO_SIGNAL:
            self._culprit = found
        cause = self._culprit or NO_SIGNAL
        if state.detail == NO_SIGNAL.detail:
            state = replace(state, reason=cause.reason, detail=cause.detail)
        if state.pause_detail == NO_SIGNAL.detail:
            state = replace(state, pause_reason=cause.reason, pause_detail=cause.detail)
        if state.not_ready == NO_SIGNAL.detail:
            state = replace(state, not_ready=found.detail)
        return state

    def _announce(self, state: State, origin: Origin) -> None:
        self._states.send(state, origin)


def main() -> int:
    return run_nodes(SupervisorNode)


if __name__ == "__main__":
    sys.exit(main())
