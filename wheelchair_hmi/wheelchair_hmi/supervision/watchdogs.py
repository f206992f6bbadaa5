"""Notices silence: of the signal, a sensor, the base, a stop button, or the supervisor itself."""

import math

from wheelchair_hmi.settings import Settings
from wheelchair_hmi.state import Fault, Reason
from wheelchair_hmi.supervision.stop_buttons import DISMISS, StopButtons
from wheelchair_hmi.supervision.stream_watch import StreamWatch
from wheelchair_hmi.surroundings.laser_sensor import LASER
from wheelchair_hmi.surroundings.lookout import Sight

HELD_UP = Fault(Reason.FROZEN, "the chair's computer was held up")


class Watchdogs:
    def __init__(self, settings: Settings) -> None:
        self._timeout_s = settings.sensor_timeout_s
        self.stream = StreamWatch(settings)
        self.buttons = StopButtons(settings)
        self._required = [*settings.sonar_topics, *[LASER] * settings.use_scan]
        #: When each sensor will have gone stale. One that has been heard must go on.
        self._stale_s = dict.fromkeys(self._required, -math.inf)
        self._complaints: dict[str, str] = {}
        self._base_s = -math.inf if settings.watch_base else math.inf
        self._woke_s = -math.inf

    def hear_sensor(self, sight: Sight) -> None:
        """A reading with a complaint counts as silence, and explains it."""
        self.expect(sight.sensor)
        self._complaints[sight.sensor] = sight.complaint
        if not sight.complaint:
            self._stale_s[sight.sensor] = sight.heard_s + sight.timeout_s + 1e-9

    @property
    def unheard(self) -> list[str]:
        """The configured sensors, and the base's `odom`, of which nothing has come yet."""
        sensors = [name for name in self._required if name not in self._complaints]
        return sensors + ["odom"] * (self._base_s == -math.inf)

    @property
    def unasked(self) -> set[str]:
        """The sensors that are waited for only because they have been heard."""
        return self._stale_s.keys() - self._required

    def expect(self, name: str) -> None:
        """Wait for a sensor, such as one that was `unasked` before a restart."""
        self._stale_s.setdefault(name, -math.inf)

    def dismissable(self, now_s: float) -> str:
        """Say what kind of thing an attendant may do without. A covered laser has not gone."""
        if self.buttons.missed(now_s):
            return "button"
        silent = (name for name in self.unasked if not self._complaints.get(name))
        return "sensor" if any(now_s > self._stale_s[name] for name in silent) else ""

    def dismiss(self, now_s: float) -> list[str]:
        """Stop waiting for the sensors that nobody configured and that have gone."""
        gone = sorted(name for name in self.unasked if now_s > self._stale_s[name])
        for name in gone:
            del self._stale_s[name]
        return gone

    def hear_base(self, now_s: float) -> None:
        self._base_s = max(self._base_s, now_s)

    def wake(self, now_s: float) -> None:
        """Note that the supervisor was held up, so that the base is not blamed for it."""
        self._woke_s = now_s

    @property
    def deadline_s(self) -> float:
        """When `silence` will find something, if nothing more is heard."""
        others_s = self._base_s + self._timeout_s, self.buttons.deadline_s, self.stream.deadline_s
        return min(*others_s, *self._stale_s.values())

    def silence(self, now_s: float) -> Fault | None:
        button, base = self.buttons.silence(now_s), now_s - self._base_s > self._timeout_s
        if (button or base) and now_s - self._woke_s <= self._timeout_s:
            return HELD_UP
        if button:
            return Fault(Reason.ESTOP, button)
        if base:
            return Fault(Reason.BASE_QUIET, "the base is not answering")
        for name in self._stale_s:
            if now_s > self._stale_s[name]:
                cure = "" if name in self._required else DISMISS
                detail = self._complaints.get(name) or f"nothing is arriving on {name}{cure}"
                return Fault(Reason.SENSOR_STALE, detail)
        return self.stream.silence(now_s)
