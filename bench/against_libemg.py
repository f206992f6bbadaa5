"""Features, network and start-up against LibEMG 2.0.3, in turns, on one thread each."""

import argparse
import os
import subprocess
import tempfile
import time
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

import numpy as np
from geometry_msgs.msg import TwistStamped
from numpy.lib.stride_tricks import sliding_window_view

from emg_features.network import Network
from emg_features.steady import STEADY_FEATURES, steady_features
from testbed.ros_kit import Ros

RATE_HZ, HIDDEN = 1000, 12
FOREIGN = ("LD_LIBRARY_PATH", "_ROS_WHEELS_BOOTSTRAP_COMPLETE")
THEIR_ENV = {name: value for name, value in os.environ.items() if name not in FOREIGN}


def report(work, ours_s, theirs_s, unit="s", scale=1):
    low, high = np.quantile(np.divide(theirs_s, ours_s), [0.1, 0.9])
    ours_s, theirs_s = np.median(ours_s), np.median(theirs_s)
    times = f"{ours_s * scale:.3g} {unit} against {theirs_s * scale:.3g} {unit}"
    spread = f"{low:.1f} to {high:.1f} in the middle 80 % of turns"
    print(f"{work}: {times}: {theirs_s / ours_s:.1f} times faster ({spread})", flush=True)


def in_turns(ours, job, other, rounds):
    ours_s, theirs_s = [], []
    for _ in range(rounds):
        start_s = time.process_time()
        ours()
        ours_s.append(time.process_time() - start_s)
        print(job, file=other.stdin, flush=True)
        theirs_s.append(float(next(x for x in other.stdout if x.startswith("seconds")).split()[1]))
    return ours_s, theirs_s


def features(python, folder):
    rng = np.random.default_rng(0)
    signal = rng.normal(0, 20, 3600 * RATE_HZ)
    np.save(folder / "signal.npy", signal)
    shapes = ((len(STEADY_FEATURES), HIDDEN), (HIDDEN, 3))
    network = Network(tuple((rng.normal(size=s), rng.normal(size=s[1])) for s in shapes))
    windows = sliding_window_view(signal[:60_000], 400)[::200].copy()

    def one_window():
        for window in windows:
            network.probabilities(steady_features(window, RATE_HZ)).argmax()

    def one_hour():
        return steady_features(sliding_window_view(signal, 400)[::50], RATE_HZ)

    command = [python, Path(__file__).with_name("libemg_side.py"), folder, str(HIDDEN)]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, env=THEIR_ENV, text=True, **pipes) as other:
        report("One window", *in_turns(one_window, "window", other, 201), "µs", 1e6 / len(windows))
        report("One hour", *in_turns(one_hour, "hour", other, 11))
    ours, theirs = one_hour(), np.load(folder / "values.npy")
    for column, name in enumerate(STEADY_FEATURES[: theirs.shape[1]]):
        equal = np.isclose(ours[:, column], theirs[:, column], rtol=1e-9).mean()
        print(f"  {name}: equal in {equal:.1%} of windows")


def start_up(python):
    ours_s, theirs_s = [], []
    for _ in range(5):
        with Ros() as ros:
            ros.env = {**THEIR_ENV, "ROS_DOMAIN_ID": str(ros.domain)}  # as from a fresh shell
            ros.watch(TwistStamped, "cmd_vel")
            start_s = time.monotonic()
            ros.emgchair("drive", "--base", "ros", "--headless", stderr=subprocess.DEVNULL)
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
        features(python, Path(folder))
    start_up(python)


if __name__ == "__main__":
    main()
