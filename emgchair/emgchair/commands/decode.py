"""`emgchair decode`: the commands in recordings, as fast as possible."""

import argparse
import json
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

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
    decode = _decoder(args)
    for file in progress(args.files, "decoding"):
        for intent in decode(file):
            if intent.command:
                print(json.dumps({"file": file, "t": intent.t_s, "command": intent.command}))
    return 0


def _decoder(args: argparse.Namespace) -> Callable[[str], Iterable[Any]]:
    """Return what yields a file's steps, each with a `t_s` and a `command`."""
    options, profile = read_options(args), load_any_profile(args.profile)
    if isinstance(profile, Profile):
        return partial(decode_file, profile=profile, options=options)
    return partial(listen_to_file, profile, options=options)
