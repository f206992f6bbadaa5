"""The flags that several commands share."""

import argparse
import math

from emg_driver.recordings.options import SECONDS_PER_UNIT, ReadOptions


def add_read_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading the signal")
    group.add_argument(
        "--rate", type=float, metavar="HZ", help="the sample rate, if it is not stated or is wrong"
    )
    group.add_argument(
        "--channels", metavar="A,B", help="use only these channels, by name or by number from 1"
    )
    group.add_argument(
        "--time-column", metavar="NAME", help="the column of times: a name, a number, or none"
    )
    group.add_argument("--time-unit", choices=SECONDS_PER_UNIT, help="the unit of that column")
    group.add_argument("--decimal", metavar="MARK", help="the decimal mark: . or ,")
    group.add_argument("--stream", metavar="NAME", help="the stream, in a file that has several")


def read_options(args: argparse.Namespace) -> ReadOptions:
    names = None if args.channels is None else tuple(map(str.strip, args.channels.split(",")))
    return ReadOptions(
        rate_hz=args.rate,
        channels=names,
        time_column=args.time_column,
        time_unit=args.time_unit,
        decimal=args.decimal,
        stream=args.stream,
    )


def add_seconds_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--seconds", type=_duration_s, default=math.inf, metavar="N", help="end after this long"
    )


def _duration_s(text: str) -> float:
    try:
        if float(text) > 0:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"must be a number above 0, not {text!r}")
