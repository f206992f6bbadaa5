"""Makes sonar echoes of narrow laser fans, as Gazebo has no sonar."""

import math
import sys
from functools import partial
from typing import Any

from sensor_msgs.msg import LaserScan, Range

from emg_common.ros.node import LATEST, Parameters, SuiteNode
from emg_common.ros.process import Process, run_nodes
from wheelchair_base.frames import publish_sensor_frames
from wheelchair_base.sim.simulator import SONARS

_LOOK_S = 0.2


class SonarNode(SuiteNode):
    def __init__(self, process: Process, parameters: Parameters = None) -> None:
        super().__init__("sonar", process, parameters)
        publish_sensor_frames(self)
        self._unwanted = {
            name: self.create_publisher(Range, f"sonar/{name}", 10) for name in SONARS
        }
        self.create_timer(_LOOK_S, self._look)

    def _look(self) -> None:
        """Each fan costs Gazebo a rendering, so ask for none until its echo is wanted."""
        for name, echoes in list(self._unwanted.items()):
            if echoes.get_subscription_count():
                on_fan = partial(_publish_echo, self._unwanted.pop(name))
                self.create_subscription(LaserScan, f"gazebo/sonar/{name}", on_fan, LATEST)


def _publish_echo(echoes: Any, fan: LaserScan) -> None:
    measured_m = (range_m for range_m in fan.ranges if not math.isnan(range_m))
    echo = Range(
        header=fan.header,
        radiation_type=Range.ULTRASOUND,
        field_of_view=fan.angle_max - fan.angle_min,
        min_range=fan.range_min,
        max_range=fan.range_max,
        range=min(measured_m, default=math.nan),
    )
    echoes.publish(echo)


def main() -> int:
    return run_nodes(SonarNode)


if __name__ == "__main__":
    sys.exit(main())
