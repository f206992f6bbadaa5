"""Counts what the link to the headband loses, on `diagnostics`."""

import time
from collections import deque

import numpy as np
from diagnostic_msgs.msg import DiagnosticStatus

from emg_common.ros.node import SuiteNode
from emg_driver.blocks import Block

_REPEAT_S = 1.0
_MEMORY = 20
_POOR_PERCENT = 95


class LinkReport:
    """A loss that nothing marks cannot be counted, but shows in the share that arrives."""

    def __init__(self, node: SuiteNode) -> None:
        self._node = node
        self._received = 0
        self._counts: deque[tuple[float, int]] = deque(maxlen=_MEMORY)

    def update(self, block: Block, late_s: float) -> None:
        """Take each block of a stream whose index starts at 0."""
        self._received += int(np.isfinite(block.samples).any(axis=1).sum())
        now_s = time.monotonic()
        if self._counts and now_s - self._counts[-1][0] < _REPEAT_S:
            return
        self._counts.append((now_s, self._received))
        then_s, before = self._counts[0]
        # A late packet would count for too much in the first seconds.
        due = (now_s - then_s) * block.rate_hz * (len(self._counts) > _MEMORY // 4)
        percent = min(round(100 * (self._received - before) / due), 100) if due else 100
        status = self._node.status(
            "link",
            DiagnosticStatus.WARN if percent < _POOR_PERCENT else DiagnosticStatus.OK,
            f"{percent} % of the samples are arriving",
            lost_samples=block.end_index - self._received,
            arriving_percent=percent,
            late_s=round(late_s, 2),
        )
        self._node.diagnose(status)
