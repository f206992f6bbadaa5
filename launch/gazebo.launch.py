"""Gazebo, driven by the synthetic person, a recording or a headband."""

from typing import Any

from wheelchair_base.course import find_course
from wheelchair_base.gazebo.programs import gazebo_programs
from wheelchair_bringup import parts
from wheelchair_bringup.arguments import DRIVING, EVERYWHERE, RIDER, SIMULATED, Given, switch
from wheelchair_bringup.description import describe
from wheelchair_bringup.plan import Plan

ARGUMENTS = (
    *RIDER,
    switch("sensors", True, "Simulate the laser and the sonars, which needs rendering"),
    switch("gui", True, "Open Gazebo's window, if there is a screen"),
    *SIMULATED,
    *DRIVING,
    *EVERYWHERE,
)


def make_plan(given: Given) -> Plan:
    plan = Plan(given)
    course, sensors = find_course(given["course"]), given.flag("sensors")
    window = given.flag("gui")
    plan.programs += gazebo_programs(given.scratch, course, sensors, window, given.namespace)
    parts.add_chair(plan, parts.simulated_chair(given, "gazebo"), use_scan=sensors)
    parts.add_source(plan, wait_for_base=True)
    parts.add_rviz(plan, sim_time=True)
    return plan


def generate_launch_description() -> Any:
    return describe(ARGUMENTS, make_plan)
