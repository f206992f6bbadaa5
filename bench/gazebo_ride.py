"""The pipeline in closed loop on a real Gazebo server, started by the real `ros2 launch`.

With a sourced colcon build: python bench/gazebo_ride.py [--no-sensors] [--loose]
"""

import argparse
import math
import subprocess
import sys
import tempfile
import time

import psutil
import yaml
from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry
from std_msgs.msg import String

from emg_interfaces.msg import Command, State
from testbed.launch_kit import ros2_launch, still_running
from testbed.ros_kit import LOOSE, Ros, wait_until
from wheelchair_base.odometry import pose_of


class Rider:
    """Works the synthetic person's face, and reads the chair's true motion."""

    def __init__(self, ros):
        self._ros = ros
        self._face = ros.node.create_publisher(String, "synthetic/face", 10)
        ros.watch(Odometry, "odom")
        ros.watch(Command, "hmi/command")
        ros.watch(State, "hmi/state")
        ros.watch(Twist, "gazebo/cmd_vel")
        wait_until(self._face.get_subscription_count, "the source")

    def until(self, test):
        """Return the first odometry from now on whose speed and turn rate pass."""

        def passes(odometry):
            return test(odometry.twist.twist.linear.x, odometry.twist.twist.angular.z)

        return self._ros.wait_for("odom", passes, time.monotonic(), timeout_s=20)[1]

    def gesture(self, label, command, test):
        time.sleep(1.5)  # gestures are told apart by the rest between them
        begun_s = time.monotonic()
        self._face.publish(String(data=label))
        self._ros.wait_for("hmi/command", lambda each: each.command == command, begun_s, 10)
        state = self._ros.messages("hmi/state")[-1]
        assert state.armed, state.detail
        twist = self.until(test).twist.twist
        self._face.publish(String(data="rest"))
        print(f"{label:12} {command} {twist.linear.x:+.2f} m/s {twist.angular.z:+.2f} rad/s")


def standing(mps, radps):
    return abs(mps) < 0.002 and abs(radps) < 0.005


def ride(ros, launch):
    rider = Rider(ros)
    ros.arm()
    rider.gesture("jaw", "SU", lambda mps, _: mps > 0.198)
    rider.gesture("left_wink", "TL", lambda _, radps: radps > 0.42)
    rider.gesture("right_wink", "TR", lambda _, radps: radps < -0.42)
    rider.gesture("jaw", "SU", lambda mps, _: mps > 0.398)
    rider.gesture("brow_double", "ST", standing)
    for least_mps in (0.198, 0.398, 0.598):
        rider.gesture("jaw", "SU", lambda mps, _, least_mps=least_mps: mps > least_mps)

    family = psutil.Process(launch.pid).children(recursive=True)
    (supervisor,) = (p for p in family if any(w.endswith("/supervisor") for w in p.cmdline()))
    supervisor.kill()
    killed_s, moving = time.monotonic(), ros.messages("odom")[-1]
    zero_s, _ = ros.wait_for("gazebo/cmd_vel", lambda twist: twist == Twist(), killed_s)
    stopped = rider.until(standing)
    times_s = [m.header.stamp.sec + m.header.stamp.nanosec / 1e9 for m in (moving, stopped)]
    print(
        f"supervisor killed at {moving.twist.twist.linear.x:.2f} m/s: zero after "
        f"{zero_s - killed_s:.2f} s, at rest after {times_s[1] - times_s[0]:.2f} simulated s and "
        f"{math.dist(pose_of(moving)[:2], pose_of(stopped)[:2]):.2f} m"
    )
    (first_s, first), (last_s, _) = ros.heard["odom"][0], ros.heard["odom"][-1]
    pace = (times_s[1] - first.header.stamp.sec) / (last_s - first_s)
    launch.wait(60)
    print(f"real-time factor {pace:.2f}; {still_running(family)} of {len(family)} processes left")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--no-sensors", action="store_true", help="if Gazebo cannot render")
    parser.add_argument("--loose", action="store_true", help="1 s time-outs, for a loaded machine")
    args = parser.parse_args()
    nodes = {"pilot": {"enabled": False}, "supervisor": LOOSE if args.loose else {}}
    with tempfile.NamedTemporaryFile("w") as file, Ros() as ros:
        yaml.safe_dump({name: {"ros__parameters": each} for name, each in nodes.items()}, file)
        values = {"sensors": not args.no_sensors, "gui": False, "course": "hall", "page": False}
        command = ros2_launch("gazebo", one_process=False, params_file=file.name, **values)
        ride(ros, ros.spawn(command, stdout=sys.stderr, stdin=subprocess.DEVNULL))


if __name__ == "__main__":
    main()
