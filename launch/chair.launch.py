"""The computer on the chair: a real source and a real base. It always starts disarmed."""

from typing import Any

from emg_common.errors import UserError
from emgchair.assembly import Chair
from wheelchair_base.whill.footprint import check_footprint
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
    relay = given["call_relay"]
    chair = Chair(given["source"], given.path("profile"), given["base"], call_relay=relay)
    if chair.whill_port:
        parts.add_chair(plan, chair, watch_base=True)  # whatever a copy of chair.yaml says
        check_footprint(plan.parameters()["supervisor"])
    elif chair.base == "ros":
        parts.add_chair(plan, chair)
    else:
        raise UserError(f"base:={chair.base} is neither ros nor whill:PORT")
    parts.add_source(plan, real_base=True)
    return plan


def generate_launch_description() -> Any:
    return describe(ARGUMENTS, make_plan)
