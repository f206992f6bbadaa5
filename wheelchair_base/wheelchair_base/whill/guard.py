"""A small process that stops the WHILL and frees its joystick if the driver dies outright.

No handler runs after SIGKILL or a crash in native code, but the pipe to this process closes.
"""

import signal
import subprocess
import sys
import time
from contextlib import suppress

from emg_common.errors import UserError
from emg_common.outlet import real_stderr
from wheelchair_base.whill.link import STEP_S, WhillLink

_TIMEOUT_S = 0.2
_PORT_FREE_S = 1.0


class WhillGuard:
    """The driver's end of the pipe."""

    def __init__(self, path: str) -> None:
        self._in_control = False
        self._child = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, path],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=real_stderr(),
            bufsize=0,
            start_new_session=True,  # what ends the driver's process group must spare it
        )

    def tell(self, in_control: bool) -> None:
        if in_control != self._in_control and self._child.stdin:
            self._in_control = in_control
            with suppress(OSError):
                self._child.stdin.write(b"1" if in_control else b"0")

    def close(self) -> None:
        self._child.communicate()


def _guard(path: str) -> None:
    for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
        signal.signal(number, signal.SIG_IGN)  # it ends by itself, just after the driver
    if not sys.stdin.buffer.read().endswith(b"1"):
        return
    deadline_s = time.monotonic() + _PORT_FREE_S
    while True:
        try:
            link = WhillLink(path, _TIMEOUT_S)
            break
        except UserError as error:
            if time.monotonic() > deadline_s:
                sys.exit(f"emgchair: cannot give the WHILL's joystick back: {error}")
            time.sleep(STEP_S)
    link.control.take_over(time.monotonic())
    link.close()


if __name__ == "__main__":
    _guard(sys.argv[1])
