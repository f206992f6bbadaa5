"""The built-in simulator, driven by the synthetic person, a recording or a headband."""

from typing import Any

from wheelchair_base.sim.cheap_sensors import LASERS
from wheelchair_bringup import parts
from wheelchair_bringup.arguments import DRIVING, EVERYWHERE, RIDER, SIMULATED, Argument, Given
from wheelchair_bringup.description import describe
from wheelchair_bringup.plan import Plan

ARGUMENTS = (
    *RIDER,
    Argument("laser", "ideal", "A cheap laser comes with odometry that drifts", tuple(LASERS)),
    *SIMULATED,
    *DRIVING,
    *EVERYWHERE,
)


def make_plan(given: Given) -> Plan:
    plan, laser = Plan(given), given["laser"]
    chair = parts.simulated_chair(given, "sim", laser=laser)
    parts.add_chair(plan, chair, scan_pose=list(LASERS[laser]))
    parts.add_source(plan, wait_for_base=True)
    parts.add_rviz(plan)
    return plan


def generate_launch_description() -> Any:
    return describe(ARGUMENTS, make_plan)
