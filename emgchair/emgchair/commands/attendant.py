"""`emgchair arm`, `stop`, `lock`, `unlock` and `answer`: an attendant's word to a running chair."""

import argparse
import time
from typing import Any

from std_srvs.srv import SetBool

from emg_common.errors import UserError
from emg_common.ros.names import checked_name
from emg_common.ros.node import SuiteNode
from emg_common.ros.process import Process
from wheelchair_hmi.state import Reason

_REQUESTS = {
    "arm": ("hmi/arm", True),
    "stop": ("hmi/arm", False),
    "lock": ("hmi/lock", True),
    "unlock": ("hmi/lock", False),
    "answer": ("hmi/call_for_help", False),
}
_PATIENCE_S = 6.0
#: ROS can lose the first answer to a new client.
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

    def poll(self) -> None:
        now_s = time.monotonic()
        if self._command == "stop" and self.answer is None:  # a topic may get through sooner
            self.report_fault(Reason.ATTENDANT, "stopped by an attendant")
        if now_s > self._give_up_s:
            self.process.end("shutdown", "no answer came")
        elif now_s >= self._ask_s and self._client.service_is_ready():
            # Arming again could undo a stop that came in between.
            self._ask_s = now_s + (_PATIENCE_S if self._command == "arm" else _ASK_AGAIN_S)
            self.asked = True
            self._client.call_async(self._request).add_done_callback(self._on_answer)

    def _on_answer(self, future: Any) -> None:
        self.answer = future.result()
        self.process.end("shutdown", "the chair has answered")
