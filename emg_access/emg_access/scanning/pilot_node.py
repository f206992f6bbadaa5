"""Lets the synthetic person steer with one switch, in place of the usual pilot."""

import json

from std_msgs.msg import String

from emg_access.scanning.pilot import ScanPilot
from emg_common.ros.node import Parameters
from emg_common.ros.process import Process, run_nodes
from wheelchair_base.course import Course
from wheelchair_base.rider.pilot_node import PilotNode
from wheelchair_base.rider.reactions import Rider


class ScanPilotNode(PilotNode):
    def __init__(self, process: Process, parameters: Parameters = None) -> None:
        self._choice = ""
        super().__init__(process, parameters)
        self.create_subscription(String, "access/status", self._on_status, 10)

    def _make_pilot(self, course: Course, laps: bool) -> Rider:
        return ScanPilot(course, lambda: self._choice, laps=laps)

    def _on_status(self, status: String) -> None:
        # An access method beside the chair reports here too, and has no choice.
        self._choice = json.loads(status.data).get("choice", self._choice)


def main() -> int:
    return run_nodes(ScanPilotNode)
