"""The groups of nodes that the launch files are made of."""

import os
from pathlib import Path
from typing import Any

import yaml

from emg_access.profile import load_any_profile
from emg_classifier import profile_file
from emg_classifier.profile import METHOD
from emg_common.errors import UserError
from emg_driver.recordings import ReadOptions
from wheelchair_base.course import find_course
from wheelchair_base.gazebo.programs import Program, find_ros_program
from wheelchair_base.gazebo.world import chair_urdf
from wheelchair_bringup.plan import Part, Plan

_REMOTE = "remote"


def is_synthetic(source: str) -> bool:
    return source.partition(":")[0] == "synthetic"


def add_driving(plan: Plan, profile: str, **supervisor: Any) -> None:
    """Add everything from `emg/raw` to `cmd_vel`. Only a simulation may loosen `supervisor`."""
    given = plan.given
    if not profile and is_synthetic(given.values.get("source", "")):
        profile = profile_file.DEMO
    if not profile and not given.flag("page"):
        raise UserError("profile:= is needed; make one with `emgchair calibrate`")
    real: dict[str, Any] = {"simulated_base": False, "start_armed": False, "replay_rate": 1.0}
    plan.add("wheelchair_hmi.supervisor_node", stamped=given.flag("stamped"), **real | supervisor)
    if profile and profile_file.method_of(profile) != METHOD:
        plan.add("emg_access.scanning.scan_node", profile=profile)
    else:
        plan.add("wheelchair_hmi.table_node")
        plan.add("emg_classifier.classifier_node", profile=profile)
        plan.add("emg_features.features_node")
        plan.add("emg_driver.front_end_node")
    plan.add("emgchair.sounds_node", vital=False)
    if given.flag("page"):
        port = [f"--port={given['port']}"] if given["port"] else []
        flags = (*port, f"--profile={profile}", "--no-browser")
        plan.parts.append(Part("emgchair.page.page_node", alone=True, vital=False, arguments=flags))


def add_recorder(plan: Plan) -> None:
    path = plan.given.path("record_to")
    if path and Path(path).exists():
        raise UserError(f"{path} exists already, and a bag is never overwritten")
    if path or plan.given.flag("record"):
        plan.add("emgchair.bags.recorder_node", vital=False, path=path)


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


def add_simulated_ride(plan: Plan, **supervisor: Any) -> None:
    """Add all but the simulated base itself."""
    given = plan.given
    armed = given.flag("armed")
    add_driving(plan, given.path("profile"), simulated_base=True, start_armed=armed, **supervisor)
    if is_synthetic(given["source"]):
        scanned = any(part.name == "scan" for part in plan.parts)
        pilot = "emg_access.scanning.pilot_node" if scanned else "wheelchair_base.rider.pilot_node"
        plan.add(pilot, course=given["course"])
    add_recorder(plan)
    add_source(plan, wait_for_base=True)


def add_simulator(plan: Plan, **more: Any) -> None:
    course, stamped = find_course(plan.given["course"]).name, plan.given.flag("stamped")
    plan.add(
        "wheelchair_base.sim.simulator_node", alone=True, course=course, stamped=stamped, **more
    )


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
