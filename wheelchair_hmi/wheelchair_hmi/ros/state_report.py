"""Puts the supervisor's state on `diagnostics`, and its changes in the ROS log."""

import math
import time

from diagnostic_msgs.msg import DiagnosticStatus

from emg_common.ros.codec import Origin
from emg_common.ros.node import SuiteNode
from wheelchair_hmi.intent import Command
from wheelchair_hmi.ros.velocity_output import VelocityOutput
from wheelchair_hmi.state import ROUTINE_REASONS, State

_REPEAT_S = 1.0


class StateReport:
    """Reports at each change, and once a second."""

    def __init__(self, node: SuiteNode, velocity: VelocityOutput) -> None:
        self._node, self._velocity = node, velocity
        self._summary = self._topic_problem = ""
        self._sent_s, self._state = -math.inf, State()

    def update(self, state: State, _origin: Origin) -> None:
        node, now_s = self._node, time.monotonic()
        before, self._state = self._state, state
        if news := _news(before, state):
            if state.paused or (not state.armed and state.reason not in ROUTINE_REASONS):
                node.get_logger().warning(news)
            else:
                node.get_logger().info(news)
        summary = "armed" if state.armed else f"{state.reason}: {state.detail}"
        if state.paused:
            summary = f"paused, {state.pause_reason}: {state.pause_detail}"
        if summary == self._summary and now_s - self._sent_s < _REPEAT_S:
            return
        self._summary, self._sent_s = summary, now_s
        problem = self._velocity.problem()
        if problem and problem != self._topic_problem:
            node.get_logger().error(problem)
        self._topic_problem = problem
        fine = state.armed or state.reason in ROUTINE_REASONS
        ok, error = DiagnosticStatus.OK, DiagnosticStatus.ERROR
        level = DiagnosticStatus.WARN if state.paused else ok if fine else error
        node.diagnose(
            node.status("state", level, summary, reason=state.reason, pauses=state.pause_count),
            node.status("cmd_vel", error if problem else ok, problem or "fine"),
        )


def _news(before: State, state: State) -> str:
    if state.calling != before.calling:
        return f"calling for help ({state.calling})" if state.calling else "the call is over"
    if state.locked != before.locked:
        return "locked" if state.locked else "unlocked"
    if state.pace_mps != before.pace_mps:
        return f"the pace is {state.pace_mps:g} m/s"
    if not state.armed:
        changed = before.armed or state.reason != before.reason
        return f"disarmed ({state.reason}): {state.detail}" if changed else ""
    if not before.armed:
        return "armed"
    if state.paused != before.paused:
        return (
            f"paused ({state.pause_reason}): {state.pause_detail}" if state.paused else "pause over"
        )
    if state.blocked and not before.blocked:
        return "stopped by an obstacle"
    if state.command_count != before.command_count and state.last_command == Command.ST:
        return "stopped by the rider"
    return f"motion lapsed ({state.lapsed})" if state.lapsed and not before.lapsed else ""
