"""Access: the method that is running. One-switch driving and a method beside it share a topic."""

import json
import time
from functools import lru_cache
from typing import TypedDict

from emgchair.page.client import STALE_S
from emgchair.page.desk import Viewer
from emgchair.page.screen import Screen

#: The JSON of `access/status`, whose keys are each method's own.
Status = dict[str, object]


class Part(TypedDict):
    scan: Status | None
    access: Status | None


class Access(Screen):
    def snapshot(self, viewer: Viewer) -> Part:
        scan, other = (self._status(viewer.told_s, scanning) for scanning in (True, False))
        state = self.client.latest("hmi/state")
        return Part(
            scan=scan and scan | {"gesture": _switch_gesture(self.client.profile_json)},
            access=other or scan if state and state.computer else scan or other,
        )

    def _status(self, since_s: float, scanning: bool) -> Status | None:
        statuses = list(self.client.statuses)
        own = [each for each in statuses if (each[1].get("method") == "scan") == scanning]
        if not own or time.monotonic() - own[-1][0] > STALE_S:
            return None
        newest = own[-1][1]
        recent = [newest, *(status for at_s, status in own if at_s > since_s)]
        return newest | {
            key: max(each[key] for each in recent if isinstance(each.get(key), int | float))
            for key in ("level", "active", "closed")
            if isinstance(newest.get(key), int | float)
        }


@lru_cache(maxsize=1)
def _switch_gesture(profile_json: str) -> str:
    try:
        gestures = json.loads(profile_json)["model"]["gestures"]
        return "jaw" if "jaw" in gestures else str(gestures[0])
    except (ValueError, LookupError, TypeError):
        return "jaw"
