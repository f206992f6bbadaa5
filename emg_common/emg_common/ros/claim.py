"""One chair to a set of names. ROS takes seconds to find a rival, and a socket's name none."""

import errno
import hashlib
import os
import socket
import time
from collections.abc import Iterable
from contextlib import ExitStack

from emg_common.errors import UserError

#: A chair that is being restarted may still be on its way out.
_PATIENCE_S, _RETRY_S = 1.0, 0.05


def claim(names: Iterable[str]) -> ExitStack:
    """Hold full ROS names on this computer until the result is closed, or the process ends."""
    if os.environ.get("ROS_AUTOMATIC_DISCOVERY_RANGE") == "OFF":
        return ExitStack()
    domain = (os.environ.get("ROS_DOMAIN_ID") or "0").lstrip("0")
    with ExitStack() as held:
        for name in names:
            key = hashlib.sha256(f"{domain} {name}".encode()).hexdigest()
            if not _bind(held.enter_context(socket.socket(socket.AF_UNIX)), f"\0emgchair-{key}"):
                raise UserError(
                    f"another chair is running, and uses {name}. End it, or keep the two apart: "
                    "give this one another ROS_DOMAIN_ID, or launch it with another namespace:="
                )
        return held.pop_all()


def _bind(holder: socket.socket, address: str) -> bool:
    give_up_s = time.monotonic() + _PATIENCE_S
    while time.monotonic() < give_up_s:
        try:
            holder.bind(address)
            return True
        except OSError as error:
            if error.errno != errno.EADDRINUSE:
                raise
            time.sleep(_RETRY_S)
    return False
