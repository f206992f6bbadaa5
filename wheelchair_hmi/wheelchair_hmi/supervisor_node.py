"""Connects the supervisor to ROS. It is the only publisher of the velocity.

The node's one thread owns the supervisor, hears the stop buttons and sends each velocity. So if it
cannot hear a stop, it sends nothing, and the base stops by itself. Other threads `post` to it.
"""

import math
import sys
import threading
import time
from contextlib import ExitStack
from functools import partial

from nav_msgs.msg import Odometry
from std_srvs.srv import SetBool

from emg_common.ros.claim import claim
from emg_common.ros.codec import Origin
from emg_common.ros.node import LATEST, Parameters, SuiteNode
from emg_common.ros.process import Ending, Process, run_nodes
from emg_interfaces import msg
from wheelchair_hmi.intent import Intent
from wheelchair_hmi.ros.carer import Carer
from wheelchair_hmi.ros.chain_watch import ChainWatch
from wheelchair_hmi.ros.given_settings import describe_limits, read_settings
from wheelchair_hmi.ros.lookout_node import LookoutNode
from wheelchair_hmi.ros.state_report import StateReport
from wheelchair_hmi.ros.stop_inputs import subscribe_to_stops
from wheelchair_hmi.ros.velocity_output import VelocityOutput, velocity_topic
from wheelchair_hmi.state import Fault, Reason, State
from wheelchair_hmi.supervision.modes import Mode
from wheelchair_hmi.supervision.stop_buttons import Word
from wheelchair_hmi.supervision.supervisor import TICK_S, Supervisor
from wheelchair_hmi.surroundings import track
from wheelchair_hmi.surroundings.lookout import Sight

_CLOCK_JUMP_S = 1.0
_ALARM_SLACK_S = 0.001
#: A node that is quiet for less may only have been held up.
_DEAD_S = 0.5
_LOOK_S = 0.5
_LAST_WORD_S = 0.05


class SupervisorNode(SuiteNode):
    ends_first = True

    def __init__(self, process: Process, parameters: Parameters = None) -> None:
        self._names = ExitStack()
        super().__init__(
            "supervisor", process, parameters, automatically_declare_parameters_from_overrides=True
        )
        settings = self.settings = read_settings(self)
        topic = velocity_topic(settings.simulated_base)
        self._names = claim([self.resolve_service_name("hmi/arm"), self.resolve_topic_name(topic)])
        self.get_logger().info(describe_limits(settings))
        self._core = Supervisor(settings)
        self._profile_id: str | None = None
        self._last_state: State | None = None
        self._clock_offset_s = self._ros_s = math.nan

        self._velocity = VelocityOutput(self, settings.stamped, topic)
        self._states = self.link(msg.State, "hmi/state", wait=False)
        self.listen(msg.State, "hmi/state", State, StateReport(self, self._velocity).update)
        self._chain = ChainWatch(self)
        self._carer = Carer(self, settings, self._core, self._publish)
        LookoutNode(self, settings, self._core, partial(self.post, self._on_sight))
        self.listen(msg.Intent, "hmi/intent", Intent, partial(self.post, self._on_intent))
        self.create_subscription(msg.Fault, "hmi/fault", self._on_fault, 10)
        self.create_subscription(msg.Fault, "hmi/pause", self._on_pause, 10)
        subscribe_to_stops(self, settings, self._on_button)
        self.create_subscription(Odometry, "odom", self._on_odometry, LATEST)
        self.create_service(SetBool, "hmi/arm", self._on_arm)
        self.repeat(TICK_S, self._on_tick)
        self.repeat(_LOOK_S, self._look_for_access)
        self._look_for_access()
        self._alarm = self.repeat(TICK_S, self._on_tick)
        self._alarm.cancel()

    @property
    def unheard(self) -> list[str]:
        """The topics of the base and the configured sensors on which nothing has come yet."""
        return self._core.watchdogs.unheard

    def start(self) -> None:
        serve = partial(self._carer.reminders.serve, lambda: self.process.running)
        self.process.start_thread(serve, "supervisor reminders")

    def on_ending(self, ending: Ending) -> None:
        self._last_state = State(
            reason=ending.reason, detail=ending.detail, not_ready=ending.detail
        )
        said = threading.Event()
        self.post(self._publish)
        self.post(said.set)
        if not said.wait(_LAST_WORD_S):  # the node's thread has hung, or died
            self._publish()

    def close(self) -> None:
        self._names.close()

    def _on_intent(self, intent: Intent, origin: Origin) -> None:
        core, now_s = self._core, time.monotonic()
        if self._profile_id not in (None, origin.profile_id):
            core.report(Fault(Reason.PROFILE_CHANGED, "the profile changed"), now_s)
        self._profile_id = origin.profile_id
        age_s = (self.now_ns() - origin.stamp_ns) / 1e9
        # On a bag's clock, the samples of a rider who has long gone look fresh.
        live = origin.live and not self.get_clock().ros_time_is_active
        before = core.face.intent.held, core.moving
        core.on_intent(intent, now_s, live, age_s)
        if intent.command or before != (intent.held, core.moving):
            self._publish()

    def _on_sight(self, sight: Sight) -> None:
        self._core.on_sight(sight, time.monotonic())

    def _on_odometry(self, message: Odometry) -> None:
        pose, twist = message.pose.pose, message.twist.twist
        yaw_rad = 2 * math.atan2(pose.orientation.z, pose.orientation.w)
        place = pose.position.x, pose.position.y, yaw_rad
        odometry = track.Odometry(*place, twist.linear.x, twist.angular.z)
        self._core.on_odometry(odometry, time.monotonic())

    def _on_fault(self, fault: msg.Fault) -> None:
        self._core.report(Fault(fault.reason or "fault", fault.detail), time.monotonic())
        self._publish()

    def _on_pause(self, trouble: msg.Fault) -> None:
        self._core.pause(Fault(trouble.reason or "pause", trouble.detail), time.monotonic())
        self._publish()

    def _on_button(self, word: Word) -> None:
        mode = self._core.mode
        self._core.on_button(word, time.monotonic())
        if mode is not self._core.mode:
            self._publish()

    def _on_arm(self, request: SetBool.Request, response: SetBool.Response) -> SetBool.Response:
        refusal = ""
        if request.data:
            self._watch_for_rivals()
            refusal = self._core.arm(time.monotonic())
        else:
            self._core.disarm(time.monotonic())
        self._publish()
        response.success = not refusal
        response.message = refusal or ("armed" if request.data else "disarmed")
        return response

    def _on_tick(self) -> None:
        core = self._core
        self._watch_clock()
        self._watch_for_rivals()
        core.watchdogs.stream.culprit = self._chain.culprit()
        if core.mode is Mode.PAUSED and (dead := self._chain.culprit(_DEAD_S)):
            core.report(dead, time.monotonic())
        self._publish()
        # A time-out that falls between two ticks must not wait for the second.
        wait_s = core.watchdogs.deadline_s + _ALARM_SLACK_S - time.monotonic()
        if core.moving and wait_s < TICK_S:
            self._alarm.timer_period_ns = round(max(wait_s, _ALARM_SLACK_S) * 1e9)
            self._alarm.reset()
        elif not self._alarm.is_canceled():
            self._alarm.cancel()

    def _watch_for_rivals(self) -> None:
        if rival := self._velocity.rival():
            self._core.report(Fault(Reason.SECOND_DRIVER, rival), time.monotonic())

    def _look_for_access(self) -> None:
        self._core.face.standby.computer_ready = self.is_published("access/switch")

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
        if self._last_state:
            self._velocity.send(0.0, 0.0, now_ns)
            self._states.send(self._last_state, Origin(now_ns))
            return
        velocity = self._core.decide(now_s)
        if self._last_state or time.monotonic() - now_s > self.settings.signal_timeout_s:
            self._publish()  # the base has stopped meanwhile, which a second decision notices
            return
        self._velocity.send(*velocity, now_ns)
        state = self._core.describe(now_s)
        self._states.send(state, Origin(now_ns))
        self._carer.tell(state.calling)


def main() -> int:
    return run_nodes(SupervisorNode)


if __name__ == "__main__":
    sys.exit(main())
