"""What the access node and the scan node share: a profile that listens to `emg/raw`."""

import json
import math
from collections.abc import Mapping
from typing import Any

from std_msgs.msg import String

from emg_access.listener import Listener, Reading
from emg_access.profile import AccessProfile
from emg_common.ros.node import SuiteNode
from emg_common.ros.process import Process
from emg_driver.blocks import Block

_STATUS_S = 0.1


class ListeningNode(SuiteNode):
    profile: AccessProfile

    def __init__(self, name: str, process: Process, parameters: Mapping[str, Any] | None) -> None:
        super().__init__(name, process, parameters)
        self.listener: Listener | None = None
        self._montage: tuple[float, tuple[str, ...]] | None = None
        self._status = self.create_publisher(String, "access/status", 10)
        self._cues = self.create_publisher(String, "access/cue", 10)
        self._shown_s, self._last_command = -math.inf, ""

    def hear(self, block: Block, gain: float) -> list[Reading]:
        """Return the block's readings. A signal that does not fit the profile is a `UserError`."""
        if self.listener is None or self._montage != (block.rate_hz, block.channels):
            self.listener = Listener(self.profile, block.rate_hz, block.channels)
            if self._montage:
                self.listener.interrupt()
            self._montage = block.rate_hz, block.channels
        self.listener.gain = gain
        return self.listener.push(block)

    def cue(self, sound: str) -> None:
        self._cues.publish(String(data=sound))

    def show(self, reading: Reading, command: str, facts: Mapping[str, Any], now: bool) -> None:
        """Publish the status ten times a second, and at once with a command or `now`."""
        self._last_command = command or self._last_command
        if not (now or command) and 0 <= reading.t_s - self._shown_s < _STATUS_S - 1e-3:
            return
        self._shown_s = reading.t_s
        status = {
            "method": self.profile.method,
            "t_s": reading.t_s,
            "level": round(reading.level, 3),
            "active": reading.active,
            "signal": reading.signal,
            "problem": reading.problem,
            "last": self._last_command,
            **(self.listener.facts() if self.listener else {}),
            **facts,
        }
        self._status.publish(String(data=json.dumps(status)))
