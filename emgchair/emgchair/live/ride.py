"""Plays the source once the chair can follow it, and ends the ride when it is over."""

import math
import time
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from emg_common.errors import UserError
from emg_common.ros.process import Ending, Process
from emg_driver.source_node import SourceNode
from emg_driver.sources import Source
from emg_driver.sources.paced import RecordingSource
from emgchair.live.console import Console
from emgchair.live.logbook import Logbook
from emgchair.live.plan import Plan
from wheelchair_hmi.state import ROUTINE_REASONS, Reason

_BASE_START_S = 60.0
# Lets listeners in other processes find us, and the base come to rest, around a short clip.
_LEAD_IN_S = 1.0
_RUN_OUT_S = 0.5
#: The stops that show that someone is using the page.
_FROM_THE_PAGE = ("course_changed", Reason.PROFILE_CHANGED, Reason.ATTENDANT, Reason.CALIBRATING)


class Ride:
    """Without `laps` it ends at the goal, or at a stop that nobody is there to arm it after."""

    def __init__(
        self,
        plan: Plan,
        process: Process,
        source: Source,
        nodes: Mapping[str, Any],
        checks: Sequence[Callable[[], None]],
        has_page: bool,
    ) -> None:
        """Each of `checks` raises `UserError` once a program of the base has ended."""
        self._plan, self._process, self._checks, self._has_page = plan, process, checks, has_page
        self._supervisor, self._pilot = nodes["supervisor"], nodes.get("pilot")
        self._unattended = not plan.laps
        self.logbook = Logbook(process, plan.keep_track)
        self._waits_for_base = plan.simulated and not source.live
        self._lead_in_s = _LEAD_IN_S if isinstance(source, RecordingSource) else 0.0
        self._made_s, self._playing_s = time.monotonic(), math.inf
        SourceNode(process, {"source": plan.source}, source, self._ready)
        self._console = Console()

    def run(self) -> Ending:
        try:
            ending = self._process.run(self._poll)
        finally:
            self._console.close()
        if self._checks:
            time.sleep(_RUN_OUT_S)
        return ending

    def _ready(self) -> bool:
        """Hold a recording back until the simulator can follow it."""
        now_s = time.monotonic()
        if now_s - self._made_s < self._lead_in_s:
            return False
        if self._waits_for_base and self._supervisor.unheard:
            return False
        self._playing_s = min(self._playing_s, now_s)
        return True

    def _poll(self) -> None:
        now_s, logbook = time.monotonic(), self.logbook
        for check in self._checks:
            check()
        if self._playing_s == math.inf:
            if now_s - self._made_s > _BASE_START_S:
                unheard = " or ".join(self._supervisor.unheard)
                raise UserError(
                    f"nothing came on {unheard} from the base {self._plan.base}; "
                    "if it has no working laser, give --set use_scan=false"
                )
            return
        self._console.show(logbook.t_s, logbook.state, logbook.distance_m)
        taken_over = self._pilot is not None and not self._pilot.enabled
        if self._has_page and (taken_over or logbook.state.reason in _FROM_THE_PAGE):
            self._unattended = False
        if now_s - self._playing_s >= self._plan.seconds:
            self._process.end("shutdown", "the time is up")
        elif self._unattended and self._pilot and self._pilot.finished:
            self._process.end("shutdown", "the chair is at the goal")
        elif self._unattended and logbook.state.reason not in ("", *ROUTINE_REASONS):
            self._process.end(logbook.state.reason, logbook.state.detail)
