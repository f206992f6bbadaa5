"""What the rider asks for at one decision step: all that the supervisor knows of the face."""

from dataclasses import dataclass
from enum import StrEnum

from emg_features.settings import GESTURES as GESTURES


class Command(StrEnum):
    SU = "SU"  # speed up
    SD = "SD"  # slow down
    ST = "ST"  # stop
    TL = "TL"  # turn left while held
    TR = "TR"  # turn right while held
    # A scanned menu names these outright; a face gives them as sequences of the five above.
    RV = "RV"  # reverse while held
    ARM = "ARM"  # arm or disarm
    PC = "PC"  # hand the face to the computer, or take it back


class Signal(StrEnum):
    GOOD = "good"
    DOUBTFUL = "doubtful"  # hum, poor contact, settling: no motion, but a stop is still heard
    LOST = "lost"  # an electrode in use is flat, railed or not a number: stop and disarm


@dataclass(frozen=True)
class Intent:
    #: Sample time of the decision.
    t_s: float
    #: Every `Command` that this rider's profile can give.
    available: tuple[str, ...]
    #: The `Command` decided at this step, or "". A held gesture gives it once.
    command: str = ""
    #: The `Command` whose gesture lasts at this step, or "".
    held: str = ""
    #: No gesture is held or under way.
    neutral: bool = True
    #: A `Signal`, and in plain words what is wrong with it, such as "AF7 is flat".
    signal: str = Signal.GOOD
    problem: str = ""
    #: How near each gesture is to firing, where 1 fires; in the order of `GESTURES`.
    meters: tuple[float, ...] = ()
