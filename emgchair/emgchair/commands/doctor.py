"""`emgchair doctor`: checks the installation, ports, signal and base, and says what to mend."""

import argparse
import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict

from emg_access.profile import load_any_profile
from emg_classifier.profile_file import options_for
from emg_common.errors import UserError
from emgchair.checkup.base import check_base
from emgchair.checkup.computer import check_installation, check_ports
from emgchair.checkup.extras import check_extras
from emgchair.checkup.finding import Finding, Level
from emgchair.checkup.signal import check_signal
from emgchair.commands.options import add_read_options, read_options
from emgchair.commands.settings import parse_setting

_SHORTEST_S, _LONGEST_S = 1.5, 600.0


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--source", metavar="S", help="listen to this source, with a face at rest")
    parser.add_argument("--profile", metavar="P", help="check this profile, against the source")
    parser.add_argument("--base", metavar="B", help="check this base; it is never sent a velocity")
    parser.add_argument("--topic", default="cmd_vel", help="with --base ros, its velocity topic")
    parser.add_argument("--laser", action="store_true", help="draw what the laser sees")
    parser.add_argument(
        "--learn-mask",
        action="store_true",
        help="take what the laser sees within the chair's outline as the chair and its rider",
    )
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="for the laser, a setting as `drive` takes it, such as scan_pose=[0.4,0,3.14]",
    )
    parser.add_argument(
        "--seconds", type=float, default=3.0, metavar="N", help="how long to listen (default 3)"
    )
    parser.add_argument("--json", action="store_true", help="print the findings as JSON")
    add_read_options(parser)


def run(args: argparse.Namespace) -> int:
    if not _SHORTEST_S <= args.seconds <= _LONGEST_S:
        raise UserError(f"--seconds must be from {_SHORTEST_S:g} to {_LONGEST_S:g}")
    if args.set and not (args.laser or args.learn_mask):
        raise UserError("--set is only for --laser and --learn-mask")
    findings = []
    for finding in _examine(args):
        findings.append(finding)
        if not args.json:
            print(finding, flush=True)
    problems = [finding for finding in findings if finding.level == Level.MEND]
    if args.json:
        print(json.dumps({"ok": not problems, "findings": list(map(asdict, findings))}))
    elif not problems:
        print("Nothing to mend." if args.source else "Nothing to mend. --source checks a signal.")
    if problems:
        more = f" ({len(problems) - 1} more to mend)" if problems[1:] else ""
        raise UserError(problems[0].text + more)
    return 0


def _examine(args: argparse.Namespace) -> Iterator[Finding]:
    options = read_options(args)
    yield from check_installation()
    if not (args.source or args.base or args.laser or args.learn_mask):
        yield from check_extras()
    yield from check_ports()
    montage = None
    if args.source:
        with suppress(UserError):  # the profile gets a finding of its own
            options = (
                options_for(load_any_profile(args.profile), options) if args.profile else options
            )
        montage = yield from check_signal(args.source, options, args.seconds)
    if args.profile:
        from emgchair.checkup.profile import check_profile

        yield check_profile(args.profile, montage)
    if args.base:
        yield from check_base(args.base, args.topic)
    if args.laser or args.learn_mask:
        from emgchair.checkup.laser import check_laser

        whill = (args.base or "").startswith("whill:")
        yield from check_laser(dict(map(parse_setting, args.set)), args.learn_mask, whill)
