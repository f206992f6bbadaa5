"""What the five methods have in common: a stored model, and a decider that runs it."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

from emg_access.meter import Design
from emg_common.arrays import FloatArray

METHODS = ("switch", "click", "jaw", "morse", "words")
PRESS = "press"
REST = "rest"
#: The labels of clips in which the person does nothing.
QUIET_LABELS = (REST, "silence")


@dataclass(frozen=True)
class Decision:
    #: How near the muscle is to counting as active, where 1 does.
    level: float = 0.0
    active: bool = False
    command: str = ""
    #: With a command: how long ago its contraction began, or its code or word ended.
    delay_s: float = 0.0


class Decider(ABC):
    @abstractmethod
    def step(self, t_s: float, row: FloatArray) -> Decision: ...

    @abstractmethod
    def interrupt(self) -> None:
        """Forget whatever was under way: the signal has a gap, or cannot be believed."""

    def finish(self, t_s: float) -> Decision:
        """Decide what is pending when a recording ends."""
        return Decision()

    def use(self, tool: str) -> None:  # noqa: B027 - most methods have one mode only
        """Take the rider's choice of mouse or keyboard."""

    def facts(self) -> dict[str, Any]:
        """Return what a display should show."""
        return {}


class Model(ABC):
    """A frozen dataclass of plain data, made by calibration."""

    @abstractmethod
    def design(self, rate_hz: float) -> Design: ...

    @abstractmethod
    def decider(self) -> Decider: ...

    @abstractmethod
    def command_for(self, label: str) -> str:
        """Return what a clip with this label should give, or "" for nothing."""
