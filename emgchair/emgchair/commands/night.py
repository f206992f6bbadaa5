"""`emgchair night`: the jaw monitor's report of a recording, or of its live log."""

import argparse
import json
from contextlib import closing
from pathlib import Path

from emg_access.jaw_monitor.episode_log import EpisodeLog, read_log
from emg_access.jaw_monitor.episodes import ALARM_S, Episode, Episodes
from emg_access.jaw_monitor.night_report import PLOT_FORMATS, headline, save_plot, totals
from emg_access.listener import listen_to_file
from emg_access.profile import load_access_profile
from emg_common.errors import UserError
from emg_common.progress import progress
from emgchair.commands.options import add_read_options, read_options
from emgchair.stored_files import PLOT, check_replaceable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a recording, or `access --log`'s")
    parser.add_argument("--profile", help="a jaw profile, for a recording")
    parser.add_argument("-o", "--output", type=Path, metavar="PLOT", help="a .png, .pdf or .svg")
    parser.add_argument("--log", type=Path, metavar="FILE.csv", help="also write the episodes")
    parser.add_argument(
        "--alarm", type=float, default=ALARM_S, metavar="S", help="the clench that alarms"
    )
    parser.add_argument("--json", action="store_true", help="print the totals as JSON")
    add_read_options(parser)


def run(args: argparse.Namespace) -> int:
    if args.output and args.output.suffix[1:].lower() not in PLOT_FORMATS:
        raise UserError(f"the plot's name must end in .png, .pdf or .svg: {args.output}")
    if args.output:
        check_replaceable(args.output, PLOT)
    if not args.alarm > 0:
        raise UserError("--alarm must be a number of seconds above 0")
    if args.log and args.log.exists():
        raise UserError(f"{args.log} exists already; give the log a new name")
    episodes = _monitor(args) if args.profile else list(read_log(args.file))
    if not episodes:
        raise UserError(f"{args.file} is too short to report on")
    if args.log:
        with closing(EpisodeLog(args.log)) as log:
            for episode in episodes:
                log.write(episode)
    if args.output:
        save_plot(episodes, args.output)
    facts = totals(episodes)
    print(json.dumps(facts) if args.json else headline(facts))
    return 0


def _monitor(args: argparse.Namespace) -> list[Episode]:
    profile = load_access_profile(args.profile)
    if profile.method != "jaw":
        raise UserError(f"the profile {args.profile} is for {profile.method}, not for jaw")
    cutter = Episodes(args.alarm)
    readings = progress(listen_to_file(profile, args.file, read_options(args)), "windows")
    return [episode for reading in readings for episode in cutter.push(reading)] + cutter.finish()
