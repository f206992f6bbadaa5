"""Notices silence: of the signal, a sensor, the base, or the supervisor's own ticks."""

import math

from wheelchair_hmi.settings import Settings
from wheelchair_hmi.state import Fault, Reason
from wheelchair_hmi.supervision.stream_watch import StreamWatch

HELD_UP = Fault(Reason.FROZEN, "the chair's computer was held up")


class Watchdogs:
    def __init__(self, settings: Settings) -> None:
        self._timeout_s = settings.sensor_timeout_s
        self.stream = StreamWatch(settings)
        required = [*settings.sonar_topics, *["scan"] * settings.use_scan]
        #: When each sensor was last heard. One that has been heard must go on.
        self.sensors_s = dict.fromkeys(required, -math.inf)
        self._base_s = -math.inf if settings.watch_base else math.inf
        self._woke_s = -math.inf

    def hear_base(self, now_s: float) -> None:
        self._base_s = max(self._base_s, now_s)

    def wake(self, now_s: float) -> None:
        """Note that the supervisor was held up, so that the base is not blamed for it."""
        self._woke_s = now_s

    @property
    def deadline_s(self) -> float:
        """When `silence` will find something, if nothing more is heard."""
        oldest_s = min([self._base_s, *self.sensors_s.values()])
        return min(oldest_s + self._timeout_s, self.stream._deadline_s)

    def silence(self, now_s: float) -> Fault | None:
        if now_s - self._base_s > self._timeout_s:
            if now_s - self._woke_s <= self._timeout_s:
                return HELD_UP
            return Fault(Reason.BASE_QUIET, "the base is not answering")
        for name, heard_s in self.sensors_s.items():
            if now_s - heard_s > self._timeout_s:
                return Fault(Reason.SENSOR_STALE, f"nothing is arriving on {name}")
        return self.stream.silence(now_s)
