"""Follows who is in the chair, so that computer access uses the same rider's profile."""

import math
import time
from pathlib import Path

from std_msgs.msg import String

from emg_common.ros.node import LATCHED, SuiteNode
from emg_common.ros.process import Process
from emgchair.chair_choices import COMPUTER, confirmed_profile, read_choices
from emgchair.profile_names import rider_of

CHANGED = "profile_changed"
_LOOK_S = 1.0


class RiderWatch(SuiteNode):
    """Ends the process once another profile than `in_use` is wanted."""

    vital = False

    def __init__(self, process: Process, folder: Path, in_use: str) -> None:
        super().__init__("rider_watch", process)
        #: The path of the profile, or "" if the chair's rider has none that is confirmed.
        self.wanted = self._in_use = in_use
        self._folder, self._rider = folder, ""
        self._seen: object = None
        self._looked_s = -math.inf
        self.create_subscription(String, "emg/profile_path", self._on_path, LATCHED)

    def poll(self) -> None:
        if not self._rider or time.monotonic() - self._looked_s < _LOOK_S:
            return
        self._looked_s = time.monotonic()
        if (seen := (self._rider, read_choices(self._folder).confirmed)) != self._seen:
            self._seen = seen
            self.wanted = str(confirmed_profile(self._folder, COMPUTER, seen[0]) or "")
            if self.wanted != self._in_use:
                self.process.end(CHANGED, "another profile is wanted")

    def _on_path(self, path: String) -> None:
        self._rider = rider_of(Path(path.data).stem)
