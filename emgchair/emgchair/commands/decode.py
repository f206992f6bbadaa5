"""`emgchair decode`: the commands in recordings, as fast as possible."""

import argparse
import json

from emg_classifier.profile import load_profile
from emg_driver.progress import progress
from emgchair.commands._options import add_read_options, read_options
from emgchair.evaluation.decoding import decode_file


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="each is read from a fresh state")
    parser.add_argument("--profile", required=True, help="a profile file, or demo")
    parser.add_argument("--json", action="store_true", help="the output is always JSON lines")
    add_read_options(parser)


def run(args: argparse.Namespace) -> int:
    profile, options = load_profile(args.profile), read_options(args)
    for file in progress(args.files, "decoding"):
        for intent in decode_file(file, profile, options):
            if intent.command:
                print(json.dumps({"file": file, "t": intent.t_s, "command": intent.command}))
    return 0
