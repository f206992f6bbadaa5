"""What the rider can ask of the supervisor, besides a velocity and arming."""

from enum import Enum, auto


class Wish(Enum):
    #: Stop at once, and stay armed.
    HALT = auto()
    DISARM = auto()
    CALL = auto()
    #: The face is fit to drive again after a pause.
    RESUME = auto()
    #: The menu has used this step up.
    MENU = auto()
    COMPUTER = auto()
    CHAIR = auto()
