"""Starts a paused `ros2 bag play` once every node can hear it."""

import time
from dataclasses import dataclass

from emg_common.errors import UserError
from emg_common.ros.node import Parameters, SuiteNode
from emg_common.ros.parameters import declare_settings
from emg_common.ros.process import Process, run_nodes
from emg_common.ros.roll_call import RollCall
from emg_common.settings import Checked, setting

_PLAYER = "rosbag2_player"
_ASK_AGAIN_S = 1.0


@dataclass(frozen=True)
class Settings(Checked):
    wait_for: tuple[str, ...] = setting((), "Nodes that must be up before the bag plays")
    wait_for_base: bool = setting(False, "Also wait for the base's first odom")


class CueNode(SuiteNode):
    vital = False

    def __init__(self, process: Process, parameters: Parameters = None) -> None:
        super().__init__("cue", process, parameters)
        try:
            from rosbag2_interfaces.srv import Resume
        except ImportError as error:
            raise UserError("rosbag2 is missing: sudo apt install ros-jazzy-rosbag2") from error
        settings = declare_settings(self, Settings)
        self._others = RollCall(self, (*settings.wait_for, _PLAYER), settings.wait_for_base)
        self._resume = self.create_client(Resume, f"{_PLAYER}/resume")

    def start(self) -> None:
        self.process.start_thread(self._cue, "cue")

    def _cue(self) -> None:
        # The player offers this service once it has made its publishers.
        while self.process.running and not (
            self._resume.service_is_ready() and self._others.complete()
        ):
            time.sleep(0.05)
        while self.process.running:
            if self._resume.call(self._resume.srv_type.Request(), _ASK_AGAIN_S) is not None:
                return


def main() -> int:
    return run_nodes(CueNode)
