"""Makes a node's process misbehave on cue: one fault's name on each line of standard input."""

import signal
import sys
import threading
import time
from dataclasses import replace

import numpy as np

from testbed.unblinking import no_blinks

_fault = ""


def install(*nodes):
    breakers = {"source": _break_source, "simulator": _break_simulator, "supervisor": _break_tick}
    for node in breakers.keys() & nodes:
        breakers[node]()
    threading.Thread(target=_obey, daemon=True).start()


def _obey():
    global _fault
    for line in sys.stdin:
        _fault = line.strip()
        if _fault == "exception":
            threading.Thread(target=lambda: 1 / 0).start()


def _break_source():
    from emg_driver.sources.paced import SyntheticSource

    no_blinks().start()
    read = SyntheticSource.read
    shift = 0

    def faulty_read(source, timeout_s):
        global _fault
        nonlocal shift
        if _fault == "backlog":
            _fault = ""
            source._start_s -= 2.0
        elif _fault in ("jump ahead", "jump back"):
            shift += round(source.rate_hz) * (1 if _fault == "jump ahead" else -1)
            _fault = ""
        block = read(source, timeout_s)
        if block is None or _fault == "stop":
            return None
        if _fault == "late":
            time.sleep(0.15)
        samples = block.samples.copy()
        if _fault in ("flat", "railed", "nan"):
            samples[:, 1] = {"flat": 0.0, "railed": 187_500.0, "nan": np.nan}[_fault]
        return replace(block, samples=samples, first_index=block.first_index + shift)

    SyntheticSource.read = faulty_read


def _break_simulator():
    from wheelchair_base.sim.simulator_node import SimulatorNode

    publish_scan = SimulatorNode._publish_scan

    def faulty_scan(node, *scan):
        if _fault == "base fault":
            node.report_fault("base_fault", "the motor controller reports an error")
        if _fault != "no scan":
            publish_scan(node, *scan)

    SimulatorNode._publish_scan = faulty_scan


def _break_tick():
    from wheelchair_hmi.supervision.supervisor import Supervisor

    decide = Supervisor.decide

    def faulty_decide(supervisor, now_s):
        global _fault
        velocity = decide(supervisor, now_s)
        if _fault == "freeze":  # with a velocity decided, and not yet sent
            _fault = ""
            signal.pthread_kill(threading.get_ident(), signal.SIGSTOP)
        while _fault == "hang":  # the other threads go on
            time.sleep(0.01)
        return velocity

    Supervisor.decide = faulty_decide
