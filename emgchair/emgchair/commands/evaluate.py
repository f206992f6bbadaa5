"""`emgchair evaluate`: score a profile on a clip folder."""

import argparse
import json
import sys
from pathlib import Path

from emg_access.profile import load_any_profile
from emg_classifier.profile import Profile
from emg_common.errors import UserError
from emgchair.commands.methods import evaluate_method
from emgchair.commands.options import add_read_options, read_options
from emgchair.evaluation.scoring import score_folder
from emgchair.evaluation.summary import as_text
from emgchair.stored_files import REPORT, check_replaceable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="FOLDER", help="one subfolder of clips for each label")
    parser.add_argument("--profile", required=True, help="a profile file, or demo")
    parser.add_argument(
        "--report",
        type=Path,
        metavar="FILE.html",
        help="also write a page with the tables, and a plot of the signal at each mistake",
    )
    parser.add_argument(
        "--epoch",
        type=float,
        metavar="S",
        help="access methods: each clip is many epochs of this length; score each",
    )
    parser.add_argument("--json", action="store_true", help="print the score as JSON")
    add_read_options(parser)


def run(args: argparse.Namespace) -> int:
    profile = load_any_profile(args.profile)
    if not isinstance(profile, Profile):
        return evaluate_method(args, profile)
    if args.epoch is not None:
        raise UserError("--epoch is not for a wheelchair profile")
    if args.report and args.report.suffix.lower() not in (".html", ".htm"):
        raise UserError(f"the report is a web page, so its name must end in .html: {args.report}")
    if args.report:
        check_replaceable(args.report, REPORT)
    options = read_options(args)
    score = score_folder(args.folder, profile, options)
    print(json.dumps(score.to_dict()) if args.json else as_text(score))
    if args.report:
        from emgchair.evaluation.report import write_report  # matplotlib is slow to import

        title = f"{REPORT[1]}{args.folder}, with the profile {args.profile}"
        write_report(args.report, score, profile, options, title)
        print(f"Wrote {args.report}", file=sys.stderr)
    elif score.mistakes and not args.json:
        print("To see the signal at each mistake, add --report FILE.html", file=sys.stderr)
    return 0
