"""A chair in real Gazebo, watched on Gazebo's own transport, whatever becomes of the bridge."""

import math
import os
import signal
import socket
import subprocess
import threading
import time
from typing import NamedTuple

import psutil
import yaml
from geometry_msgs.msg import Twist
from rcl_interfaces.srv import SetParameters
from rclpy.parameter import Parameter
from std_msgs.msg import String

from emg_interfaces.msg import Samples, SimStatus, State
from testbed.launch_kit import commands, make_plan
from testbed.ros_kit import wait_until
from wheelchair_base.gazebo import relay
from wheelchair_base.gazebo.installation import find_installation

TOP_MPS = 0.6
#: The relay is the bridge's other half.
PROCESSES = ("emgchair", "watchdog", "bridge", "relay", "simulator")
_SIGNS_OF_LIFE = ((SimStatus, "sim/status"), (Samples, "emg/raw"), (Twist, "gazebo/cmd_vel"))


def keep_apart(ros):
    """Give this run's Gazebo a partition and a password that `Witness` knows."""
    ros.env |= {"GZ_IP": "127.0.0.1", "GZ_PARTITION": f"emgchair_test_{ros.domain}"}
    ros.env |= {"GZ_TRANSPORT_USERNAME": "emgchair", "GZ_TRANSPORT_PASSWORD": "test"}


class Sighting(NamedTuple):
    wall_s: float
    simulated_s: float
    x_m: float
    y_m: float
    yaw_rad: float
    speed_mps: float


class Witness:
    """A context manager. `seen` lists the chair's true motion."""

    def __init__(self, ros):
        keep_apart(ros)
        gazebo, self.seen = find_installation(), []
        self._link, far_end = socket.socketpair(type=socket.SOCK_SEQPACKET)
        with far_end:
            self._relay = subprocess.Popen(
                [gazebo.python, "-I", relay.__file__],
                stdin=far_end.fileno(),
                env=ros.env | gazebo.environment(),
            )
        relay.send(self._link, "open", "/odom", "Odometry")
        threading.Thread(target=self._listen, daemon=True).start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._relay.kill()
        self._relay.wait()

    def _listen(self):
        with self._link:
            while packet := relay.receive(self._link):
                fields = packet[2]
                yaw_rad = 2 * math.atan2(*fields["turn"][2:])
                place = (*fields["at"][:2], yaw_rad, fields["linear"][0])
                self.seen.append(Sighting(time.monotonic(), fields["ns"] / 1e9, *place))

    def until(self, test, what):
        start = len(self.seen)
        return wait_until(lambda: next(filter(test, self.seen[start:]), None), what)

    def distance_to_rest_m(self, act):
        """From the last place seen before `act`, so it errs on the long side."""
        before = self.until(lambda _: True, "odometry")
        act()
        rest = self.until(lambda each: abs(each.speed_mps) < 0.005, "the chair to stand")
        return math.dist(before[2:4], rest[2:4])


class GazeboRig:
    """The processes of gazebo.launch.py, with no launch to end the others when one dies."""

    def __init__(self, ros, witness, folder, supervisor=None, **arguments):
        self.ros, self.witness = ros, witness
        nodes = {
            "pilot": {"enabled": False},
            # Two quick steps reach the default top speed.
            "supervisor": {
                "speed_step_mps": 0.5,
                "accel_mps2": 1.0,
                "lone_gesture_m": 100,
                **(supervisor or {}),
            },
        }
        parameters = folder / "rig.yaml"
        parameters.write_text(yaml.safe_dump({k: {"ros__parameters": v} for k, v in nodes.items()}))
        plan = make_plan(
            "gazebo", folder, params_file=parameters, **{"page": False, "gui": False} | arguments
        )
        self._commands = {name: (command, {}) for name, command in commands(plan).items()}
        self._commands |= {p.name: (p.tied_command, p.environment) for p in plan.programs}
        self.processes = {}
        ros.watch(State, "hmi/state")
        ros.watch(SimStatus, "sim/status")
        self._face = ros.node.create_publisher(String, "synthetic/face", 10)
        for name in self._commands:
            self._start(name)

    def gesture(self, label, seconds=0.7):
        for each, held_s in ((label, seconds), ("rest", 0.6)):
            self._face.publish(String(data=each))
            time.sleep(held_s)

    def start_over(self, course):
        parameter = Parameter("course", value=course).to_parameter_msg()
        request = SetParameters.Request(parameters=[parameter])
        answer = self.ros.call(SetParameters, "simulator/set_parameters", request)
        assert answer.results[0].successful, answer.results[0].reason
        self.ros.wait_for(
            "sim/status", lambda m: (m.course, m.distance_m) == (course, 0), time.monotonic()
        )

    def reach_full_speed(self):
        # The supervisor takes a time-out to miss what has only just been killed.
        for message_type, topic in _SIGNS_OF_LIFE:
            self.ros.hear_afresh(message_type, topic)
        self.ros.arm()
        self.gesture("jaw")
        self.gesture("jaw")
        self.witness.until(lambda each: each.speed_mps > TOP_MPS - 0.01, "full speed")

    def trial(self, name, number):
        """Return how far the chair goes on the course `hall` once a process gets a signal."""
        if self.witness.seen and self.witness.seen[-1].x_m > 12:
            self.start_over("hall")
        self.reach_full_speed()
        owner = "bridge" if name == "relay" else name
        victim = psutil.Process(self.processes[owner].pid)
        victim = victim.children()[0] if name == "relay" else victim
        try:
            return self.witness.distance_to_rest_m(lambda: victim.send_signal(number))
        finally:
            if number == signal.SIGSTOP:
                victim.resume()
            else:
                self.processes[owner].wait(30)
                self._start(owner)
            self.ros.arm(False)

    def _start(self, name):
        command, environment = self._commands[name]
        ours = {key: value for key, value in self.ros.env.items() if key.startswith("GZ_")}
        self.processes[name] = subprocess.Popen(
            list(map(os.fspath, command)),
            env=self.ros.env | environment | ours,
            stdin=subprocess.DEVNULL,
        )
        self.ros.processes.append(self.processes[name])
