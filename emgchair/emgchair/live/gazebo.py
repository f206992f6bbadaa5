"""Starts Gazebo and its bridge."""

import os
import signal
import subprocess
import sys
from contextlib import ExitStack, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Self

from emg_common.errors import UserError
from wheelchair_base.course import find_course
from wheelchair_base.gazebo.programs import Program, gazebo_programs

_GRACE_S = 5.0
_NO_RENDERING = "If Gazebo cannot render here, --set use_scan=false leaves out the laser and sonars"


def start_gazebo(course: str, sensors: bool, window: bool, stack: ExitStack) -> list["Running"]:
    folder = Path(stack.enter_context(TemporaryDirectory(prefix="emgchair-gazebo-")))
    return [
        stack.enter_context(Running(program, _NO_RENDERING if sensors else ""))
        for program in gazebo_programs(folder, find_course(course), sensors, window)
    ]


class Running:
    """A program that ends with all that it started."""

    def __init__(self, program: Program, advice: str) -> None:
        self._program = program
        self._advice = f". {advice}" if advice and program.name == "gazebo" else ""
        self._process = subprocess.Popen(
            program.tied_command,
            env=os.environ | program.environment,
            stdin=subprocess.DEVNULL,
            stdout=sys.__stderr__,
            start_new_session=True,  # Ctrl-C must reach the supervisor first
        )

    def check(self) -> None:
        if self._program.vital and (status := self._process.poll()) is not None:
            name = self._program.name
            raise UserError(f"{name} ended unexpectedly, with status {status}{self._advice}")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for number in (signal.SIGINT, signal.SIGKILL):
            with suppress(ProcessLookupError):
                os.killpg(self._process.pid, number)
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(_GRACE_S)
