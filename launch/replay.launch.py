"""`ros2 bag play` feeds a bag's raw samples, and nothing else, to a simulated chair."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from emg_common.errors import UserError
from emg_driver.recordings import ReadOptions, open_recording
from emg_driver.recordings.bags.recording import BagRecording, recorded_profile
from wheelchair_base.gazebo.programs import Program
from wheelchair_bringup import parts
from wheelchair_bringup.arguments import DRIVING, EVERYWHERE, SIMULATED, Argument, Given, switch
from wheelchair_bringup.description import describe
from wheelchair_bringup.plan import Plan

ARGUMENTS = (
    Argument("bag", None, "The bag to play"),
    Argument("profile", "", "The rider's profile; that in the bag if empty"),
    Argument("topic", "", "The samples' topic, if the bag holds several chairs"),
    Argument("rate", "1", "Seconds of the bag each second"),
    switch("loop", False, "Play it over and over; each jump back disarms the chair"),
    switch("clock", False, "Publish /clock, and run the supervisor on it"),
    switch("armed", True, "Skip the first arming"),
    *SIMULATED,
    *DRIVING,
    *EVERYWHERE,
)


def make_plan(given: Given) -> Plan:
    bag = open_recording(given.path("bag"), ReadOptions(stream=given["topic"] or None))
    if not isinstance(bag, BagRecording):
        raise UserError(f"{bag.path} is not a bag; sim.launch.py takes any recording as source:=")
    rate = given.number("rate", 0.25, 20)
    plan, chair = Plan(given), parts.simulated_chair(given, "sim")
    chair = replace(chair, profile=chair.profile or _extract_profile(bag.path, given.scratch))
    parts.add_chair(plan, chair, replay_rate=rate, use_sim_time=given.flag("clock"))
    plan.add("emgchair.bags.cue_node", wait_for=parts.listeners(plan), wait_for_base=True)
    parts.add_rviz(plan)

    command = ["ros2", "bag", "play", str(bag.path.resolve()), "--rate", str(rate)]
    command += ["--start-paused", "--disable-keyboard-controls"]
    command += ["--loop"] * given.flag("loop") + ["--clock"] * given.flag("clock")
    command += ["--topics", bag.topic]
    command += ["--remap", f"__ns:={given.namespace}", f"{bag.topic}:=emg/raw"]
    plan.programs.append(Program("player", tuple(command)))
    return plan


def _extract_profile(bag: Path, folder: Path) -> str:
    path = folder / "profile.json"
    path.write_text(recorded_profile(bag), encoding="utf-8")
    return str(path)


def generate_launch_description() -> Any:
    return describe(ARGUMENTS, make_plan)
