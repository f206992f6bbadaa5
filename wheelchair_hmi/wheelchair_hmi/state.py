"""What the supervisor reports."""

from dataclasses import dataclass
from enum import StrEnum


class Reason(StrEnum):
    """Why the supervisor stopped. Nodes report further reasons through `hmi/fault`."""

    NONE = ""
    START = "start"
    RIDER = "rider"
    ATTENDANT = "attendant"
    IDLE = "idle"
    ESTOP = "estop"
    SIGNAL_LOST = "signal_lost"
    NODE_QUIET = "node_quiet"
    SIGNAL_LATE = "signal_late"
    BACKLOG = "backlog"
    TIME_JUMP = "time_jump"
    NOT_A_NUMBER = "not_a_number"
    ELECTRODE = "electrode"
    FROZEN = "frozen"
    BASE_QUIET = "base_quiet"
    SENSOR_STALE = "sensor_stale"
    PROFILE_CHANGED = "profile_changed"


#: The reasons that mean nothing went wrong.
ROUTINE_REASONS = (Reason.START, Reason.RIDER, Reason.ATTENDANT, Reason.IDLE)


@dataclass(frozen=True)
class Fault:
    reason: str
    detail: str


@dataclass(frozen=True)
class State:
    """The fields of `emg_interfaces/State`, which describes them."""

    armed: bool = False
    computer: bool = False
    reason: str = Reason.START
    detail: str = ""
    not_ready: str = ""
    arm_sequence: tuple[str, ...] = ()
    linear_mps: float = 0.0
    angular_radps: float = 0.0
    speed_mps: float = 0.0
    reverse: bool = False
    momentary: bool = False
    blocked: bool = False
    last_command: str = ""
    command_count: int = 0
