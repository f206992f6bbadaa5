"""A switch, click, jaw monitor, Morse or words, on a source of its own or beside the chair."""

from typing import Any

from emgchair.assembly import SOUNDS
from wheelchair_bringup.arguments import EVERYWHERE, Argument, Given
from wheelchair_bringup.description import describe
from wheelchair_bringup.parts import add_recorder, add_source
from wheelchair_bringup.plan import Plan

ARGUMENTS = (
    Argument("source", None, "As --source, or `chair` for the running chair's emg/raw"),
    Argument("profile", None, "A switch, click, jaw, morse or words profile"),
    Argument("output", "topic", "As --output, with commas between several"),
    Argument("mode", "momentary", "Of a key or a relay", ("momentary", "timed", "latched")),
    Argument("log", "", "A new CSV file for the jaw monitor's episodes"),
    *EVERYWHERE,
)


def make_plan(given: Given) -> Plan:
    plan, shared = Plan(given), given["source"] == "chair"
    plan.add(
        "emg_access.access_node",
        profile=given.path("profile"),
        output=given["output"],
        mode=given["mode"],
        log=given.path("log"),
        with_chair=shared,
    )
    add_recorder(plan)
    if not shared:
        plan.parts.append(SOUNDS)
        add_source(plan)
        # A source of our own must never reach a chair that listens to emg/raw.
        plan.remappings["emg/raw"] = "access/raw"
    return plan


def generate_launch_description() -> Any:
    return describe(ARGUMENTS, make_plan)
