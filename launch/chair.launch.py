"""The computer on the chair: a real source and a real base. It always starts disarmed."""

from typing import Any

from emg_common.errors import UserError
from wheelchair_base.whill.footprint import footprint
from wheelchair_bringup import parts
from wheelchair_bringup.arguments import DRIVING, EVERYWHERE, Argument, Given
from wheelchair_bringup.description import describe
from wheelchair_bringup.plan import Plan

ARGUMENTS = (
    Argument("source", None, "As --source, or `remote` if the headband is on another computer"),
    Argument("profile", "", "The rider's profile; without one, calibrate on the page"),
    Argument("base", "ros", "ros (only publish the velocity) or whill:PORT"),
    Argument("cmd_vel", "cmd_vel", "The topic that the velocity is published on"),
    Argument("call_relay", "", "The port of a relay that a call for help closes"),
    *DRIVING,
    *EVERYWHERE,
)


def make_plan(given: Given) -> Plan:
    if given.flag("armed"):
        raise UserError("armed:=true is only for sim, gazebo and replay, not for a real chair")
    plan = Plan(given, "chair.yaml", remappings={"cmd_vel": given.ros_name("cmd_vel")})
    kind, _, port = given["base"].partition(":")
    if kind == "whill" and port:
        plan.add("wheelchair_base.whill.whill_node", port=port, stamped=given.flag("stamped"))
        parts.add_driving(plan, given.path("profile"), watch_base=True)
        (supervisor,) = (part for part in plan.parts if part.name == "supervisor")
        supervisor.parameters.update(footprint(plan.parameters()["supervisor"]))
    elif given["base"] == "ros":
        parts.add_driving(plan, given.path("profile"))
    else:
        raise UserError(f"base:={given['base']} is neither ros nor whill:PORT")
    if given["call_relay"]:
        plan.add("emgchair.call_node", vital=False, port=given["call_relay"])
    parts.add_recorder(plan)
    parts.add_source(plan, real_base=True)
    return plan


def generate_launch_description() -> Any:
    return describe(ARGUMENTS, make_plan)
