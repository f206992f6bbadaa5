"""`emgchair decode`: the commands in recordings, as fast as possible."""

import argparse
import json

from emg_access.listener import listen_to_file
from emg_access.profile import load_any_profile
from emg_classifier.profile import Profile
from emg_common.progress import progress
from emgchair.commands.options import add_read_options, read_options
from emgchair.evaluation.decoding import decode_file


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="each is read from a fresh state")
    parser.add_argument("--profile", required=True, help="a profile file, or demo")
    parser.add_argument("--json", action="store_true", help="the output is always JSON lines")
    add_read_options(parser)


def run(args: argparse.Namespace) -> int:
    options, profile = read_options(args), load_any_profile(args.profile)
    for file in progress(args.files, "decoding"):
        steps = (
            decode_file(file, profile, options)
            if isinstance(profile, Profile)
            else listen_to_file(profile, file, options)
        )
        for step in steps:
            if step.command:
                print(json.dumps({"file": file, "t": step.t_s, "command": step.command}))
    return 0
