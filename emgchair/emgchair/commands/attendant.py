"""`emgchair arm`, `stop`, `lock`, `unlock` and `answer`: an attendant's word to a running chair."""

import argparse
import math
import time
from typing import Any

from std_srvs.srv import SetBool

from emg_common.errors import UserError
from emg_common.ros.names import checked_name
from emg_common.ros.node import LATEST, SuiteNode
from emg_common.ros.process import Process
from emg_interfaces.msg import State
from wheelchair_hmi.state import Reason

_REQUESTS = {
    "arm": ("hmi/arm", True),
    "stop": ("hmi/arm", False),
    "lock": ("hmi/lock", True),
    "unlock": ("hmi/lock", False),
    "answer": ("hmi/call_for_help", False),
}
_PATIENCE_S = 6.0
#: ROS drops an answer if the chair has not yet found the new client.
_ASK_AGAIN_S = 1.0


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--namespace", default="", help="the chair's, if it was launched in one")


def run(args: argparse.Namespace) -> int:
    arguments = ["emgchair"]
    if namespace := args.namespace.strip("/"):
        checked_name(namespace, f"--namespace {args.namespace!r}")
        arguments += ["--ros-args", "-r", f"__ns:=/{namespace}"]
    with Process(arguments) as process:
        attendant = _Attendant(process, args.command)
        process.run(attendant.poll)
    if (answer := attendant.answer) is None and attendant.asked:
        raise UserError(
            "the chair was asked but did not answer, so it may or may not have obeyed; "
            "if it is moving, use its own stop button"
        )
    if answer is None:
        raise UserError(
            "no chair answers; if one is moving, use its own stop button. "
            "Run this on the chair's computer, with the same ROS_DOMAIN_ID"
        )
    if not answer.success:
        raise UserError("the chair cannot be armed: " * (args.command == "arm") + answer.message)
    print(f"{answer.message.capitalize()}.")
    return 0


class _Attendant(SuiteNode):
    vital = False

    def __init__(self, process: Process, command: str) -> None:
        super().__init__("attendant", process)
        self.answer: Any = None
        self.asked = False
        self._command = command
        service, data = _REQUESTS[command]
        self._client = self.create_client(SetBool, service)
        self._request = SetBool.Request(data=data)
        self._give_up_s, self._ask_s = time.monotonic() + _PATIENCE_S, 0.0
        # Asking twice to arm could undo a stop that came in between. So it waits for a state:
        # the chair finds our ends in the order that they were made, and so has found the client.
        self._may_ask = command != "arm"
        self.create_subscription(State, "hmi/state", self._on_state, LATEST)

    def poll(self) -> None:
        now_s = time.monotonic()
        if self._command == "stop" and self.answer is None:  # a topic may get through sooner
            self.report_fault(Reason.ATTENDANT, "stopped by an attendant")
        if now_s > self._give_up_s:
            self.process.end("shutdown", "no answer came")
        elif self._may_ask and now_s >= self._ask_s and self._client.service_is_ready():
            self._ask_s = math.inf if self._command == "arm" else now_s + _ASK_AGAIN_S
            self.asked = True
            answer = self._client.call_async(self._request)
            answer.add_done_callback(lambda done: self._on_answer(done.result()))

    def _on_state(self, state: State) -> None:
        self._may_ask = True
        if self._command == "arm" and self.asked and state.armed:  # whatever became of the answer
            self._on_answer(SetBool.Response(success=True, message="armed"))

    def _on_answer(self, answer: SetBool.Response) -> None:
        self.answer = self.answer or answer
        self.process.end("shutdown", "the chair has answered")
