"""Starts what `--base` names."""

from contextlib import ExitStack
from dataclasses import dataclass, field
from typing import Any

from emg_driver.errors import UserError
from emgchair.live.children import Child
from wheelchair_base.course import find_course

_SIMULATED = ("sim", "gazebo")


@dataclass(frozen=True)
class Base:
    #: Supervisor settings that this base needs.
    settings: dict[str, Any] = field(default_factory=dict)
    children: tuple[Child, ...] = ()


def is_simulated(spec: str) -> bool:
    return spec in _SIMULATED


def start_base(spec: str, course: str, stamped: bool, stack: ExitStack) -> Base:
    """Start the base, to be ended by `stack`. Each has its own process, to time out in."""
    if spec == "ros":
        return Base()
    if spec == "sim":
        arguments = ["--ros-args", "-p", f"course:={find_course(course).name}"]
        arguments += ["-p", f"stamped:={stamped}"]
        child = Child("the simulator", "wheelchair_base.simulator_node", arguments)
        return Base({"use_scan": True, "watch_base": True}, (stack.enter_context(child),))
    raise UserError(f"unknown base {spec!r}; choose from sim, gazebo, ros and whill:PORT")
