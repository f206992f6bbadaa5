"""Runs the chair's nodes in this process, and its simulator beside it."""

from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from typing import Any

from emg_access.profile import AccessProfile, load_any_profile
from emg_classifier.profile import Profile
from emg_classifier.profile_file import options_for
from emg_common.errors import UserError
from emg_common.notices import tell
from emg_common.ros.claim import claim
from emg_common.ros.process import Ending, Process
from emg_driver.front_end import FrontEnd
from emg_driver.sources import Source, open_source
from emg_driver.sources.own_headband import open_own_source
from emgchair.live.children import Child
from emgchair.live.gazebo import start_gazebo
from emgchair.live.logbook import Logbook
from emgchair.live.plan import Plan
from emgchair.live.ride import Ride
from emgchair.one_process import node_class
from wheelchair_base.whill.footprint import check_footprint
from wheelchair_hmi.ros.velocity_output import SIMULATED_TOPIC
from wheelchair_hmi.settings import Settings

NO_PROFILE = "--profile is needed; make one with `emgchair calibrate`"


def run_chair(
    plan: Plan, start_page: Callable[[str, str, ExitStack], None] | None
) -> tuple[Logbook, Ending]:
    _refuse_mistakes(plan)
    with ExitStack() as stack:
        plan, source = _open(plan, stack)
        if not (plan.profile or start_page):
            raise UserError(NO_PROFILE)
        parts = plan.parts()
        if plan.scan_settings and not any(part.name == "scan" for part in parts):
            name = next(iter(plan.scan_settings))
            raise UserError(f"{name} is only for a switch or click profile")
        if start_page:
            start_page(plan.source, plan.profile, stack)
        given = {"supervisor": plan.settings, "scan": plan.scan_settings}
        if "sensor_timeout_s" in plan.settings:
            given["whill"] = {"timeout_s": plan.settings["sensor_timeout_s"]}
        parameters = {p.name: p.usual | given.get(p.name, {}) | p.fixed for p in parts}
        programs: list[Any] = []
        if plan.base == "gazebo":
            sensors = parameters["supervisor"]["use_scan"]
            programs += start_gazebo(plan.course, sensors, bool(start_page), stack)
        for part in parts:
            if part.alone:
                child = Child(f"the {part.name}", part.module, (), parameters[part.name])
                programs.append(stack.enter_context(child))
        remap = ["--ros-args", "-r", f"cmd_vel:={plan.cmd_vel_topic}"]
        process = stack.enter_context(Process(["emgchair", *remap]))
        nodes = {
            part.name: node_class(part.module)(process, parameters[part.name])
            for part in parts
            if not part.alone
        }
        checks = [each.check for each in programs]
        ride = Ride(plan, process, source, nodes, checks, bool(start_page))
        return ride.logbook, ride.run()


def _refuse_mistakes(plan: Plan) -> None:
    """This comes before a simulator or a page of ours can reach another chair."""
    if plan.armed and not plan.simulated:
        raise UserError(f"--armed is only for the bases sim and gazebo, not {plan.base}")
    if not plan.source:
        raise UserError(f"--base {plan.base} needs --source, such as --source brainflow:muse_2")
    if plan.laser != "ideal" and plan.base != "sim":
        raise UserError("--laser is only for --base sim")
    Settings(**plan.settings, simulated_base=plan.simulated)
    if plan.whill_port:
        check_footprint(plan.settings)
    topic = SIMULATED_TOPIC if plan.simulated else plan.cmd_vel_topic
    claim(["/hmi/arm", "/" + topic.removeprefix("/")]).close()


def _open(plan: Plan, stack: ExitStack) -> tuple[Plan, Source]:
    """Open the source, and settle which profile goes with it."""
    profile = _load_confirmed(plan.confirmed) if plan.confirmed else _load(plan.profile)
    options = options_for(profile, plan.read_options) if profile else plan.read_options
    opener = open_source if plan.simulated else open_own_source
    source = stack.enter_context(opener(plan.source, options))
    FrontEnd(source.rate_hz, source.channels)  # refuses a rate that it cannot work at
    if plan.confirmed:
        if profile and _fits(profile, plan.confirmed, source):
            return replace(plan, profile=plan.confirmed), source
        profile = _load(plan.profile)
    if profile:
        profile.check_montage(source.rate_hz, source.channels)
    return plan, source


def _load(path: str) -> Profile | AccessProfile | None:
    return load_any_profile(path) if path else None


def _load_confirmed(path: str) -> Profile | AccessProfile | None:
    """Whatever is wrong with it, the page must still start, so that the carer can mend it."""
    try:
        return _load(path)
    except UserError as error:
        tell(str(error))
        return None


def _fits(profile: Profile | AccessProfile, path: str, source: Source) -> bool:
    try:
        profile.check_montage(source.rate_hz, source.channels)
    except UserError as error:
        tell(f"the confirmed profile {path} is not used: {error}")
        return False
    tell(f"using the confirmed profile {path}")
    return True
