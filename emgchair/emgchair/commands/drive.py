"""`emgchair drive`: the live chair."""

import argparse
import json

from emg_common.errors import UserError
from emg_common.ros.names import checked_name
from emgchair.assembly import SIMULATORS, is_synthetic
from emgchair.chair_choices import DRIVING, confirmed_profile, find_profile
from emgchair.commands.live_options import add_live_options, describe_ending, run_live
from emgchair.commands.options import add_read_options, read_options
from emgchair.commands.settings import parse_setting
from emgchair.live.chair import NO_PROFILE
from emgchair.live.plan import Plan

_SCAN_SETTINGS = ("dwell_s", "sensitivity")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--source", help="a recording, a device, or synthetic, which is the default in a simulator"
    )
    parser.add_argument(
        "--profile",
        help="a profile's file, a rider's name, or demo; the default is the one that the carer "
        "confirmed on the page",
    )
    parser.add_argument("--base", default="sim", help="sim (default), gazebo, ros or whill:PORT")
    parser.add_argument("--armed", action="store_true", help="skip arming; simulators only")
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="a setting, such as max_speed_mps=0.4, or dwell_s=2 for a switch; may be repeated",
    )
    parser.add_argument(
        "--topic", default="cmd_vel", help="with --base ros, where to publish the velocity"
    )
    parser.add_argument("--record", metavar="BAG", help="record a rosbag2 there")
    parser.add_argument(
        "--call-relay", default="", metavar="PORT", help="a relay that a call for help closes"
    )
    parser.add_argument(
        "--wait-for-devices",
        action="store_true",
        help="start even if the WHILL or the relay is missing, and keep looking for it",
    )
    add_live_options(parser)
    add_read_options(parser)


def run(args: argparse.Namespace) -> int:
    source, folder = args.source or "synthetic", args.profiles.expanduser()
    if args.profile:
        profile, confirmed = find_profile(args.profile, folder, DRIVING), ""
    else:
        profile = "demo" if is_synthetic(source) else ""
        confirmed = str(confirmed_profile(folder, DRIVING) or "")
    if not (profile or confirmed) and args.headless:
        raise UserError(NO_PROFILE)
    checked_name(args.topic, f"--topic {args.topic!r}")
    if args.topic != "cmd_vel" and args.base != "ros":
        raise UserError("--topic is only for --base ros")
    settings = dict(parse_setting(text, _SCAN_SETTINGS) for text in args.set)
    scan_settings = {name: settings.pop(name) for name in _SCAN_SETTINGS if name in settings}
    plan = Plan(
        source=source if args.base in SIMULATORS else args.source or "",
        profile=profile,
        base=args.base,
        course=args.course,
        armed=args.armed,
        seconds=args.seconds,
        read_options=read_options(args),
        settings=settings,
        scan_settings=scan_settings,
        cmd_vel_topic=args.topic,
        record=args.record or None,
        laser=args.laser,
        stamped=settings.get("stamped", True),
        confirmed=confirmed,
        call_relay=args.call_relay,
        patient=args.wait_for_devices,
    )
    logbook, ending = run_live(args, plan)
    if args.json:
        commands = [{"t": each.t_s, "command": each.command} for each in logbook.commands]
        outcome = {"commands": commands, "distance_m": round(logbook.distance_m, 3)}
        print(json.dumps(outcome | {"ended": describe_ending(ending)}))
    else:
        print(f"Stopped after {logbook.distance_m:.1f} m: {ending.detail}.")
    return 0
