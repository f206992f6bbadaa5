"""Starts what `--base` names."""

from collections.abc import Callable, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field
from typing import Any, Protocol

from emg_driver.errors import UserError
from emg_driver.ros.process import Process
from emgchair.live.children import Child
from wheelchair_base.course import find_course

_SIMULATED = ("sim", "gazebo")


class _Checked(Protocol):
    def check(self) -> None:
        """Raise `UserError` if it has ended."""


@dataclass(frozen=True)
class Base:
    #: Supervisor settings that this base needs.
    settings: dict[str, Any] = field(default_factory=dict)
    children: tuple[_Checked, ...] = ()
    #: Makes its node, if it runs in the chair's own process.
    add_node: Callable[[Process], object] | None = None


def is_simulated(spec: str) -> bool:
    return spec in _SIMULATED


def start_base(
    spec: str, course: str, settings: Mapping[str, Any], window: bool, stack: ExitStack
) -> Base:
    """Start the base, to be ended by `stack`. Each times out in another process, or in hardware."""
    stamped = settings.get("stamped", True)
    if spec == "ros":
        return Base()
    if spec == "sim":
        arguments = ["--ros-args", "-p", f"course:={find_course(course).name}"]
        arguments += ["-p", f"stamped:={stamped}"]
        child = Child("the simulator", "wheelchair_base.simulator_node", arguments)
        return Base({"use_scan": True, "watch_base": True}, (stack.enter_context(child),))
    if spec == "gazebo":
        from emgchair.live.gazebo import start_gazebo

        return start_gazebo(
            course, stamped, stack, sensors=settings.get("use_scan", True), window=window
        )
    kind, _, port = spec.partition(":")
    if kind == "whill" and port:
        from wheelchair_base.whill_node import WhillNode

        parameters = {"port": port, "stamped": stamped}
        if "sensor_timeout_s" in settings:
            parameters["timeout_s"] = settings["sensor_timeout_s"]
        return Base({"watch_base": True}, add_node=lambda process: WhillNode(process, parameters))
    raise UserError(f"unknown base {spec!r}; choose from sim, gazebo, ros and whill:PORT")
