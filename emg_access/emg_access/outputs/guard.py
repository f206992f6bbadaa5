"""A second process that opens the outputs if the first is killed before it can."""

import signal
import subprocess
import sys
import time
from collections.abc import Sequence

from emg_access.outputs.devices import open_output
from emg_common.errors import UserError
from emg_common.outlet import real_stderr

_TRIES = 10


class Guard:
    def __init__(self, method: str, specs: Sequence[str]) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, method, *specs],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=real_stderr(),
            start_new_session=True,
        )

    def dismiss(self) -> None:
        self._process.kill()
        self._process.communicate()


def _stand_by(method: str, specs: Sequence[str]) -> None:
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    sys.stdin.read()  # ends when the other process does
    for spec in specs:
        for _ in range(_TRIES):
            try:
                if output := open_output(spec, method):
                    for tool in ("mouse", "keyboard"):  # the rider may have chosen either
                        output.use(tool)
                        output.release()
                    output.close()
                break
            except UserError:  # the port may not be free yet
                time.sleep(0.1)


if __name__ == "__main__":
    _stand_by(sys.argv[1], sys.argv[2:])
