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
    BASE_DISOBEYS = "base_disobeys"
    SECOND_DRIVER = "second_driver"
    CALIBRATING = "calibrating"


#: The reasons that mean nothing went wrong.
ROUTINE_REASONS = (Reason.START, Reason.RIDER, Reason.ATTENDANT, Reason.IDLE, Reason.CALIBRATING)
#: Trouble has passed once it has stayed away this long, and queues have drained.
CALM_S = 0.5


@dataclass(frozen=True)
class Fault:
    reason: str
    detail: str


NO_FAULT = Fault(Reason.NONE, "")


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
    paused: bool = False
    pause_reason: str = ""
    pause_detail: str = ""
    pause_count: int = 0
    lapsed: str = ""
    sequence: str = ""
    sequence_steps: tuple[str, ...] = ()
    sequence_done: int = 0
    steering_help: str = ""
    simulated: bool = False
    locked: bool = False
    blocked_side: str = ""
    disarm_sequence: tuple[str, ...] = ()
    reverse_sequence: tuple[str, ...] = ()
    computer_sequence: tuple[str, ...] = ()
    menu_sequence: tuple[str, ...] = ()
    computer_ready: bool = False
    tool: str = ""
    menu: tuple[str, ...] = ()
    menu_choice: str = ""
    calling: str = ""
    paces_mps: tuple[float, ...] = ()
    pace_mps: float = 0.0
    call_sequence: tuple[str, ...] = ()
    mode: str = "disarmed"
    dismissable: str = ""
