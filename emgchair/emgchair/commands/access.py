"""`emgchair access`: the live switch, click, jaw monitor, Morse or words."""

import argparse
import json
import math
import sys
import time
from contextlib import ExitStack
from dataclasses import asdict
from functools import partial

from emg_access.access_node import AccessNode, Settings
from emg_access.jaw_monitor.episodes import ALARM_S
from emg_access.listener import Listener, Reading
from emg_access.outputs.devices import SPECS
from emg_access.outputs.panel import MODES
from emg_access.profile import load_access_profile
from emg_classifier.profile_file import options_for
from emg_common.errors import UserError
from emg_common.notices import tell
from emg_common.outlet import Outlet
from emg_common.ros.process import Ending, Process
from emg_driver.source_node import SourceNode
from emg_driver.sources import open_source
from emgchair.chair_choices import COMPUTER, find_profile
from emgchair.commands.live_options import describe_ending
from emgchair.commands.options import add_read_options, add_seconds_option, read_options
from emgchair.commands.page_options import add_page_options
from emgchair.live.page import start_page
from emgchair.live.rider_watch import CHANGED, RiderWatch
from emgchair.sounds_node import SoundsNode

_CHAIR = "chair"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--source",
        required=True,
        help=f"a device, a recording, synthetic, or {_CHAIR} for the running chair's signal",
    )
    parser.add_argument(
        "--profile",
        help=f"a profile's file, or a rider's name; with --source {_CHAIR}, the default is the one "
        "that is confirmed for whoever is in the chair",
    )
    parser.add_argument("--output", action="append", metavar="O", help=f"{SPECS}; may be repeated")
    parser.add_argument("--mode", choices=MODES, default=MODES[0], help="of a key or a relay")
    parser.add_argument(
        "--hold", type=float, default=1.0, metavar="S", help="how long a timed contact is closed"
    )
    parser.add_argument(
        "--sensitivity",
        "--gain",
        type=float,
        default=1.0,
        metavar="N",
        help="from 0.25 (hard to set off) to 4 (easy); 1 is as calibrated",
    )
    parser.add_argument(
        "--alarm", type=float, default=ALARM_S, metavar="S", help="jaw: the clench that alarms"
    )
    parser.add_argument("--log", default="", metavar="FILE.csv", help="jaw: log the episodes")
    parser.add_argument(
        "--signal-timeout",
        type=float,
        default=Settings.signal_timeout_s,
        metavar="S",
        help="every output opens after a silence this long (default: %(default)s)",
    )
    parser.add_argument("--headless", action="store_true", help="serve no web page")
    add_seconds_option(parser)
    parser.add_argument("--json", action="store_true", help="print the commands as JSON at the end")
    add_page_options(parser)
    add_read_options(parser)


def run(args: argparse.Namespace) -> int:
    commands: list[dict[str, object]] = []
    if args.profile:
        path = find_profile(args.profile, args.profiles.expanduser(), COMPUTER)
        ending, _ = _listen(args, path, commands, follow=False)
    elif args.source == _CHAIR:
        ending, path = _wait_for_a_rider(args)
        while ending.reason == CHANGED:
            ending, path = (
                _listen(args, path, commands, follow=True) if path else _wait_for_a_rider(args)
            )
    else:
        raise UserError("--profile is needed; make one with `emgchair calibrate --method`")
    if args.json:
        print(json.dumps({"commands": commands, "ended": describe_ending(ending)}))
    return 0


def _wait_for_a_rider(args: argparse.Namespace) -> tuple[Ending, str]:
    print("Waiting for a rider whose profile for the computer is confirmed.", file=sys.stderr)
    end_s = time.monotonic() + args.seconds
    with Process(["emgchair"]) as process:
        watch = RiderWatch(process, args.profiles.expanduser(), "")

        def poll() -> None:
            watch.poll()
            if time.monotonic() >= end_s:
                process.end("shutdown", "the time is up")

        return process.run(poll), watch.wanted


def _listen(
    args: argparse.Namespace, path: str, commands: list[dict[str, object]], follow: bool
) -> tuple[Ending, str]:
    """Return why it ended, and the profile that is wanted by then."""
    shared = args.source == _CHAIR
    settings = Settings(
        profile=path,
        output=",".join(args.output or ["topic"]),
        mode=args.mode,
        hold_s=args.hold,
        sensitivity=args.sensitivity,
        alarm_s=args.alarm,
        log=args.log,
        with_chair=shared,
        signal_timeout_s=args.signal_timeout,
    )
    profile = load_access_profile(path)

    def note(reading: Reading) -> None:
        command: dict[str, object] = {"t": reading.t_s, "command": reading.command}
        if args.json:
            commands.append(command)
        else:
            lines.put(json.dumps(command))

    with ExitStack() as stack:
        lines: Outlet[str] = Outlet(partial(print, flush=True), _report_loss)
        stack.callback(lines.close)
        source = None
        if not shared:
            options = options_for(profile, read_options(args))
            source = stack.enter_context(open_source(args.source, options))
            Listener(profile, source.rate_hz, source.channels)  # refuses another montage
        if not (args.headless or shared):  # the chair's own page shows a shared one
            start_page(args, args.source, path, stack)
        # A source of our own must never reach a chair that listens to emg/raw.
        remap = [] if shared else ["--ros-args", "-r", "emg/raw:=access/raw"]
        process = stack.enter_context(Process(["emgchair", *remap]))
        node = AccessNode(process, asdict(settings), note)
        watch = RiderWatch(process, args.profiles.expanduser(), path) if follow else None
        if source:
            SoundsNode(process)
            feed = SourceNode(process, {"source": args.source}, source, lambda: node.settled)
            feed.vital = False
        print(f"The {profile.method} method is listening. Ctrl-C ends it.", file=sys.stderr)
        end_s = math.inf

        def poll() -> None:
            nonlocal end_s
            if watch:
                watch.poll()
            if node.settled:
                end_s = min(end_s, time.monotonic() + args.seconds)
            if time.monotonic() >= end_s:
                process.end("shutdown", "the time is up")

        return process.run(poll), watch.wanted if watch else path


def _report_loss(count: int) -> None:
    tell(f"{count} commands were not printed while output was held up")
