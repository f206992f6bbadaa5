"""A node's callbacks and its steady beat, one at a time.

An rclpy timer wakes the executor twice a beat, and each wake walks every publisher, subscription
and service of the node. That cost the supervisor five times its own work.
"""

import threading
import time
from collections.abc import Callable

from rclpy.executors import Executor, ShutdownException, TimeoutException

_IDLE_S = 0.5
_STUCK_S = 2 * _IDLE_S


class Turns:
    """The beat stops while the executor hangs, as a timer would: a deaf node must fall silent."""

    def __init__(self, running: Callable[[], bool]) -> None:
        self._running = running
        self._turn = threading.Lock()
        self._served_s = time.monotonic()

    def serve(self, executor: Executor) -> None:
        while self._running():
            self._served_s = time.monotonic()
            try:
                handler = executor.wait_for_ready_callbacks(timeout_sec=_IDLE_S)[0]
            except (TimeoutException, ShutdownException):
                continue
            with self._turn:
                handler()
            handler.result()  # raises what the callback raised

    def beat(self, period_s: float, callback: Callable[[], float | None]) -> None:
        """`callback` may return the monotonic time of an extra call before the next beat."""
        wake_s = due_s = time.monotonic() + period_s
        while True:
            time.sleep(max(wake_s - time.monotonic(), 0))
            with self._turn:
                if not self._running():
                    return
                now_s = time.monotonic()
                extra_s = callback() if now_s - self._served_s < _STUCK_S else None
            if now_s >= due_s:  # beats that were missed are not made up
                due_s += period_s * (1 + (now_s - due_s) // period_s)
            wake_s = min(due_s, extra_s or due_s)
