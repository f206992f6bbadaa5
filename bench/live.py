"""The live chair against a bare rclpy node: CPU, memory, and the delay from sample to `cmd_vel`."""

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil
from geometry_msgs.msg import TwistStamped
from std_msgs.msg import Float64

from emg_interfaces.msg import Command, State
from emgchair.cli import main as emgchair
from testbed.ros_kit import LOOSE_FLAGS, ON_A_ROS_BASE, Ros

BARE = [sys.executable, "-P", Path(__file__).with_name("bare_node.py")]
DRIVE = ("drive", "--headless")


def usage(process):
    """Return the CPU seconds and resident megabytes of a process."""
    found = psutil.Process(process.pid)
    return np.array([sum(found.cpu_times()[:2]), found.memory_info().rss / 1e6])


def cost(seconds, laser=False):
    """The simulator stands for a base and a laser's driver, and so is not counted."""
    with Ros() as bare_ros, Ros() as ros:
        flags = ON_A_ROS_BASE
        if laser:
            ros.watch(State, "hmi/state")
            flags = ("--course", "home", "--laser", "cheap")
        processes = (
            ros.emgchair(*DRIVE, *flags, blinks=True, stderr=subprocess.DEVNULL),
            bare_ros.spawn(BARE),
        )
        ros.arm()
        time.sleep(2)
        before = np.array([usage(each) for each in processes])
        time.sleep(seconds)
        after = np.array([usage(each) for each in processes])
    if laser:
        states = ros.messages("hmi/state")
        moving = np.mean([bool(each.linear_mps or each.angular_radps) for each in states])
        helped = np.mean([bool(each.steering_help) for each in states])
        print(f"With a cheap laser, moving {moving:.0%} of the time and helped {helped:.0%}:")
    ours, bare = 100 * (after - before)[:, 0] / seconds
    print(f"CPU: {ours:.1f} % of a core against {bare:.1f} %: {ours / bare:.2f} times")
    ours, bare = after[:, 1]
    print(f"Memory: {ours:.0f} MB against {bare:.0f} MB: {ours / bare:.2f} times")


def delay(turns, busy):
    """Time each wink's deciding block to the first turning `cmd_vel`, in a third process."""
    with Ros() as ros, tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "winks.csv"
        emgchair(["synth", "rest:8," + "left_wink:0.6,rest:0.6," * turns + "rest", "-o", str(path)])
        ros.watch(Float64, "hop")
        ros.watch(TwistStamped, "cmd_vel")
        ros.watch(Command, "hmi/command")
        ros.spawn(BARE)
        flags = ("--base", "ros", "--source", path, "--profile", "demo", *LOOSE_FLAGS)
        drive = ros.emgchair(*DRIVE, *flags, blinks=True, stderr=subprocess.DEVNULL)
        ros.arm()
        for _ in range(busy):
            ros.spawn([sys.executable, "-c", "while True: pass"])
        start_s = time.monotonic() + 1
        drive.wait()
    epoch_s = time.time() - time.monotonic()
    turning_s = np.array([at_s for at_s, m in ros.heard["cmd_vel"] if m.twist.angular.z])
    stamps = [m.header.stamp for m in ros.messages("hmi/command", start_s) if m.command == "TL"]
    arrivals_s = np.array([stamp.sec + stamp.nanosec / 1e9 - epoch_s for stamp in stamps])
    ours_ms = 1000 * (turning_s[np.searchsorted(turning_s, arrivals_s)] - arrivals_s)
    hops_ms = [1000 * (at_s - m.data) for at_s, m in ros.heard["hop"] if at_s > start_s]
    for name, rank in (("median", 50), ("99th percentile", 99)):
        ours, bare = np.percentile(ours_ms, rank), np.percentile(hops_ms, rank)
        print(
            f"Delay, {name}, {busy} busy cores, {len(ours_ms)} commands: "
            f"{ours:.2f} ms against {bare:.2f} ms: {ours / bare:.2f} times"
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=30, help="for CPU and memory")
    parser.add_argument("--turns", type=int, default=120, help="for each delay run")
    args = parser.parse_args()
    cost(args.seconds)
    cost(args.seconds, laser=True)
    for busy in (0, psutil.cpu_count()) if args.turns else ():
        delay(args.turns, busy)


if __name__ == "__main__":
    main()
