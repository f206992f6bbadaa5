"""Passes `sim/cmd_vel` on to Gazebo, and zero when that falls silent or is not a number."""

import math
import sys
import threading
import time
from dataclasses import dataclass

from geometry_msgs.msg import Twist

from emg_common.ros.node import Parameters, SuiteNode
from emg_common.ros.parameters import declare_settings
from emg_common.ros.process import Ending, Process, run_nodes
from emg_common.settings import Checked, setting
from wheelchair_base.sim.simulator import Chassis
from wheelchair_base.velocity_input import subscribe_to_velocity
from wheelchair_hmi.ros.velocity_output import SIMULATED_TOPIC

_LOOK_S = 0.025
#: Gazebo has a time-out too, which must not cut a longer `timeout_s` short.
_REPEAT_S = 0.06


@dataclass(frozen=True)
class Settings(Checked):
    timeout_s: float = setting(Chassis.command_timeout_s, "Longest silence allowed", (0.1, 1.0))
    stamped: bool = setting(True, "Take TwistStamped, or else Twist")


class WatchdogNode(SuiteNode):
    """It needs a process of its own, to outlive the supervisor's."""

    def __init__(self, process: Process, parameters: Parameters = None) -> None:
        super().__init__("watchdog", process, parameters)
        settings = declare_settings(self, Settings)
        self._timeout_s = settings.timeout_s
        self._heard_s = -math.inf
        self._newest = Twist()
        self._ended = False
        self._lock = threading.Lock()
        self._output = self.create_publisher(Twist, "gazebo/cmd_vel", 1)
        subscribe_to_velocity(self, SIMULATED_TOPIC, settings.stamped, self._on_velocity)
        self.repeat(_LOOK_S, self._look)

    def on_ending(self, ending: Ending) -> None:
        with self._lock:
            self._ended = True
            self._output.publish(Twist())
        super().on_ending(ending)

    def _on_velocity(self, twist: Twist) -> None:
        if not math.isfinite(twist.linear.x + twist.angular.z):
            twist = Twist()
            self.report_fault("not_a_number", "the base was sent a velocity that is not a number")
        self._heard_s, self._newest = time.monotonic(), twist
        self._send(twist)

    def _look(self) -> None:
        if (silent_s := time.monotonic() - self._heard_s) > _REPEAT_S:
            self._send(Twist() if silent_s > self._timeout_s else self._newest)

    def _send(self, twist: Twist) -> None:
        with self._lock:
            self._output.publish(Twist() if self._ended else twist)


def main() -> int:
    return run_nodes(WatchdogNode)


if __name__ == "__main__":
    sys.exit(main())
