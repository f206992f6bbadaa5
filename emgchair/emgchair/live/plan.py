"""What `drive` or `demo` has been asked to run."""

import math
from dataclasses import dataclass, field
from typing import Any

from emg_driver.recordings import ReadOptions
from emgchair.assembly import Chair


@dataclass(frozen=True)
class Plan(Chair):
    seconds: float = math.inf
    read_options: ReadOptions = field(default_factory=ReadOptions)
    #: The user's settings for the supervisor, and for the scan node of a switch profile.
    settings: dict[str, Any] = field(default_factory=dict)
    scan_settings: dict[str, Any] = field(default_factory=dict)
    cmd_vel_topic: str = "cmd_vel"
    keep_track: bool = False
    #: The profile that the carer confirmed. If it fits the source, it takes the place of `profile`.
    confirmed: str = ""
