"""Programs that run beside the chair, and never outlive it."""

import json
import os
import subprocess
import sys
from collections.abc import Mapping, Sequence
from typing import Any, Self

from emg_common.errors import UserError
from emg_common.ros.process import PARENT_VARIABLE

_GRACE_S = 5.0


class Child:
    """One of our modules in a process of its own. It ends by itself if this process is killed."""

    def __init__(
        self,
        name: str,
        module: str,
        arguments: Sequence[str] = (),
        parameters: Mapping[str, Any] | None = None,
    ) -> None:
        self.name = name
        for key, value in (parameters or {}).items():
            arguments = [
                *arguments,
                "--ros-args",
                "-p",
                f"{key}:={json.dumps(value, ensure_ascii=False)}",
            ]
        self._process = subprocess.Popen(
            # -P: the user's working folder must not shadow our packages.
            [sys.executable, "-P", "-m", module, *arguments],
            env={**os.environ, PARENT_VARIABLE: str(os.getpid())},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            start_new_session=True,  # Ctrl-C must reach the supervisor first
        )

    def check(self) -> None:
        """Raise `UserError` if it has ended."""
        if (status := self._process.poll()) is not None:
            raise UserError(f"{self.name} ended unexpectedly, with status {status}")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._process.terminate()
        try:
            self._process.wait(_GRACE_S)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()
