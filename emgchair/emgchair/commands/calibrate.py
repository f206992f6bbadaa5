"""`emgchair calibrate`: make a profile for one person."""

import argparse
import json
from pathlib import Path

from tqdm import tqdm

from emg_classifier.calibration import calibrate
from emg_classifier.profile import save_profile
from emgchair.commands._options import add_read_options, read_options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="FOLDER", help="one subfolder of clips for each label")
    parser.add_argument("-o", "--output", required=True, type=Path, metavar="PROFILE")
    parser.add_argument("--json", action="store_true", help="print what was found as JSON")
    add_read_options(parser)


def run(args: argparse.Namespace) -> int:
    with tqdm(total=100, delay=1.0, leave=False, bar_format="{l_bar}{bar}|") as bar:

        def show(done: float, doing: str) -> None:
            bar.set_description(doing, refresh=False)
            bar.update(round(100 * done) - bar.n)

        profile, report = calibrate(args.folder, read_options(args), show)
    save_profile(profile, args.output)
    print(json.dumps(report.to_dict()) if args.json else f"{report}\nWrote {args.output}")
    return 0
