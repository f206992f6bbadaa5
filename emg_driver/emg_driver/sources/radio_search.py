"""Which headband BrainFlow took, when it was left to take the first in range.

It has no call that says. Its trace log names each device that a Bluetooth scan meets.
"""

import os
import re
from collections.abc import Callable
from typing import Any

from emg_common.errors import UserError

#: Boards that look for a device over the air, unless a setting names one.
_SEARCHING = re.compile(
    r"muse|ganglion|brainbit|callibri|unicorn|notion|crown|gforce|brainalive|explore|emotibit"
    r"|aavaa|synchroni|ob\d|.*_wifi"
)
_HEADBAND = re.compile(r"address (\S+)\n.* identifier ((?:Muse|Ganglion|Simblee).*)")


def searches(board: str, parameters: Any) -> bool:
    named = parameters.mac_address or parameters.serial_number or parameters.ip_address
    return bool(_SEARCHING.match(board)) and not named


def address_taken(library: Any, connect: Callable[[], None]) -> str:
    """Run `connect`. Return the Bluetooth address that it took, or "" if the log does not say."""
    shim = library.BoardShim
    with os.fdopen(os.memfd_create("brainflow-log"), errors="replace") as log:
        shim.set_log_file(f"/proc/self/fd/{log.fileno()}")
        shim.enable_dev_board_logger()
        try:
            connect()
        finally:
            shim.disable_board_logger()
        met = dict(_HEADBAND.findall(log.read()))
    if len(met) > 1:
        names = " and ".join(f"{name} ({address})" for address, name in met.items())
        raise UserError(f"{names} are in range; add ,mac_address=ADDRESS to say which is meant")
    return next(iter(met), "")
