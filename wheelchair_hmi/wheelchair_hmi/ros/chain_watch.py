"""Finds the node at which the signal stops, so that a stop can name it."""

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
    ("table", msg.Intent, "hmi/intent"),
)
#: A message after a stall counts for no more than this, so that a stall is never blamed on a node.
_STEP_S = 0.045
_QUIET_S = 0.1


class ChainWatch:
    """A node is to blame only if the stage before it went on talking."""

    def __init__(self, node: SuiteNode) -> None:
        self._heard_s: dict[str, float] = {}
        #: For each stage, how much input has come since its last output.
        self._owed_s = {name: 0.0 for name, _, _ in _CHAIN}
        for name, message_type, topic in _CHAIN:
            node.notice(message_type, topic, partial(self._hear, name))

    def _hear(self, name: str) -> None:
        now_s, names = time.monotonic(), list(self._owed_s)
        step_s = min(now_s - self._heard_s.get(name, now_s), _STEP_S)
        self._heard_s[name], self._owed_s[name] = now_s, 0.0
        for later in names[names.index(name) + 1 :]:
            if later in self._heard_s:  # one never heard is not in this chain, as with one switch
                self._owed_s[later] += step_s
                return

    def culprit(self, quiet_s: float = _QUIET_S) -> Fault | None:
        """Name the node that has left `quiet_s` of its input unanswered, if one has."""
        # On a busy computer a healthy stage may be behind for a moment too.
        name = max(self._owed_s, key=self._owed_s.__getitem__)
        if self._owed_s[name] < quiet_s:
            return None
        return Fault(Reason.NODE_QUIET, f"the {name} node is dead or frozen")
