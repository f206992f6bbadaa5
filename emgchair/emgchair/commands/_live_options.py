"""The flags that `drive` and `demo` share."""

import argparse
import math

from wheelchair_base.course import COURSES, DEFAULT_COURSE


def add_live_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--headless", action="store_true", help="serve no web page")
    parser.add_argument(
        "--seconds", type=_duration_s, default=math.inf, metavar="N", help="end after this long"
    )
    parser.add_argument(
        "--course", choices=COURSES, default=DEFAULT_COURSE, help="the simulator's course"
    )
    parser.add_argument("--json", action="store_true", help="print the outcome as JSON")


def _duration_s(text: str) -> float:
    try:
        if float(text) > 0:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"must be a number above 0, not {text!r}")
