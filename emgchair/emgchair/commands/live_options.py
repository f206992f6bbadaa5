"""What `drive` and `demo` share."""

import argparse
from functools import partial

from emg_common.ros.process import Ending
from emgchair.commands.options import add_seconds_option
from emgchair.commands.page_options import add_page_options
from emgchair.live.chair import run_chair
from emgchair.live.logbook import Logbook
from emgchair.live.page import start_page
from emgchair.live.plan import Plan
from wheelchair_base.course import COURSES, DEFAULT_COURSE, find_course
from wheelchair_base.sim.cheap_sensors import LASERS


def add_live_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--headless", action="store_true", help="serve no web page")
    add_page_options(parser)
    add_seconds_option(parser)
    parser.add_argument(
        "--course",
        default=DEFAULT_COURSE,
        help=f"the simulator's course: {', '.join(COURSES)}, home or home:SEED",
    )
    parser.add_argument(
        "--laser",
        choices=LASERS,
        default="ideal",
        help="the built-in simulator's; a cheap one comes with odometry that drifts",
    )
    parser.add_argument("--json", action="store_true", help="print the outcome as JSON")


def run_live(args: argparse.Namespace, plan: Plan) -> tuple[Logbook, Ending]:
    find_course(args.course)
    return run_chair(plan, None if args.headless else partial(start_page, args))


def describe_ending(ending: Ending) -> dict[str, str]:
    """Say, for `--json`, why a run ended."""
    return {"reason": ending.reason, "detail": ending.detail}
