"""The groups of nodes that the launch files are made of."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

import yaml

from emg_access.profile import load_any_profile
from emg_classifier import profile_file
from emg_common.errors import UserError
from emg_driver.recordings import ReadOptions
from emgchair.assembly import Chair, Part, is_synthetic, recorder
from wheelchair_base.gazebo.installation import find_ros_program
from wheelchair_base.gazebo.programs import Program
from wheelchair_base.gazebo.world import chair_urdf
from wheelchair_bringup.arguments import Given
from wheelchair_bringup.plan import Plan

_REMOTE = "remote"


def add_chair(plan: Plan, chair: Chair, **supervisor: Any) -> None:
    """Add all but the source. `supervisor` fixes more of its settings."""
    given = plan.given
    profile = chair.profile or profile_file.DEMO * is_synthetic(chair.source)
    if not profile and not given.flag("page"):
        raise UserError("profile:= is needed; make one with `emgchair calibrate`")
    chair = replace(chair, profile=profile, stamped=given.flag("stamped"), record=_bag(given))
    plan.parts += chair.parts(**{"replay_rate": 1.0, **supervisor})
    if given.flag("page"):
        port = [f"--port={given['port']}"] if given["port"] else []
        flags = (*port, f"--profile={profile}", "--no-browser")
        plan.parts.append(Part("emgchair.page.page_node", alone=True, vital=False, arguments=flags))


def simulated_chair(given: Given, base: str, **more: Any) -> Chair:
    ride = {"course": given["course"], "armed": given.flag("armed"), **more}
    return Chair(given.values.get("source", ""), given.path("profile"), base, **ride)


def add_recorder(plan: Plan) -> None:
    plan.parts += recorder(_bag(plan.given))


def _bag(given: Given) -> str | None:
    path = given.path("record_to")
    if path and Path(path).exists():
        raise UserError(f"{path} exists already, and a bag is never overwritten")
    return path if path or given.flag("record") else None


def listeners(plan: Plan) -> list[str]:
    """Name the nodes so far that must not miss the first sample."""
    return [part.name for part in plan.parts if part.vital or part.name == "recorder"]


def add_source(plan: Plan, wait_for_base: bool = False, real_base: bool = False) -> None:
    """Add it last, as it waits for the nodes before it."""
    source = plan.given.path("source")
    if source != _REMOTE:
        waits: dict[str, Any] = {"wait_for": listeners(plan), "wait_for_base": wait_for_base}
        former = _former_channels(plan, source)
        plan.add("emg_driver.source_node", source=source, real_base=real_base, **waits, **former)


def _former_channels(plan: Plan, source: str) -> dict[str, Any]:
    """A recording's columns must have the names that the profile knows them by."""
    path = plan.given.path("profile") if plan.given.values.get("profile") else ""
    if not (path and os.path.isfile(source)):  # noqa: PTH113 - unlike Path's, it never raises
        return {}
    options = profile_file.options_for(load_any_profile(path), ReadOptions())
    return {"former_channels": list(options.former_channels)}


def add_rviz(plan: Plan, sim_time: bool = False) -> None:
    given = plan.given
    if not given.flag("rviz"):
        return
    model = given.scratch / "model.yaml"
    parameters = {"robot_description": chair_urdf(rolling=False), "use_sim_time": sim_time}
    model.write_text(yaml.safe_dump({"/**": {"ros__parameters": parameters}}), encoding="utf-8")
    flags = ["--ros-args", "-r", f"__ns:={given.namespace}", "--params-file", str(model)]
    flags += ["-r", "/tf:=tf", "-r", "/tf_static:=tf_static"]
    view = ("-d", str(given.share / "config" / "chair.rviz"))
    for name, arguments in (("robot_state_publisher", ()), ("rviz2", view)):
        if not (path := find_ros_program(name, name)):
            package = "ros-jazzy-" + name.replace("_", "-")
            raise UserError(f"rviz:=true needs {name}: sudo apt install {package}")
        plan.programs.append(Program(name, (path, *arguments, *flags), vital=False))
