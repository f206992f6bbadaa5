"""Finds the node at which the signal stops, so that a stop can name it."""

import math
import time
from functools import partial

from emg_common.ros.node import SuiteNode
from emg_interfaces import msg
from wheelchair_hmi.state import Fault, Reason

_CHAIN = (
    ("source", msg.Samples, "emg/raw"),
    ("front_end", msg.Conditioned, "emg/conditioned"),
    ("features", msg.Features, "emg/features"),
    ("classifier", msg.Patterns, "emg/pattern"),
)
_QUIET_S = 0.15


class ChainWatch:
    def __init__(self, node: SuiteNode) -> None:
        self._heard_s: dict[str, float] = {}
        for name, message_type, topic in _CHAIN:
            node.notice(message_type, topic, partial(self._hear, name))

    def _hear(self, name: str) -> None:
        self._heard_s[name] = time.monotonic()

    def explain_silence(self) -> Fault:
        """Name the first node of the chain that has gone quiet."""
        since_s = time.monotonic() - _QUIET_S
        # A stage never heard is not part of this chain, as with a single switch.
        quiet = (name for name, _, _ in _CHAIN if self._heard_s.get(name, math.inf) < since_s)
        name = next(quiet, "table")
        if name == "source":
            return Fault(Reason.SIGNAL_LOST, "no samples are arriving from the source")
        return Fault(Reason.NODE_QUIET, f"the {name} node is dead or frozen")
