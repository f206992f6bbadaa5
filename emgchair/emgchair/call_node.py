"""Closes a relay, such as a nurse call's, for as long as the chair calls for help."""

from contextlib import suppress
from dataclasses import dataclass
from threading import Lock

from diagnostic_msgs.msg import DiagnosticStatus
from std_msgs.msg import Bool

from emg_access.outputs.devices import Relay
from emg_common.errors import UserError
from emg_common.ros.node import LATCHED, Parameters, SuiteNode
from emg_common.ros.parameters import declare_settings
from emg_common.ros.process import Process, run_nodes
from emg_common.settings import Checked, setting

_REPEAT_S = 1.0


@dataclass(frozen=True)
class Settings(Checked):
    port: str = setting("", "The relay's serial port")
    patient: bool = setting(False, "Start without the relay, and keep looking for it")

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.port:
            raise UserError("port must name the relay's serial port, such as /dev/ttyUSB2")


class CallNode(SuiteNode):
    """A relay that fails is reported and tried again. It never ends the chair."""

    vital = False

    def __init__(self, process: Process, parameters: Parameters = None) -> None:
        self._relay: Relay | None = None
        self._sending = Lock()
        super().__init__("call", process, parameters)
        settings = declare_settings(self, Settings)
        self._port, self._calling, self._problem = settings.port, False, ""
        if not settings.patient:
            self._relay = Relay(self._port)
        self.create_subscription(Bool, "hmi/call", self._on_call, LATCHED)
        self.repeat(_REPEAT_S, self._send)

    def close(self) -> None:
        with self._sending:
            if self._relay:
                with suppress(UserError):
                    self._relay.release()
                self._relay.close()

    def _on_call(self, call: Bool) -> None:
        self._calling = call.data
        self._send()

    def _send(self) -> None:
        """It is told again each second, so that a pulled cable shows before there is a call."""
        problem = ""
        with self._sending:
            try:
                self._relay = self._relay or Relay(self._port)
                self._relay.send(self._calling)
            except UserError as error:
                problem = f"a call for help would not reach its relay: {error}"
                if self._relay:
                    self._relay.close()
                self._relay = None
        if problem and not self._problem:
            self.get_logger().error(problem)
        self._problem = problem
        level = DiagnosticStatus.ERROR if problem else DiagnosticStatus.OK
        self.diagnose(self.status("relay", level, problem or "fine"))


def main() -> int:
    return run_nodes(CallNode)
