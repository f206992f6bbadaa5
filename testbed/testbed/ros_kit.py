"""Runs the product's processes on a ROS domain of their own, and watches them as an outsider."""

import fcntl
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections import defaultdict
from pathlib import Path

import rclpy
from rclpy.experimental.events_executor import EventsExecutor
from rclpy.signals import SignalHandlerOptions
from rclpy.task import Future
from std_srvs.srv import SetBool

from emg_common.ros.node import QUIETLY
from emg_interfaces.msg import SimStatus, State

#: A loaded test machine can hold a process up for longer than a chair's PC may.
LOOSE = {"signal_timeout_s": 1.0, "sensor_timeout_s": 1.0, "scan_timeout_s": 1.0}
LOOSE_FLAGS = [flag for name, value in LOOSE.items() for flag in ("--set", f"{name}={value}")]
#: The command line, with a synthetic person who never blinks.
UNBLINKING = "testbed.unblinking"
#: A real base, which no pilot drives. `LiveFace` works this face.
ON_A_ROS_BASE = ("--base", "ros", "--source", "synthetic")


def _claim_domain():
    """Return a domain that no other test run on this machine holds, and the lock that keeps it."""
    for domain in range(40, 100):
        lock = (Path(tempfile.gettempdir()) / f"emgchair-test-domain-{domain}").open("w")
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            lock.close()
        else:
            return domain, lock
    raise RuntimeError("no ROS domain is free")


def wait_until(condition, what="the condition", timeout_s=60):
    deadline_s = time.monotonic() + timeout_s
    while not (result := condition()):
        assert time.monotonic() < deadline_s, f"gave up waiting for {what}"
        time.sleep(0.005)
    return result


class Ros:
    """A context manager. `heard[topic]` lists (monotonic time, message) for watched topics."""

    def __enter__(self):
        # The outsider is an ordinary ROS program, whatever an earlier test left here.
        os.environ.pop("FASTRTPS_DEFAULT_PROFILES_FILE", None)
        os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
        self.domain, self._lock = _claim_domain()
        self.env = {**os.environ, "ROS_DOMAIN_ID": str(self.domain), "OPENBLAS_NUM_THREADS": "1"}
        self._data = tempfile.TemporaryDirectory()  # no test may lock the user's own chair
        self.env["XDG_DATA_HOME"] = self._data.name
        self.heard = defaultdict(list)
        self.processes = []
        self._context = rclpy.Context()
        rclpy.init(
            args=[],
            context=self._context,
            domain_id=self.domain,
            signal_handler_options=SignalHandlerOptions.NO,
        )
        self.node = rclpy.create_node("outsider", context=self._context)
        self._executor = EventsExecutor(context=self._context)
        self._executor.add_node(self.node)
        self._clients = {}
        self._done = Future()
        self._thread = threading.Thread(target=self._spin, daemon=True)
        self._thread.start()
        return self

    def __exit__(self, *_):
        for process in self.processes:
            process.send_signal(signal.SIGCONT)
            process.terminate()
        for process in self.processes:
            try:
                process.communicate(timeout=15)
            except subprocess.TimeoutExpired:
                process.kill()
                process.wait()
        self._done.set_result(None)
        self._thread.join()
        self._executor.shutdown()
        self.node.destroy_node()
        self._context.shutdown()
        self._lock.close()
        self._data.cleanup()

    def _spin(self):
        while not self._done.done():
            self._executor.spin_until_future_complete(self._done, timeout_sec=1.0)

    def spawn(self, command, **popen):
        # Linux shares the cores among sessions first, so in ours a chair would get only crumbs.
        popen = {"env": self.env, "text": True, "start_new_session": True, **popen}
        process = subprocess.Popen(list(map(str, command)), **popen)
        self.processes.append(process)
        return process

    def emgchair(self, *arguments, blinks=False, **popen):
        """Start the command line, with its standard output piped. A blink can hide a gesture."""
        command = [sys.executable, "-P", "-m", "emgchair" if blinks else UNBLINKING, *arguments]
        return self.spawn(command, stdout=subprocess.PIPE, **popen)

    def run_node(self, module, parameters=None, prelude="", **popen):
        """Start a node as `ros2 run` does, after running the code in `prelude`."""
        code = f"{prelude}\nimport sys; from {module} import main; sys.exit(main())"
        flags = [
            f for name, value in (parameters or {}).items() for f in ("-p", f"{name}:={value}")
        ]
        return self.spawn([sys.executable, "-P", "-c", code, "--ros-args", *flags], **popen)

    def watch(self, message_type, topic, qos=500):
        heard = self.heard[topic]
        self.node.create_subscription(
            message_type, topic, lambda message: heard.append((time.monotonic(), message)), qos
        )

    def messages(self, topic, since_s=0.0):
        return [message for at_s, message in list(self.heard[topic]) if at_s >= since_s]

    def wait_for(self, topic, test=lambda _: True, since_s=0.0, timeout_s=60):
        """Return (time, message) for the first message since `since_s` that passes `test`."""
        heard, position = self.heard[topic], 0

        def found():
            nonlocal position
            while position < len(heard):
                at_s, message = heard[position]
                position += 1
                if at_s >= since_s and test(message):
                    return at_s, message
            return None

        return wait_until(found, f"a message on {topic}", timeout_s)

    def call(self, service_type, name, request):
        """Ask once. ROS drops the answer unless the server has found the client by then."""
        if name not in self._clients:
            self._clients[name] = self.node.create_client(service_type, name)
        simulator = name.startswith("simulator/")
        self.hear_afresh(*((SimStatus, "sim/status") if simulator else (State, "hmi/state")))
        wait_until(self._clients[name].service_is_ready, name)
        return wait_until(self._clients[name].call_async(request).result, f"an answer from {name}")

    def hear_afresh(self, message_type, topic):
        """Wait for its publisher to find a new subscription of ours, and so all our older ends."""
        heard = []
        subscription = self.node.create_subscription(
            message_type, topic, heard.append, 1, event_callbacks=QUIETLY
        )
        wait_until(lambda: heard, f"a message on {topic}")
        self._executor.create_task(self.node.destroy_subscription, subscription)

    def arm(self, armed=True):
        """Ask as an attendant does, who waits while the chair says that it is not ready."""
        request = SetBool.Request(data=armed)
        wait_until(lambda: self.call(SetBool, "hmi/arm", request).success, "arming")
