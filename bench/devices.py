"""Times the device drivers against the test suite's emulators: see docs/results/devices.md."""

import os
import signal
import subprocess
import sys
import tempfile
import time
from itertools import pairwise
from pathlib import Path

import numpy as np

from emg_driver.recordings import ReadOptions
from emg_driver.sources import open_source
from testbed.emulators import amplifiers as emulators
from testbed.emulators.whill import Whill
from testbed.live_face import LiveFace
from testbed.ros_kit import LOOSE_FLAGS, Ros, wait_until

KINDS = {
    "cyton": (emulators.Cyton, 8),
    "p2": (emulators.P2, 6),
    "chords": (emulators.Chords, 6),
    "spikerbox": (emulators.SpikerBox, 2),
}


def time_refusals(folder):
    print("seconds to exit status 2, start-up included: a missing port, and a silent one")
    with emulators.Pty(folder / "silent") as port:
        for kind in (*KINDS, "whill"):
            missing_s, silent_s = (refusal_s(kind, path) for path in (folder / "no", port.path))
            print(f"  {kind:10} {missing_s:.1f}  {silent_s:.1f}")


def refusal_s(kind, path):
    command = ["record", "--source", f"{kind}:{path}", "-o", f"{path}.csv"]
    if kind == "whill":
        command = ["drive", "--headless", "--source", "synthetic", "--base", f"whill:{path}"]
    start_s = time.monotonic()
    result = subprocess.run(
        [sys.executable, "-P", "-m", "emgchair", *command], capture_output=True, text=True
    )
    assert result.returncode == 2
    assert str(path) in result.stderr
    return time.monotonic() - start_s


def time_blocks(folder, seconds=5):
    print("blocks a second, and the median and 99th percentile of a sample's age in ms")
    for kind, (emulator, width) in KINDS.items():
        counts = np.random.default_rng(0).integers(500, 520, (1000, width))
        options, ages_s, blocks = ReadOptions(rate_hz=emulator.rate_hz), [], 0
        with (
            emulator(folder / kind, counts) as device,
            open_source(f"{kind}:{device.path}", options) as source,
        ):
            source.read(1.0)
            end_s = time.monotonic() + seconds
            while time.monotonic() < end_s:
                block = source.read(1.0)
                rows = np.array(device.sent[block.first_index : block.end_index])
                ages_s.extend(time.monotonic() - device.start_s - rows / device.rate_hz)
                blocks += 1
        median, slowest = 1000 * np.percentile(ages_s, [50, 99])
        print(f"  {kind:10} {blocks / seconds:.0f}  {median:.0f}  {slowest:.0f}")


def time_whill(folder):
    print("WHILL: longest ms between velocities; ms from a signal to zero, and to the joystick")
    for ending in (signal.SIGTERM, signal.SIGKILL):
        with Whill(folder / "whill") as whill, Ros() as ros:
            chair, flags = (
                whill.chair,
                ["--headless", "--source", "synthetic", "--base", f"whill:{whill.path}"],
            )
            process = ros.emgchair("drive", *flags, *LOOSE_FLAGS, stderr=subprocess.DEVNULL)
            LiveFace(ros).set_off()
            wait_until(lambda chair=chair: chair.speed > 0.19)
            time.sleep(2)
            longest_s = max(b[0] - a[0] for a, b in pairwise(list(chair.velocities)))
            speed, sent_s = chair.speed, time.monotonic()
            process.send_signal(ending)
            wait_until(lambda chair=chair: not chair.host_control)
            zero_s = min(t for t, *units in chair.velocities if t > sent_s and not any(units))
            back_s = min(t for t, _ in chair.hand_backs if t > sent_s)
            print(
                f"  {ending.name} at {speed:.1f} m/s  {1000 * longest_s:.0f}  "
                f"{1000 * (zero_s - sent_s):.0f}  {1000 * (back_s - sent_s):.0f}  "
                f"({len(chair.violations)} rules broken, {chair.expiries} velocities ran out)"
            )


if __name__ == "__main__":
    print(f"load {os.getloadavg()[0]:.1f} on {os.cpu_count()} cores")
    with tempfile.TemporaryDirectory() as name:
        for trial in (time_refusals, time_blocks, time_whill):
            trial(Path(name))
