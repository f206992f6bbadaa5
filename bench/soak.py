"""A long ride with the cheap laser, the page and a bag: flat memory, and no lost sample."""

import argparse
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil

from emg_common.ros.node import LATEST
from emg_driver.recordings import open_recording
from emg_driver.synthetic import DEFAULT_RATE_HZ
from emg_interfaces.msg import SimStatus, State
from testbed.page_kit import chromium_page, press, start_chair
from testbed.ros_kit import Ros


def memory_mb(process):
    """Leaves out the pages of files, which the system takes back when it likes."""
    root = psutil.Process(process.pid)
    infos = [each.memory_info() for each in (root, *root.children(recursive=True))]
    return sum(info.rss - info.shared for info in infos) / 1e6


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=int, default=30)
    minutes = parser.parse_args().minutes
    with Ros() as ros, chromium_page() as page, tempfile.TemporaryDirectory() as folder:
        bag = Path(folder) / "bag"
        flags = "--armed", "--laser", "cheap", "--course", "home", "--record", bag
        drive, (address,) = start_chair(ros, Path(folder), *flags)
        page.goto(f"{address}#practise")
        driven_m, helped = [0.0], []
        ros.node.create_subscription(
            State, "hmi/state", lambda status: helped.append(bool(status.steering_help)), LATEST
        )
        ros.node.create_subscription(
            SimStatus, "sim/status", lambda status: driven_m.append(status.distance_m), LATEST
        )
        start_s, readings_mb = time.monotonic(), []
        for minute in range(1, minutes + 1):
            page.wait_for_timeout(1000 * (start_s + 60 * minute - time.monotonic()))
            press(page, "Start over")  # the pilot can get wedged, and standing proves little
            ros.arm()
            readings_mb.append(memory_mb(drive))
            print(f"minute {minute}: {readings_mb[-1]:.1f} MB", file=sys.stderr, flush=True)
        drive.terminate()
        spent_s = time.monotonic() - start_s
        drive.wait(timeout=60)
        blocks = [(block.first_index, len(block)) for block in open_recording(bag).blocks()]
    samples = sum(length for _, length in blocks)
    lost = sum(blocks[-1]) - samples
    slope = np.polyfit(np.arange(minutes)[minutes // 3 :], readings_mb[minutes // 3 :], 1)[0]
    print(f"Memory: {readings_mb[0]:.1f} MB after a minute, {readings_mb[-1]:.1f} MB at the end")
    print(f"Growth after the first third: {slope:+.3f} MB a minute")
    total_m = np.maximum(np.diff(driven_m), 0).sum()
    print(f"The chair drove {total_m:.0f} m, helped {np.mean(helped):.1%} of the time")
    print(f"The bag holds {samples / DEFAULT_RATE_HZ:.1f} s of {spent_s:.1f} s; {lost} lost")


if __name__ == "__main__":
    main()
