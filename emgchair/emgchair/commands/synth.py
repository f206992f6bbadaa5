"""Write a recording of the synthetic person."""

import argparse
import sys
from pathlib import Path

from emg_common.errors import UserError
from emg_common.progress import progress
from emg_driver.recordings.writer import CsvWriter
from emg_driver.synthetic import CHANNELS, DEFAULT_RATE_HZ, LABELS, Person, parse_script, play


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "script",
        metavar="SCRIPT",
        help="steps of label:seconds, like rest:3,jaw:2,rest:1,brow_double,rest:2. "
        f"Labels: {', '.join(LABELS)}",
    )
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="FILE.csv")
    parser.add_argument("--seed", type=int, default=0, help="which person (default 0)")
    parser.add_argument("--take", type=int, default=0, help="which of their sittings (default 0)")
    parser.add_argument(
        "--rate",
        type=float,
        default=DEFAULT_RATE_HZ,
        metavar="HZ",
        help=f"sampling rate (default {DEFAULT_RATE_HZ:g}, the demo profile's)",
    )
    parser.add_argument(
        "--overwrite", action="store_true", help="replace a file that is not a synthetic recording"
    )


def run(args: argparse.Namespace) -> int:
    steps = parse_script(args.script)
    person = Person(args.seed, args.rate, args.take)
    if not args.overwrite and _holds_something_else(args.output):
        raise UserError(f"{args.output} exists and is not a synthetic recording; use --overwrite")
    with CsvWriter(args.output, person.rate_hz, person.channels, overwrite=True) as writer:
        for block in progress(play(steps, person), "Synthesising"):
            writer.write(block)
    seconds = sum(step.seconds for step in steps)
    print(f"Wrote {seconds:g} s at {person.rate_hz:g} Hz to {args.output}", file=sys.stderr)
    return 0


def _holds_something_else(path: Path) -> bool:
    """A synthetic recording can be made again; a real one cannot."""
    header = ",".join(("time", *CHANNELS)).encode()
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            return file.readline(len(header) + 2).strip() not in (b"", header)
    except OSError:
        return True
