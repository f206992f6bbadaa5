"""What the rider asks for at one decision step: all that the supervisor knows of the face."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from emg_driver.quality import Quality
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
    MENU = "MENU"  # open the menu for help, the computer and the pace, or pick from it
    CALL = "CALL"  # call for help


class Signal(StrEnum):
    GOOD = "good"
    DOUBTFUL = "doubtful"  # poor contact, settling: no motion, but a stop is still heard
    LOST = "lost"  # an electrode in use is flat, railed or not a number: the chair pauses


@dataclass(frozen=True)
class Intent:
    #: Sample time of the decision.
    t_s: float
    #: Every `Command` that this rider can give. `ST` is left out while it cannot be counted on.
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
    #: The last jaw gesture has turned out to be chewing, or a single bite, and no steady clench.
    eating: bool = False
    #: Every channel is missing at once, which no electrode can cause.
    link_lost: bool = False


def judge_signal(codes: Sequence[int], channels: Sequence[str]) -> tuple[Signal, str, bool]:
    """Return what the channels' `Quality` codes come to: `signal`, `problem`, `link_lost`."""
    if not (worst := max(codes)):
        return Signal.GOOD, "", False
    quality = Quality(worst)
    signal = Signal.LOST if quality.lost else Signal.DOUBTFUL if quality.doubtful else Signal.GOOD
    if min(codes) == Quality.MISSING:
        return signal, "the headband's link is losing samples", True
    if min(codes) == quality == Quality.SETTLING:
        return signal, "the signal is settling", False
    return signal, quality.describe(channels[codes.index(worst)]), False
