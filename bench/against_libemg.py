"""Four real Muse channels in and a decision each 40 ms out, against LibEMG 2.0.3, in turns."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from itertools import count, islice
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

import numpy as np
from geometry_msgs.msg import TwistStamped

from emg_classifier.profile import load_profile
from emg_driver.blocks import Block
from emg_driver.recordings import open_recording
from testbed.ros_kit import ON_A_ROS_BASE, Ros
from wheelchair_hmi.gestures.decoder import Decoder

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
BLOCK_SAMPLES = 10  # 39 ms of a Muse
LIVE_BLOCKS = 500
FOREIGN = ("LD_LIBRARY_PATH", "_ROS_WHEELS_BOOTSTRAP_COMPLETE")
THEIR_ENV = {name: value for name, value in os.environ.items() if name not in FOREIGN}


def report(work, ours_s, theirs_s, unit="s", scale=1):
    low, high = np.quantile(np.divide(theirs_s, ours_s), [0.1, 0.9])
    ours_s, theirs_s = np.median(ours_s), np.median(theirs_s)
    times = f"{ours_s * scale:.3g} {unit} against {theirs_s * scale:.3g} {unit}"
    spread = f"{low:.2f} to {high:.2f} in the middle 80 % of turns"
    print(f"{work}: {times}: {theirs_s / ours_s:.2f} times its speed ({spread})", flush=True)


def in_turns(ours, job, other, rounds):
    ours_s, theirs_s = [], []
    for _ in range(rounds):
        start_s = time.process_time()
        ours()
        ours_s.append(time.process_time() - start_s)
        print(job, file=other.stdin, flush=True)
        theirs_s.append(float(next(x for x in other.stdout if x.startswith("seconds")).split()[1]))
    return ours_s, theirs_s


def everyday_hour(profile):
    """Return the everyday recordings end to end, and repeated until they last an hour."""
    blocks = [
        block
        for file in sorted((DATA / "muse-everyday").iterdir())
        for block in open_recording(file).blocks()
    ]
    samples = np.concatenate(
        [block.samples[:, [*map(block.channels.index, profile.channels)]] for block in blocks]
    )
    rate_hz = blocks[0].rate_hz
    shape = round(3600 * rate_hz), len(profile.channels)
    return Block(rate_hz, profile.channels, 0, np.resize(samples, shape))


def decoding(python, folder):
    calibrate = ["calibrate", DATA / "muse/calibrate", "-o", folder / "muse.json"]
    subprocess.run([sys.executable, "-m", "emgchair", *calibrate], capture_output=True, check=True)
    profile = load_profile(folder / "muse.json")
    hour = everyday_hour(profile)
    np.save(folder / "hour.npy", hour.samples)
    blocks = (hour.cut(start, start + BLOCK_SAMPLES) for start in count(0, BLOCK_SAMPLES))
    decoder = Decoder(profile, hour.rate_hz, hour.channels)

    def live():
        for block in islice(blocks, LIVE_BLOCKS):
            decoder.push(block)

    def at_once():
        Decoder(profile, hour.rate_hz, hour.channels).push(hour)

    job = folder / "hour.npy", hour.rate_hz, BLOCK_SAMPLES, LIVE_BLOCKS
    command = [python, Path(__file__).with_name("libemg_side.py"), *map(str, job)]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, env=THEIR_ENV, text=True, **pipes) as other:
        report("A live block", *in_turns(live, "live", other, 41), "µs", 1e6 / LIVE_BLOCKS)
        report("An hour at once", *in_turns(at_once, "hour", other, 7))


def start_up(python):
    ours_s, theirs_s = [], []
    for _ in range(5):
        with Ros() as ros:
            ros.env = {**THEIR_ENV, "ROS_DOMAIN_ID": str(ros.domain)}  # as from a fresh shell
            ros.watch(TwistStamped, "cmd_vel")
            start_s = time.monotonic()
            ros.emgchair(
                "drive", *ON_A_ROS_BASE, "--headless", blinks=True, stderr=subprocess.DEVNULL
            )
            ours_s.append(ros.wait_for("cmd_vel")[0] - start_s)
        start_s = time.monotonic()
        subprocess.run(
            [python, "-c", "import libemg"], env=THEIR_ENV, capture_output=True, check=True
        )
        theirs_s.append(time.monotonic() - start_s)
    report("Start to the first cmd_vel, against import libemg", ours_s, theirs_s)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python", help="the Python of a venv that holds libemg==2.0.3")
    python = parser.parse_args().python
    with tempfile.TemporaryDirectory() as folder:
        decoding(python, Path(folder))
    start_up(python)


if __name__ == "__main__":
    main()
