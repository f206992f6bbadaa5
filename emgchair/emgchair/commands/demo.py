"""`emgchair demo`: the synthetic person drives the built-in course, through the live nodes."""

import argparse
import json
import sys
from pathlib import Path

from emgchair.commands.live_options import add_live_options, describe_ending, run_live
from emgchair.live.plan import Plan
from emgchair.path_picture import save_path_picture
from emgchair.stored_files import PLOT, check_replaceable
from wheelchair_base.course import find_course


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_live_options(parser)
    parser.add_argument("--base", choices=("sim", "gazebo"), default="sim", help="the simulator")
    parser.add_argument("--record", metavar="BAG", help="record a rosbag2 there")
    parser.add_argument("--seed", type=int, default=0, help="which synthetic person drives")
    parser.add_argument(
        "--picture",
        type=Path,
        default=Path("emgchair-demo.png"),
        metavar="FILE.png",
        help="where to save the picture of the path (default: %(default)s)",
    )


def run(args: argparse.Namespace) -> int:
    check_replaceable(args.picture, PLOT)
    plan = Plan(
        source=f"synthetic:{args.seed}",
        profile="demo",
        base=args.base,
        record=args.record or None,
        laser=args.laser,
        course=args.course,
        armed=True,
        seconds=args.seconds,
        # Nobody sits in this chair, and a laptop may be busy with other things.
        settings={"signal_timeout_s": 1.0, "sensor_timeout_s": 1.0, "scan_timeout_s": 1.0},
        laps=not args.headless and sys.stdin.isatty(),
        keep_track=True,
    )
    logbook, ending = run_live(args, plan)
    commands = [(each.t_s, each.command) for each in logbook.commands]
    title = f"Synthetic person {args.seed}"
    save_path_picture(args.picture, find_course(args.course), logbook.track, commands, title)
    collisions = logbook.score.collisions if logbook.score else 0
    if args.json:
        outcome = {
            "distance_m": round(logbook.distance_m, 3),
            "collisions": collisions,
            "at_goal": bool(logbook.score and logbook.score.at_goal),
            "commands": [{"t": t_s, "command": command} for t_s, command in commands],
            "picture": str(args.picture),
            "ended": describe_ending(ending),
        }
        print(json.dumps(outcome))
    else:
        print(f"{logbook.distance_m:.1f} m with {collisions} collisions: {ending.detail}.")
        print(f"The path is in {args.picture}")
    return 0
