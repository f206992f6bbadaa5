"""Output that never holds its writer up: not for Ctrl-S, a full pipe or a stalled disk."""

import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from queue import SimpleQueue
from typing import Generic, TypeVar

_Item = TypeVar("_Item")

_MOST_WAITING = 10_000
_LAST_WORDS_S = 1.0
_STDERR = 2
_behind_the_pipe = [_STDERR]


class Outlet(Generic[_Item]):
    """Passes items to `write` in a thread of its own. It tells `on_loss` how many did not fit."""

    def __init__(self, write: Callable[[_Item], object], on_loss: Callable[[int], object]) -> None:
        self._write, self._on_loss = write, on_loss
        self._waiting: SimpleQueue[_Item | None] = SimpleQueue()
        self._lost = 0
        self._thread = threading.Thread(target=self._drain, name="outlet", daemon=True)
        self._thread.start()

    def put(self, item: _Item) -> None:
        if self._waiting.qsize() < _MOST_WAITING:
            self._waiting.put(item)
        else:
            self._lost += 1

    def close(self, timeout_s: float | None = None) -> None:
        """Wait for what is left to be written."""
        self._waiting.put(None)
        self._thread.join(timeout_s)

    def _drain(self) -> None:
        while (item := self._waiting.get()) is not None:
            self._write(item)
            if lost := self._lost:
                self._lost -= lost
                self._on_loss(lost)


def real_stderr() -> int:
    """Return standard error as it was. A child that may outlive this process needs that one."""
    return _behind_the_pipe[-1]


@contextmanager
def unblocked_stderr() -> Iterator[None]:
    """Put a pipe before standard error. ROS logs from C, and holds every thread while it does."""
    real = os.dup(_STDERR)
    taken, given = os.pipe()

    def write(data: bytes) -> None:
        with suppress(OSError):  # nobody is left to tell
            while data:
                data = data[os.write(real, data) :]

    def pump() -> None:
        while data := os.read(taken, 4096):
            outlet.put(data)
        os.close(taken)
        outlet.close()
        os.close(real)

    outlet = Outlet(
        write, lambda _: write(b"emgchair: messages were lost while this was held up\n")
    )
    pumping = threading.Thread(target=pump, name="stderr", daemon=True)
    pumping.start()
    sys.stderr.flush()
    os.dup2(given, _STDERR)
    os.close(given)
    _behind_the_pipe.append(real)
    try:
        yield
    finally:
        _behind_the_pipe.pop()
        sys.stderr.flush()
        os.dup2(real, _STDERR)
        pumping.join(_LAST_WORDS_S)
