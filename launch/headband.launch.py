"""The headband's computer, when the chair has another: it only publishes `emg/raw`."""

from typing import Any

from wheelchair_bringup import parts
from wheelchair_bringup.arguments import EVERYWHERE, Argument, Given
from wheelchair_bringup.description import describe
from wheelchair_bringup.plan import Plan

ARGUMENTS = (Argument("source", None, "As --source"), *EVERYWHERE)


def make_plan(given: Given) -> Plan:
    plan = Plan(given)
    parts.add_recorder(plan)
    parts.add_source(plan, real_base=True)
    return plan


def generate_launch_description() -> Any:
    return describe(ARGUMENTS, make_plan)
