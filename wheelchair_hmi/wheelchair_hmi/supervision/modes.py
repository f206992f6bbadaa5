"""The chair's modes, and how each kind of event changes them. It moves in `ARMED` alone."""

from enum import Enum, StrEnum, auto


class Mode(StrEnum):
    LOCKED = "locked"
    LOCKED_AT_COMPUTER = "locked at the computer"
    DISARMED = "disarmed"
    COMPUTER = "computer"
    ARMED = "armed"
    PAUSED = "paused"

    @property
    def armed(self) -> bool:
        return self in (Mode.ARMED, Mode.PAUSED)

    @property
    def locked(self) -> bool:
        return self in (Mode.LOCKED, Mode.LOCKED_AT_COMPUTER)

    @property
    def at_computer(self) -> bool:
        return self in (Mode.COMPUTER, Mode.LOCKED_AT_COMPUTER)


class Event(Enum):
    #: The rider's sequence or an attendant's word, while nothing stands in the way.
    ARM = auto()
    #: A stop button, a fault, a call for help, a chair left standing, or a wish to disarm.
    STOP = auto()
    #: Something that may pass, and the end of it.
    TROUBLE = auto()
    CALM = auto()
    LOCK = auto()
    UNLOCK = auto()
    #: The face goes to the computer, or comes back.
    TO_COMPUTER = auto()
    TO_CHAIR = auto()


#: An event that a mode's row does not list leaves the mode as it is.
_NEXT: dict[Mode, dict[Event, Mode]] = {
    Mode.LOCKED: {
        Event.UNLOCK: Mode.DISARMED,
        Event.TO_COMPUTER: Mode.LOCKED_AT_COMPUTER,
    },
    # No UNLOCK here: it may be the face's own mouse or keyboard that asks.
    Mode.LOCKED_AT_COMPUTER: {
        Event.TO_CHAIR: Mode.LOCKED,
    },
    Mode.DISARMED: {
        Event.ARM: Mode.ARMED,
        Event.LOCK: Mode.LOCKED,
        Event.TO_COMPUTER: Mode.COMPUTER,
    },
    Mode.COMPUTER: {
        Event.LOCK: Mode.LOCKED_AT_COMPUTER,
        Event.TO_CHAIR: Mode.DISARMED,
    },
    Mode.ARMED: {
        Event.STOP: Mode.DISARMED,
        Event.TROUBLE: Mode.PAUSED,
        Event.LOCK: Mode.LOCKED,
    },
    Mode.PAUSED: {
        Event.STOP: Mode.DISARMED,
        Event.CALM: Mode.ARMED,
        Event.LOCK: Mode.LOCKED,
    },
}


def after(mode: Mode, event: Event) -> Mode:
    return _NEXT[mode].get(event, mode)
