"""Episodes of jaw activity, and the alarm on a sustained clench."""

from dataclasses import dataclass

from emg_access.jaw_monitor.model import CLENCH_LABELS, WINDOW_S
from emg_access.listener import Reading
from emg_access.method import REST
from wheelchair_hmi.intent import Signal

ALARM_S = 5.0
#: The label of a stretch in which nothing could be told, so that it never passes for a quiet one.
NO_SIGNAL = "no_signal"


@dataclass(frozen=True)
class Episode:
    start_s: float
    seconds: float
    label: str
    alarm: bool = False


class Episodes:
    """Cuts a jaw monitor's readings into unbroken stretches of one label, rest included."""

    def __init__(self, alarm_s: float = ALARM_S) -> None:
        self.alarm_s = alarm_s
        #: How many episodes of activity have ended.
        self.count = 0
        self._label = REST
        self._start_s = self._end_s = 0.0

    @property
    def clench_s(self) -> float:
        return round(self._end_s - self._start_s, 2) if self._label in CLENCH_LABELS else 0.0

    @property
    def alarm(self) -> bool:
        return self.clench_s >= self.alarm_s

    def push(self, step: Reading) -> list[Episode]:
        """Return the episodes that ended before this reading's window."""
        ended = []
        if step.t_s < self._end_s:  # a replay has looped
            ended += self.finish()
            self._start_s = self._end_s = step.t_s - WINDOW_S
        elif step.t_s - self._end_s > 1.5 * WINDOW_S:
            ended += self._extend(NO_SIGNAL, step.t_s - WINDOW_S)
        label = NO_SIGNAL if step.signal == Signal.LOST else step.command or self._label
        return ended + self._extend(label, step.t_s)

    def finish(self) -> list[Episode]:
        """End the episode under way."""
        seconds = round(self._end_s - self._start_s, 2)
        episode = Episode(round(self._start_s, 2), seconds, self._label, self.alarm)
        self._start_s = self._end_s
        self.count += seconds > 0 and episode.label not in (REST, NO_SIGNAL)
        return [episode] if seconds > 0 else []

    def _extend(self, label: str, end_s: float) -> list[Episode]:
        ended = self.finish() if label != self._label else []
        self._label, self._end_s = label, end_s
        return ended
