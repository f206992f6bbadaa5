"""Takes messages from any thread without waiting, and writes them in a thread of its own."""

import threading
import time
from collections import deque
from collections.abc import Callable
from pathlib import Path

from emg_common.errors import UserError
from emgchair.bags.writer import BagWriter, Topic

_FLUSH_S = 1.0
# Short bursts of work, so that the chain's threads never wait long for the interpreter.
_DRAIN_S = 0.1
# About a minute of a drive.
_MOST_WAITING = 25_000
_CLOSE_S = 10.0


class Spooler:
    def __init__(self, path: Path) -> None:
        #: Why nothing more is being recorded, or "".
        self.failure = ""
        #: Messages left out because the disk could not keep up.
        self.dropped = 0
        self._bag = BagWriter(path)
        self._waiting: deque[tuple[Topic, int, Callable[[], bytes]]] = deque()
        # A step of the wall clock must not reorder the bag.
        self._epoch_ns = time.time_ns() - time.monotonic_ns()
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._work, name="bag writer", daemon=True)
        self._thread.start()

    def put(self, topic: Topic, serialize: Callable[[], bytes], age_ns: int = 0) -> None:
        if len(self._waiting) >= _MOST_WAITING:
            self.dropped += 1
        elif not self.failure:
            time_ns = self._epoch_ns + time.monotonic_ns() - age_ns
            self._waiting.append((topic, time_ns, serialize))

    def close(self) -> None:
        self._closing.set()
        self._thread.join(_CLOSE_S)
        if self._thread.is_alive():
            self.failure = "the disk does not answer"

    def _work(self) -> None:
        try:
            flushed_s = -_FLUSH_S
            while not self._closing.wait(_DRAIN_S):
                self._drain()
                if time.monotonic() - flushed_s >= _FLUSH_S:
                    flushed_s = time.monotonic()
                    self._bag.flush()
            self._drain()
            self._bag.finish()
        except Exception as error:  # whatever ends the recording, the drive goes on
            plain = str(error) if isinstance(error, UserError) else repr(error)
            self.failure = getattr(error, "strerror", None) or plain
            self._waiting.clear()
        finally:
            self._bag.close()

    def _drain(self) -> None:
        burst = [self._waiting.popleft() for _ in range(len(self._waiting))]
        for topic, time_ns, serialize in sorted(burst, key=lambda each: each[1]):
            self._bag.write(topic, time_ns, serialize())
