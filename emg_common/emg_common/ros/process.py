"""Runs nodes in one operating-system process, and ends them all in order, whatever ends it."""

import faulthandler
import gc
import os
import signal
import threading
import time
import traceback
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import partial
from queue import Empty, SimpleQueue
from typing import Any, Self

import rclpy
from rclpy.signals import SignalHandlerOptions
from rclpy.task import Future

from emg_common.errors import UserError
from emg_common.notices import tell
from emg_common.outlet import unblocked_stderr
from emg_common.ros.network import PEERS_VARIABLE, ros_environment

# Ctrl-Z ends it too: a process that is suspended leaves a relay closed, and sends no zero.
_SIGNALS = (
    *(signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT),
    *(signal.SIGTSTP, signal.SIGTTIN),
)
#: Holds the id of a process that this one must not outlive.
PARENT_VARIABLE = "EMGCHAIR_PARENT_PID"
_JOIN_S = 2.0
_FLUSH_S = 0.1
_LEAVE_S = 10.0
_SPIN_S = 60.0


@dataclass(frozen=True)
class Ending:
    reason: str
    detail: str
    error: BaseException | None = None


@dataclass
class LocalTopic:
    """A linked topic as this process sees it."""

    published: bool = False
    listeners: list[Callable[..., None]] = field(default_factory=list)
    #: How many of its ROS subscriptions only show that there are such listeners.
    shown: int = 0


class Process:
    """Each node spins in a thread of its own, so that a frozen one cannot hold up the others."""

    def __init__(self, ros_args: Sequence[str] | None = None) -> None:
        self._ros_args = None if ros_args is None else list(ros_args)
        #: Each `SuiteNode` adds itself.
        self.nodes: list[Any] = []
        self.topics: dict[str, LocalTopic] = {}
        self.running = True
        self._parent = os.environ.pop(PARENT_VARIABLE, "")
        self._endings: SimpleQueue[Ending] = SimpleQueue()  # safe to fill in a signal handler
        self._threads: list[threading.Thread] = []
        self._done = Future()
        self._stderr = ExitStack()

    def __enter__(self) -> Self:
        os.environ.update(ros_environment(os.environ.get(PEERS_VARIABLE, "")))
        os.environ["RCUTILS_LOGGING_USE_STDOUT"] = "0"
        domain = os.environ.get("ROS_DOMAIN_ID") or "0"
        if not (domain.isdecimal() and int(domain) <= 232):
            raise UserError(f"ROS_DOMAIN_ID must be a whole number from 0 to 232, not {domain!r}")
        # rclpy's own handler would close the context before the last zero velocity is sent.
        rclpy.init(args=self._ros_args, signal_handler_options=SignalHandlerOptions.NO)
        self._handlers = {number: signal.signal(number, self._on_signal) for number in _SIGNALS}
        # A job in the background must not be suspended for writing.
        self._handlers[signal.SIGTTOU] = signal.signal(signal.SIGTTOU, signal.SIG_IGN)
        self._stderr.enter_context(unblocked_stderr())
        self._excepthook, threading.excepthook = threading.excepthook, self._on_exception
        return self

    def __exit__(self, *_: object) -> None:
        self.running = False
        self._done.set_result(None)
        deadline_s = time.monotonic() + _JOIN_S
        for thread in self._threads:
            thread.join(max(deadline_s - time.monotonic(), 0))
        try:
            for node in self.nodes:
                node.close()
        finally:
            self._stderr.close()
            self._leave_ros()
            threading.excepthook = self._excepthook
            for number, handler in self._handlers.items():
                signal.signal(number, handler)

    def start_thread(self, work: Callable[[], None], name: str) -> None:
        """Run `work`, which must return once `running` is false. An exception ends the process."""
        thread = threading.Thread(target=work, name=name, daemon=True)
        self._threads.append(thread)
        thread.start()

    def end(self, reason: str, detail: str) -> None:
        """Make `run` return. Any thread may call this."""
        self._endings.put(Ending(reason, detail))

    def fail(self, error: BaseException | None) -> None:
        """Make `run` raise."""
        self._endings.put(Ending("exception", _describe(error), error))

    def run(self, poll: Callable[[], None] | None = None) -> Ending:
        """Spin until something ends the process, calling `poll` ten times a second.

        Raises the exception that ended it, if one did, after the chair has been told to stop.
        """
        try:
            self._start()
            ending = self._wait(poll)
        except BaseException as error:
            ending = Ending("exception", _describe(error), error)
        for node in sorted(self.nodes, key=lambda node: not node.ends_first):
            try:
                node.on_ending(ending)
            except Exception:  # the other nodes must still hear of it
                traceback.print_exc()
        time.sleep(_FLUSH_S)
        if ending.error:
            raise ending.error
        return ending

    def _leave_ros(self) -> None:
        # Fast DDS can spin for ever here with the GIL held. Only a C thread can then end us.
        faulthandler.dump_traceback_later(_LEAVE_S, exit=True, file=2)
        try:
            for node in self.nodes:
                node.executor.shutdown()
            for node in self.nodes:
                node.destroy_node()
            rclpy.try_shutdown()
        finally:
            faulthandler.cancel_dump_traceback_later()

    def _start(self) -> None:
        for node in self.nodes:
            node.connect()
        gc.freeze()  # else a full collection walks every imported module, mid-drive
        for node in self.nodes:
            self.start_thread(partial(self._spin, node.executor), node.get_name())
        for node in self.nodes:
            node.start()

    def _spin(self, executor: Any) -> None:
        while self.running:
            # With no time-out, some builds of rclpy spin at full load and serve nothing.
            executor.spin_until_future_complete(self._done, timeout_sec=_SPIN_S)

    def _wait(self, poll: Callable[[], None] | None) -> Ending:
        # The time-out also lets Python run a handler whose signal landed on another thread.
        while True:
            try:
                return self._endings.get(timeout=0.1)
            except Empty:
                if self._parent and self._parent != str(os.getppid()):
                    self.end("shutdown", "the program that started this one has ended")
                if poll:
                    poll()

    def _on_signal(self, number: int, _frame: object) -> None:
        self.end("shutdown", f"ended by {signal.Signals(number).name}")

    def _on_exception(self, args: threading.ExceptHookArgs) -> None:
        self.fail(args.exc_value)


def _describe(error: BaseException | None) -> str:
    return str(error) if isinstance(error, UserError) else f"{type(error).__name__}: {error}"


def run_nodes(*factories: Callable[[Process], object]) -> int:
    """Be the `main` of a `ros2 run` executable."""
    try:
        with Process() as process:
            for factory in factories:
                factory(process)
            process.run()
    except UserError as error:
        tell(str(error))
        return 2
    return 0
