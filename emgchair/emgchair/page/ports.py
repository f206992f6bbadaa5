"""The sockets on which the page listens."""

import errno
import os
import socket

from emg_common.errors import UserError
from emg_common.ros.network import LOOPBACK


def open_ports(port: int, share: str | None) -> list[socket.socket]:
    """Listen on this computer alone, and at the shared address if there is one."""
    sockets: list[socket.socket] = []
    for address in dict.fromkeys([LOOPBACK, share or LOOPBACK]):
        try:
            sockets.append(socket.create_server((address, port)))
        except OSError as error:
            for each in sockets:
                each.close()
            raise UserError(_explain(error, address, port)) from error
        port = sockets[0].getsockname()[1]
    return sockets


def _explain(error: OSError, address: str, port: int) -> str:
    if error.errno == errno.EADDRINUSE:
        return (
            f"port {port} is in use, perhaps by another emgchair; "
            "choose another with --port, or give --headless"
        )
    if error.errno == errno.EADDRNOTAVAIL:
        return f"--share {address}: this computer has no such address; `hostname -I` lists them"
    return f"cannot serve the page at {address}:{port}: {os.strerror(error.errno or 0)}"
