"""Rides, failures and braking in real Gazebo: the tables in docs/results/ros.md.

python bench/gazebo_ride.py [rides] [failures] [braking]
"""

import argparse
import math
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from nav_msgs.msg import Odometry
from rcl_interfaces.srv import SetParameters
from rclpy.parameter import Parameter
from std_msgs.msg import Bool, String

from emg_interfaces.msg import SimStatus, State
from testbed.gazebo_kit import PROCESSES, GazeboRig, Witness
from testbed.ros_kit import Ros, wait_until
from wheelchair_base.odometry import pose_of
from wheelchair_hmi.settings import Settings

PARTS = ("rides", "failures", "braking")
QUIET = {"stderr": subprocess.DEVNULL, "stdin": subprocess.DEVNULL}
LEAST_PACE, FARTHEST_M = 0.95, 0.4


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def table(*headings):
    print("\n| " + " | ".join(headings) + " |\n|---" + "|--:" * (len(headings) - 1) + "|")


def ride(seed):
    with Ros() as ros, Witness(ros) as witness:
        ros.watch(State, "hmi/state")
        ros.watch(SimStatus, "sim/status")
        flags = ("--base", "gazebo", "--headless", "--armed", "--source", f"synthetic:{seed}")
        ros.emgchair("drive", *flags, blinks=True, **QUIET)
        armed_s, _ = ros.wait_for("hmi/state", lambda state: state.armed)

        def ended():
            state, score = ros.messages("hmi/state")[-1], ros.messages("sim/status")[-1]
            return not state.armed or (score.at_goal and abs(witness.seen[-1].speed_mps) < 0.005)

        wait_until(ended, "the end of the ride", timeout_s=240)
        state, score = ros.messages("hmi/state")[-1], ros.messages("sim/status")[-1]
        first, *_, last = (each for each in witness.seen if each.wall_s > armed_s)
    seconds = last.wall_s - first.wall_s
    pace = (last.simulated_s - first.simulated_s) / seconds
    end = "At the goal" if state.armed else state.detail
    figures = f"{seconds:.0f} s", f"{score.distance_m:.1f} m", score.collisions, state.pause_count
    row(seed, end, *figures, f"{pace:.2f}")
    return state.armed and not score.collisions and pace >= LEAST_PACE


def rides(count):
    table("Person", "End", "Time", "Distance", "Collisions", "Pauses", "Real-time factor")
    return all([ride(seed) for seed in range(count)])  # noqa: C419


def failures(count):
    table("Process", "Frozen", "Killed")
    worst_m = 0.0
    with Ros() as ros, Witness(ros) as witness, tempfile.TemporaryDirectory() as folder:
        rig = GazeboRig(ros, witness, Path(folder), course="hall")
        for name in PROCESSES:
            distances_m = [
                max(rig.trial(name, number) for _ in range(count))
                for number in (signal.SIGSTOP, signal.SIGKILL)
            ]
            worst_m = max(worst_m, *distances_m)
            row(name, *(f"{each:.2f} m" for each in distances_m))
    return worst_m <= FARTHEST_M


def _speeds(odometry):
    return odometry.twist.twist.linear.x, odometry.twist.twist.angular.z


def stops(base, top_mps, label, axis, rate, count):
    """Yield how far the chair goes or turns after `/estop`, each time from a steady `rate`."""
    with Ros() as ros:
        ros.watch(Odometry, "odom")
        face = ros.node.create_publisher(String, "synthetic/face", 10)
        estop = ros.node.create_publisher(Bool, "estop", 10)
        settings = {"max_speed_mps": top_mps, "speed_step_mps": 0.5, "accel_mps2": 1.0}
        flags = [word for pair in settings.items() for word in ("--set", "{}={}".format(*pair))]
        ros.emgchair(
            "drive", "--base", base, "--headless", "--course", "hall", *flags, blinks=True, **QUIET
        )

        def set_on(node, name, value):
            request = SetParameters.Request(
                parameters=[Parameter(name, value=value).to_parameter_msg()]
            )
            ros.call(SetParameters, f"{node}/set_parameters", request)

        set_on("pilot", "enabled", False)
        for _ in range(count):
            set_on("simulator", "course", "hall")
            time.sleep(1)
            ros.arm()
            for each in [label, "rest"] * (math.ceil(top_mps / 0.5) - 1) * (not axis) + [label]:
                face.publish(String(data=each))
                time.sleep(0.7)
            ros.wait_for("odom", lambda m: _speeds(m)[axis] > 0.99 * rate, time.monotonic())
            _, moving = ros.wait_for("odom", since_s=time.monotonic())
            estop.publish(Bool(data=True))
            _, rest = ros.wait_for("odom", lambda m: _speeds(m)[axis] < 0.003, time.monotonic())
            before, after = pose_of(moving), pose_of(rest)
            yield after.yaw_rad - before.yaw_rad if axis else math.dist(before[:2], after[:2])
            face.publish(String(data="rest"))
            estop.publish(Bool(data=False))


def braking(count):
    table("From", "Built-in simulator", "Gazebo")
    turn_radps = Settings().spot_turn_radps
    for top_mps, label, axis, rate, units in (
        (0.6, "jaw", 0, 0.6, ("m/s", "m")),
        (1.5, "jaw", 0, 1.5, ("m/s", "m")),
        (0.6, "left_wink", 1, turn_radps, ("rad/s", "rad")),
    ):
        worst = (max(stops(base, top_mps, label, axis, rate, count)) for base in ("sim", "gazebo"))
        row(f"{rate} {units[0]}", *(f"{each:.3f} {units[1]}" for each in worst))
    return True


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--trials", type=int, default=3, help="of each failure and each braking")
    args = parser.parse_args()
    if unknown := set(args.parts) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()}")
    runs = {
        "rides": (rides, 5),
        "failures": (failures, args.trials),
        "braking": (braking, args.trials),
    }
    met = [run(count) for name, (run, count) in runs.items() if name in (args.parts or PARTS)]
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
