"""Save a source's raw samples as CSV."""

import argparse
import math
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from tqdm import tqdm

from emg_common.errors import UserError
from emg_driver.blocks import Block
from emg_driver.recordings.writer import CsvWriter, check_destination
from emg_driver.sources import Source, open_source
from emgchair.commands.options import add_read_options, add_seconds_option, read_options

_POLL_S = 0.1
#: How long past --seconds to wait for a live source that has gone quiet.
_PATIENCE_S = 5.0
_BAR = "{desc}: {n:.0f} s"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--source", required=True, metavar="S", help="where the samples come from")
    parser.add_argument(
        "-o", "--output", required=True, type=Path, metavar="FILE.csv", help="the file to write"
    )
    add_seconds_option(parser)
    parser.add_argument("--overwrite", action="store_true", help="replace the file if it exists")
    add_read_options(parser)


def run(args: argparse.Namespace) -> int:
    check_destination(args.output, args.overwrite)
    if args.output.exists() and Path(args.source).exists() and args.output.samefile(args.source):
        raise UserError(f"{args.output} is the source itself; choose another name")
    with ExitStack() as stack:
        source = stack.enter_context(open_source(args.source, read_options(args)))
        stop = stack.enter_context(_stop_requests())
        bar = stack.enter_context(
            tqdm(desc="recording", bar_format=_BAR, delay=1.0, mininterval=1.0, leave=False)
        )
        writer: CsvWriter | None = None
        try:
            for block in _take(source, args.seconds, stop):
                if writer is None:  # not before, so that a dead source costs no old file
                    writer = CsvWriter(args.output, block.rate_hz, block.channels, args.overwrite)
                    stack.enter_context(writer)
                writer.write(block)
                bar.update(len(block) / block.rate_hz)
        finally:
            bar.close()
            if writer is not None:
                seconds = writer.rows_written / source.rate_hz
                print(f"saved {writer.rows_written} samples ({seconds:.1f} s) in {args.output}")
    if writer is None:
        raise UserError(f"{args.source} sent no samples, so nothing was saved")
    return 0


def _take(source: Source, seconds: float, stop: threading.Event) -> Iterator[Block]:
    """Yield `seconds` of sample time, lost samples included, or less if the source ends."""
    end_index = math.inf
    started_s = heard_s = time.monotonic()
    told: list[str] = []
    taken = 0
    while not stop.is_set():
        try:
            block = source.read(_POLL_S)
        except EOFError:
            return
        notices = source.notices()
        for notice in notices:
            if notice not in told:
                tqdm.write(notice, file=sys.stderr)
        told = notices
        if block is None or not len(block):
            if time.monotonic() > max(started_s + seconds, heard_s) + _PATIENCE_S:
                if source.live:
                    raise UserError("the source went quiet before the recording was complete")
                return  # the time ran out inside a recording's gap
            continue
        heard_s = time.monotonic()
        wanted = max(round(min(seconds * block.rate_hz, sys.maxsize)), 1)
        end_index = min(end_index, block.first_index + wanted)
        left = int(min(end_index - block.first_index, wanted - taken))
        if left > 0:
            yield block.cut(0, left)
        if left <= len(block):
            return
        taken += len(block)


@contextmanager
def _stop_requests() -> Iterator[threading.Event]:
    """Turn Ctrl-C, a kill and a closed terminal into a request, so that none lands mid-row."""
    stop = threading.Event()
    numbers = [signal.SIGINT, signal.SIGTERM]
    if signal.getsignal(signal.SIGHUP) is not signal.SIG_IGN:  # nohup means carry on
        numbers.append(signal.SIGHUP)
    previous = {number: signal.signal(number, lambda *_: stop.set()) for number in numbers}
    try:
        yield stop
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
