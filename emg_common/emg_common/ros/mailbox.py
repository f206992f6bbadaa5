"""Calls a listener in a thread of its own, so that the sender never waits for it."""

from collections import deque
from collections.abc import Callable
from threading import Event
from typing import Any

from emg_common.ros.process import Process

_IDLE_S = 0.1


class Mailbox:
    """Keeps the order. A listener that falls `depth` behind loses the oldest, as on a topic."""

    def __init__(self, process: Process, listener: Callable[..., None], depth: int) -> None:
        self._process, self._listener = process, listener
        self._letters: deque[tuple[Any, ...]] = deque(maxlen=depth)
        self._arrived = Event()
        process.start_thread(self._deliver, "listener")

    def __call__(self, *arguments: Any) -> None:
        self._letters.append(arguments)
        self._arrived.set()

    def _deliver(self) -> None:
        while self._process.running or self._letters:
            self._arrived.wait(_IDLE_S)
            self._arrived.clear()
            while self._letters:
                self._listener(*self._letters.popleft())
