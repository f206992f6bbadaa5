"""How the cost of `emgchair decode` grows with length, rate and channels."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np

from emg_classifier.profile import load_profile
from emg_driver.blocks import Block
from emg_driver.front_end import FrontEnd
from emg_driver.recordings import open_recording
from emg_driver.synthetic import perform
from wheelchair_hmi.gestures.decoder import Decoder

MINUTE = "rest:3,jaw:1,rest:6,talk:20,rest:3,left_wink:1,rest:26"
DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
# A child forked from this process would count this one's memory as its own peak.
MEASURED = """
import sys
from emgchair.cli import main
status = main(sys.argv[1:])
print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
sys.exit(status)
"""


def emgchair(*arguments):
    """Return the lines printed, the seconds from start to exit, and the peak memory in MB."""
    start_s = time.monotonic()
    command = [sys.executable, "-P", "-c", MEASURED, *map(str, arguments)]
    *lines, peak_kb = subprocess.check_output(
        command, text=True, stderr=subprocess.DEVNULL
    ).splitlines()
    return lines, time.monotonic() - start_s, int(peak_kb) / 1000


def everyday(folder):
    if not DATA.is_dir():
        print(f"Real recordings: skipped, as {DATA} is missing")
        return
    emgchair("calibrate", DATA / "muse/calibrate", "-o", folder / "muse")
    files = sorted((DATA / "muse-everyday").iterdir())
    _, spent_s, _ = emgchair("decode", *files, "--profile", folder / "muse")
    length_s = sum(len(b) / b.rate_hz for file in files for b in open_recording(file).blocks())
    print(f"muse-everyday: {length_s:.0f} s in {spent_s:.1f} s: {length_s / spent_s:.0f} times")


def length(folder):
    minute = perform(MINUTE, 0)
    np.savetxt(folder / "minute.csv", minute.samples, "%.2f", ",")
    rows = (folder / "minute.csv").read_bytes()
    for minutes in (72, 720):
        with (folder / "long.csv").open("wb") as file:
            file.write(",".join(minute.channels).encode() + b"\n")
            file.writelines([rows] * minutes)
        flags = ("--profile", "demo", "--rate", minute.rate_hz)
        lines, spent_s, peak_mb = emgchair("decode", folder / "long.csv", *flags)
        # A lost sample would move every later command off its place in the minute.
        turns_s = [c["t"] for c in map(json.loads, lines) if c["command"] == "TL"]
        drift_s = turns_s[-1] - turns_s[1] - 60 * (len(turns_s) - 2)
        print(
            f"{minutes / 60:g} h: {spent_s:.1f} s, peak {peak_mb:.0f} MB, "
            f"{len(turns_s)} of {minutes} turns, the last {drift_s:+.2f} s from its place"
        )


def _cost_s(make_stage, block):
    costs_s = []
    for _ in range(5):
        stage, start_s = make_stage(), time.process_time()
        for start in range(0, len(block), 4096):
            stage.push(block.cut(start, start + 4096))
        costs_s.append(time.process_time() - start_s)
    return min(costs_s)


def rate():
    profile = load_profile("demo")
    slow_s, fast_s = (
        _cost_s(lambda b=block: Decoder(profile, b.rate_hz, b.channels), block)
        for block in (perform(MINUTE, 0, rate_hz=rate_hz) for rate_hz in (1000, 10_000))
    )
    print(f"10 kHz against 1 kHz, whole chain: {fast_s / slow_s:.1f} times the time")


def channels():
    costs_s = []
    for count in (4, 40):
        names = tuple(f"ch{number}" for number in range(count))
        block = Block(500.0, names, 0, np.random.default_rng(0).normal(0, 10, (60_000, count)))
        costs_s.append(_cost_s(lambda names=names: FrontEnd(500.0, names), block))
    print(f"40 channels against 4, front end: {costs_s[1] / costs_s[0]:.1f} times the time")


def main():
    argparse.ArgumentParser(description=__doc__).parse_args()
    rate()
    channels()
    with tempfile.TemporaryDirectory() as folder:
        everyday(Path(folder))
        length(Path(folder))


if __name__ == "__main__":
    main()
