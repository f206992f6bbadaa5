"""Starts what `--base` names."""

from collections.abc import Mapping
from contextlib import ExitStack
from typing import Any

from emg_common.errors import UserError
from emgchair.live.children import Child
from emgchair.live.running_base import Base
from wheelchair_base.course import find_course
from wheelchair_base.sim.cheap_sensors import LASERS
from wheelchair_base.whill.footprint import footprint

_SIMULATED = ("sim", "gazebo")


def is_simulated(spec: str) -> bool:
    return spec in _SIMULATED


def start_base(
    spec: str,
    course: str,
    settings: Mapping[str, Any],
    window: bool,
    stack: ExitStack,
    laser: str = "ideal",
    patient: bool = False,
) -> Base:
    """Start the base, to be ended by `stack`. Each times out in another process, or in hardware."""
    stamped = settings.get("stamped", True)
    if laser != "ideal" and spec != "sim":
        raise UserError("--laser is only for --base sim")
    if spec == "ros":
        return Base()
    if spec == "sim":
        arguments = ["--ros-args", "-p", f"course:={find_course(course).name}"]
        arguments += ["-p", f"stamped:={stamped}", "-p", f"laser:={laser}"]
        child = Child("the simulator", "wheelchair_base.sim.simulator_node", arguments)
        sensors = {"use_scan": True, "watch_base": True, "scan_pose": tuple(LASERS[laser])}
        return Base(sensors, (stack.enter_context(child),))
    if spec == "gazebo":
        from emgchair.live.gazebo import start_gazebo

        return start_gazebo(
            course, stamped, stack, sensors=settings.get("use_scan", True), window=window
        )
    kind, _, port = spec.partition(":")
    if kind == "whill" and port:
        from wheelchair_base.whill.whill_node import WhillNode

        parameters = {"port": port, "stamped": stamped, "patient": patient}
        if "sensor_timeout_s" in settings:
            parameters["timeout_s"] = settings["sensor_timeout_s"]
        needs = {"watch_base": True} | footprint(settings)
        return Base(needs, add_node=lambda process: WhillNode(process, parameters))
    raise UserError(f"unknown base {spec!r}; choose from sim, gazebo, ros and whill:PORT")
