"""The headband and the chair in two network namespaces, and a cut in the link between them.

As root: python bench/two_computers.py [--cuts N] [--ros2-launch] [--loose]
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from geometry_msgs.msg import Twist, TwistStamped
from std_msgs.msg import String

from emg_interfaces.msg import State
from testbed.launch_kit import commands, loose_parameters, make_plan, ros2_launch
from testbed.networks import HERE, ISOLATED, THERE, second_computer
from testbed.ros_kit import Ros, wait_until


def set_off(ros, face):
    ros.arm()
    face.publish(String(data="jaw"))
    ros.wait_for("hmi/state", lambda state: state.linear_mps > 0.19, time.monotonic(), timeout_s=5)
    face.publish(String(data="rest"))


def ride(ros, there, args, scratch):
    def start(prefix, name, **values):
        if args.ros2_launch:
            ros.spawn([*prefix, *ros2_launch(name, **values)], stdout=subprocess.DEVNULL)
            return
        plan = make_plan(name, Path(tempfile.mkdtemp(dir=scratch)), **values)
        environment = [f"{key}={value}" for key, value in plan.environment().items()]
        for command in commands(plan).values():
            ros.spawn([*prefix, "env", *environment, *command])

    def set_link(state):
        subprocess.run([*there, "ip", "link", "set", "there", state], check=True)

    ros.watch(TwistStamped, "cmd_vel")
    ros.watch(State, "hmi/state")
    face = ros.node.create_publisher(String, "synthetic/face", 10)
    loose = {"params_file": loose_parameters(scratch)} if args.loose else {}
    start([], "chair", source="remote", profile="demo", page=False, peer=THERE, **loose)
    start(there, "headband", source="synthetic", peer=HERE)
    wait_until(face.get_subscription_count, "the headband")
    for _ in range(args.cuts):
        set_off(ros, face)
        set_link("down")
        cut_s = time.monotonic()
        stop_s, _ = ros.wait_for("cmd_vel", lambda each: each.twist == Twist(), cut_s, timeout_s=5)
        _, state = ros.wait_for("hmi/state", lambda state: not state.armed, cut_s)
        set_link("up")
        ros.wait_for("hmi/state", lambda state: not state.not_ready, time.monotonic())
        assert all(each.twist == Twist() for each in ros.messages("cmd_vel", stop_s))
        print(f"zero {stop_s - cut_s:.2f} s after the cut ({state.reason}), and it stayed so")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cuts", type=int, default=1)
    parser.add_argument("--ros2-launch", action="store_true", help="needs a sourced colcon build")
    parser.add_argument("--loose", action="store_true", help="1 s time-outs, for a loaded machine")
    parser.add_argument("--inside", action="store_true", help=argparse.SUPPRESS)
    args = parser.parse_args()
    if not args.inside:
        os.execvp("unshare", [*ISOLATED, sys.executable, *sys.argv, "--inside"])
    os.environ["ROS_STATIC_PEERS"] = THERE
    with second_computer() as there, tempfile.TemporaryDirectory() as scratch, Ros() as ros:
        ride(ros, there, args, Path(scratch))


if __name__ == "__main__":
    main()
