"""Puts each channel's quality on `diagnostics`."""

import time

from diagnostic_msgs.msg import DiagnosticStatus

from emg_common.ros.node import SuiteNode
from emg_driver.quality import Quality

_REPEAT_S = 1.0
_SOONEST_S = 0.1


class QualityReport:
    """Reports at each change, and once a second."""

    def __init__(self, node: SuiteNode) -> None:
        self._node = node
        self._codes: list[int] = []
        self._sent_s = 0.0

    def update(self, channels: tuple[str, ...], codes: list[int]) -> None:
        now_s = time.monotonic()
        if now_s - self._sent_s < (_REPEAT_S if codes == self._codes else _SOONEST_S):
            return
        self._codes, self._sent_s = codes, now_s
        self._node.diagnose(*map(self._status, channels, map(Quality, codes)))

    def _status(self, channel: str, quality: Quality) -> DiagnosticStatus:
        level = DiagnosticStatus.WARN if quality else DiagnosticStatus.OK
        return self._node.status(
            channel,
            DiagnosticStatus.ERROR if quality.lost else level,
            quality.describe(channel),
            quality=quality.name.lower(),
        )
