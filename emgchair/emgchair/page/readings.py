"""What the chair's topics say now, as plain data for a browser."""

import json
import math
import time
from dataclasses import asdict
from functools import lru_cache
from typing import Any

from emg_common.ros.codec import from_message
from emgchair.page.client import STALE_S, ChairClient
from wheelchair_hmi.intent import Intent
from wheelchair_hmi.state import State


def read(client: ChairClient, since_s: float) -> dict[str, Any]:
    message = client.latest("hmi/state")
    state = asdict(from_message(State, message)[0]) if message else None
    # One-switch driving and an access method beside it share a topic.
    scan, other = (_status(client, since_s, scanning) for scanning in (True, False))
    at_the_computer = bool(state and state["computer"])
    battery = client.latest("battery_state")
    return {
        "state": state,
        "intent": _intent(client, since_s),
        "scan": scan and scan | {"gesture": _switch_gesture(client.profile_json)},
        "access": other or scan if at_the_computer else scan or other,
        "laser": _laser(client),
        "battery": battery.percentage if battery and math.isfinite(battery.percentage) else None,
    }


def _intent(client: ChairClient, since_s: float) -> dict[str, Any] | None:
    if not (newest := client.latest("hmi/intent")):
        return None
    recent = [each.meters for at_s, each in list(client.intents) if at_s > since_s]
    alike = [meters for meters in recent if len(meters) == len(newest.meters)]
    peaks = [max(each) for each in zip(newest.meters, *alike, strict=True)]
    return asdict(from_message(Intent, newest)[0]) | {"meters": peaks}


def _status(client: ChairClient, since_s: float, scanning: bool) -> dict[str, Any] | None:
    own = [each for each in list(client.statuses) if (each[1].get("method") == "scan") == scanning]
    if not own or time.monotonic() - own[-1][0] > STALE_S:
        return None
    newest, recent = own[-1][1], [status for at_s, status in own if at_s > since_s]
    peaks = {
        key: max(each[key] for each in (newest, *recent) if isinstance(each.get(key), int | float))
        for key in ("level", "active", "closed")
        if isinstance(newest.get(key), int | float)
    }
    return newest | peaks


@lru_cache(maxsize=1)
def _switch_gesture(profile_json: str) -> str:
    try:
        gestures = json.loads(profile_json)["model"]["gestures"]
        return "jaw" if "jaw" in gestures else str(gestures[0])
    except (ValueError, LookupError, TypeError):
        return "jaw"


def _laser(client: ChairClient) -> dict[str, Any] | None:
    if not (view := client.latest("hmi/surroundings")):
        return None
    lists = ("around_m", "own_m", "inside_m", "scan_pose")
    others = ("front_m", "rear_m", "width_m", "upside_down", "mounted_by", "assist", "notes")
    found = {name: [round(float(x), 3) for x in getattr(view, name)] for name in lists}
    return found | {name: getattr(view, name) for name in others}
