"""Injects each fault into a chair at full speed, and follows it until the chair disarms."""

import math
import signal
import subprocess
import time
from dataclasses import dataclass

from geometry_msgs.msg import TwistStamped
from nav_msgs.msg import Odometry
from rcl_interfaces.srv import SetParameters
from rclpy.parameter import Parameter
from rclpy.time import Time
from std_msgs.msg import Bool, String

from emg_interfaces.msg import Samples, State
from wheelchair_base.sim.simulator import Chassis
from wheelchair_hmi.settings import Settings

_STEP_MPS = 0.5
_FREEZES = (signal.SIGSTOP, "freeze", "hang")
_STANDING_M = 0.002
NODES = {
    "simulator": "wheelchair_base.sim",
    "supervisor": "wheelchair_hmi",
    "table": "wheelchair_hmi",
    "classifier": "emg_classifier",
    "features": "emg_features",
    "front_end": "emg_driver",
    "source": "emg_driver",
}


@dataclass(frozen=True)
class Fault:
    node: str
    #: A signal, "estop", or a cue for `faulty_node`.
    cause: object
    #: What `hmi/state` may name. Empty if nothing is left alive to say it.
    reasons: tuple[str, ...]


def _silence_reasons(node):
    if node == "simulator":
        return "base_quiet", "sensor_stale"
    return ("signal_lost",) if node == "source" else ("node_quiet",)


FAULTS = {
    "estop": Fault("supervisor", "estop", ("estop",)),
    "samples stop": Fault("source", "stop", ("signal_lost",)),
    "samples arrive late": Fault("source", "late", ("signal_late",)),
    "samples arrive as a backlog": Fault("source", "backlog", ("backlog",)),
    "electrode flat": Fault("source", "flat", ("electrode",)),
    "electrode railed": Fault("source", "railed", ("electrode",)),
    "NaN in the samples": Fault("source", "nan", ("electrode",)),
    "time jumps ahead": Fault("source", "jump ahead", ("time_jump",)),
    "time jumps back": Fault("source", "jump back", ("time_jump",)),
    "base reports a fault": Fault("simulator", "base fault", ("base_fault",)),
    "laser goes stale": Fault("simulator", "no scan", ("sensor_stale",)),
    "exception in classifier": Fault("classifier", "exception", ("exception",)),
    "exception in supervisor": Fault("supervisor", "exception", ("exception",)),
    "supervisor freezes mid-decision": Fault("supervisor", "freeze", ()),
    "supervisor's thread hangs": Fault("supervisor", "hang", ()),
    "SIGINT supervisor": Fault("supervisor", signal.SIGINT, ("shutdown",)),
    "SIGTERM supervisor": Fault("supervisor", signal.SIGTERM, ("shutdown",)),
    "SIGTERM source": Fault("source", signal.SIGTERM, ("shutdown",)),
    **{
        f"{cause.name} {node}": Fault(
            node, cause, () if node == "supervisor" else _silence_reasons(node)
        )
        for cause in (signal.SIGSTOP, signal.SIGKILL)
        for node in NODES
    },
}


@dataclass(frozen=True)
class Outcome:
    braking_s: float
    #: None when the simulator itself was the victim.
    distance_m: float | None
    reason: str
    detail: str
    restarted: bool


class Rig:
    """Each node has a process of its own, or all but the simulator share one, as under `drive`."""

    def __init__(self, ros, one_process=False, **settings):
        self.ros, self._one_process, self._settings = ros, one_process, Settings(**settings)
        self._parameters = {
            "simulator": {"course": "hall"},
            "classifier": {"profile": "demo"},
            # Two quick steps reach the default top speed, which keeps a trial short.
            "supervisor": {
                "simulated_base": True,
                "use_scan": True,
                "watch_base": True,
                "speed_step_mps": _STEP_MPS,
                "lone_gesture_m": 100,  # so that nothing but the fault stops it
                "accel_mps2": 1,
                **settings,
            },
        }
        self._processes = {}
        for node in ["simulator", "supervisor"] if one_process else NODES:
            self._start(node)
        ros.watch(TwistStamped, "sim/cmd_vel")
        ros.watch(Odometry, "odom")
        ros.watch(State, "hmi/state")
        self._face = ros.node.create_publisher(String, "synthetic/face", 10)
        self._estop = ros.node.create_publisher(Bool, "estop", 10)

    def trial(self, fault):
        ros, top_mps = self.ros, self._settings.max_speed_mps
        self._reach_full_speed()
        start_x_m = ros.messages("odom")[-1].pose.pose.position.x
        odometry_s = ros.heard["odom"][-1][0]
        fault_s = time.monotonic()
        start_x_m += top_mps * (fault_s - odometry_s)
        self._inject(fault)

        reason = detail = ""
        if fault.reasons:
            zero_s, _ = ros.wait_for("sim/cmd_vel", lambda m: m.twist.linear.x == 0, fault_s)
            _, state = ros.wait_for("hmi/state", lambda m: not m.armed, fault_s)
            reason, detail = state.reason, state.detail
        else:  # the base times out by itself: work back from the first slower odometry
            zero_s, slower = ros.wait_for("odom", lambda m: _speed(m) < top_mps - 1e-3, fault_s)
            zero_s -= (top_mps - _speed(slower)) / Chassis().acceleration_mps2
        distance_m = None
        if not (fault.node == "simulator" and isinstance(fault.cause, signal.Signals)):
            _, rest = ros.wait_for("odom", lambda m: _speed(m) == 0, fault_s)
            rest_x_m = rest.pose.pose.position.x
            distance_m = rest_x_m - start_x_m

        stopped_s, stopped_ns = time.monotonic(), time.time_ns()
        frozen = fault.node == "supervisor" and fault.cause in _FREEZES
        if frozen:
            time.sleep(self._settings.pause_limit_s)
        self._mend(fault)
        self._clench()  # the rider tries to go on
        moves = [m for m in ros.messages("sim/cmd_vel", stopped_s) if m.twist.linear.x]
        moves += [m for m in ros.messages("hmi/state", stopped_s) if m.armed]
        if frozen and fault.cause == signal.SIGSTOP:
            # It may land inside a send, which no check can call back. The chair must still stand.
            moves = [m for m in moves if Time.from_msg(m.header.stamp).nanoseconds > stopped_ns]
        crept_m = ros.messages("odom")[-1].pose.pose.position.x - rest_x_m if frozen else 0.0
        restarted = bool(moves) or crept_m > _STANDING_M
        return Outcome(zero_s - fault_s, distance_m, reason, detail, restarted)

    def brief_trial(self, fault, seconds):
        """Mend the fault soon. Return the pause, and whether it moved unasked, and when asked."""
        ros = self.ros
        self._reach_full_speed()
        fault_s = time.monotonic()
        self._inject(fault)
        time.sleep(seconds)
        self._mend(fault)
        paused_s, pause = ros.wait_for("hmi/state", lambda m: m.paused or not m.armed, fault_s)
        ros.wait_for("hmi/state", lambda m: not m.paused, paused_s)
        time.sleep(0.5)
        unasked = any(m.linear_mps for m in ros.messages("hmi/state", paused_s))
        self._clench()
        return pause, unasked, any(m.linear_mps for m in ros.messages("hmi/state", paused_s))

    def _start(self, node):
        if self._one_process and node != "simulator":
            shared = [name for name in NODES if name != "simulator"]
            modules = [f"{NODES[name]}.{name}_node" for name in shared]
            process = self.ros.run_node(
                "emgchair.one_process",
                self._parameters["classifier"] | self._parameters["supervisor"],
                "from testbed import faulty_node; faulty_node.install('source', 'supervisor')\n"
                f"import sys; sys.argv[1:1] = {modules}",
                stdin=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
            )
            self._processes |= dict.fromkeys(shared, process)
            return
        self._processes[node] = self.ros.run_node(
            f"{NODES[node]}.{node}_node",
            self._parameters.get(node),
            f"from testbed import faulty_node; faulty_node.install({node!r})",
            stdin=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )

    def _cue(self, node, cue):
        print(cue, file=self._processes[node].stdin, flush=True)

    def _clench(self):
        for label, seconds in (("jaw", 0.7), ("rest", 0.6)):
            self._face.publish(String(data=label))
            time.sleep(seconds)

    def _reach_full_speed(self):
        ros = self.ros
        if not ros.heard["odom"] or ros.messages("odom")[-1].pose.pose.position.x > 10:
            course = Parameter("course", value="hall").to_parameter_msg()
            request = SetParameters.Request(parameters=[course])
            ros.call(SetParameters, "simulator/set_parameters", request)
            time.sleep(0.2)
        for heard in ros.heard.values():
            del heard[:-1]
        ros.hear_afresh(Samples, "emg/raw")  # a source that has just started must get the face
        ros.arm(False)  # an earlier trial may have left it moving
        ros.arm()
        top_mps, armed_s = self._settings.max_speed_mps, time.monotonic()
        for _ in range(math.ceil(top_mps / _STEP_MPS)):
            self._clench()
        ros.wait_for("odom", lambda m: _speed(m) == top_mps, armed_s, timeout_s=3)

    def _inject(self, fault):
        if fault.cause == "estop":
            self._estop.publish(Bool(data=True))
        elif isinstance(fault.cause, signal.Signals):
            self._processes[fault.node].send_signal(fault.cause)
        else:
            self._cue(fault.node, fault.cause)

    def _mend(self, fault):
        process = self._processes[fault.node]
        if fault.cause == "estop":
            self._estop.publish(Bool(data=False))
        elif fault.cause in _FREEZES:
            process.send_signal(signal.SIGCONT)
            self._cue(fault.node, "")
        elif fault.cause == "exception" or isinstance(fault.cause, signal.Signals):
            process.wait(timeout=30)
            self._start(fault.node)
        else:
            self._cue(fault.node, "")
        self.ros.wait_for("hmi/state", lambda m: m.armed or not m.not_ready, time.monotonic())


def _speed(odometry):
    return round(odometry.twist.twist.linear.x, 6)
