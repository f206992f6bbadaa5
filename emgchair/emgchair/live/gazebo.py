"""Starts Gazebo, its bridge and the watchdog as the base."""

import os
import signal
import subprocess
import sys
from contextlib import ExitStack, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Self

from emg_common.errors import UserError
from emgchair.live.children import Child
from emgchair.live.running_base import Base
from wheelchair_base.course import find_course
from wheelchair_base.gazebo.programs import Program, gazebo_programs

_GRACE_S = 5.0
_NO_RENDERING = "If Gazebo cannot render here, --set use_scan=false leaves out the laser and sonars"


def start_gazebo(
    course: str, stamped: bool, stack: ExitStack, sensors: bool = True, window: bool = False
) -> Base:
    folder = Path(stack.enter_context(TemporaryDirectory(prefix="emgchair-gazebo-")))
    programs = gazebo_programs(folder, find_course(course), sensors, window)
    children: list[_Running | Child] = [
        stack.enter_context(_Running(program, _NO_RENDERING if sensors else ""))
        for program in programs
    ]
    arguments = ["--ros-args", "-p", f"stamped:={stamped}"]
    watchdog = Child("the watchdog", "wheelchair_base.gazebo.watchdog_node", arguments)
    children.append(stack.enter_context(watchdog))
    return Base(
        {"use_scan": sensors, "watch_base": True, "scan_pose": (0.0, 0.0, 0.0)}, tuple(children)
    )


class _Running:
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
