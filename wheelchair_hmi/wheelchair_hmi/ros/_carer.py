"""The supervisor node's dealings with a carer: the lock, and the call for help."""

from collections.abc import Callable
from pathlib import Path
from threading import Lock
from time import monotonic

from std_msgs.msg import Bool
from std_srvs.srv import SetBool

from emg_common.errors import UserError
from emg_common.files import _data_folder, write_atomically
from emg_common.ros.node import LATCHED, SuiteNode
from wheelchair_hmi.settings import Settings
from wheelchair_hmi.supervision.supervisor import Supervisor

_NOTE = b"While this file exists, the chair starts locked.\n"


class Carer:
    """`mutex` guards `core`, and `publish` is called under it."""

    def __init__(
        self,
        node: SuiteNode,
        settings: Settings,
        core: Supervisor,
        mutex: Lock,
        publish: Callable[[], None],
    ) -> None:
        self._core, self._mutex, self._publish = core, mutex, publish
        self._path = _lock_path(settings)
        if self._path and _may_exist(self._path):
            core._set_lock(True, monotonic())
        self._calling: bool | None = None
        self._calls = node.create_publisher(Bool, "hmi/call", LATCHED)
        node.create_service(SetBool, "hmi/lock", self._on_lock)
        node.create_service(SetBool, "hmi/call_for_help", self._on_call)

    def tell(self, calling: bool) -> None:
        if calling != self._calling:
            self._calling = calling
            self._calls.publish(Bool(data=calling))

    def _on_lock(self, request: SetBool.Request, response: SetBool.Response) -> SetBool.Response:
        """The chair is locked whenever the disk is touched, so a slow disk delays no stop."""
        try:
            self._lock() if request.data else self._unlock()
        except UserError as error:
            response.message = str(error)
        else:
            response.success, response.message = True, "locked" if request.data else "unlocked"
        return response

    def _lock(self) -> None:
        self._set(True)
        try:
            if self._path:
                write_atomically(self._path, _NOTE)
        except UserError as error:
            raise UserError(f"the chair is locked, but only until it restarts: {error}") from error

    def _unlock(self) -> None:
        if not self._core._locked:
            return
        if self._core._standby.computer:  # it may be the face's mouse or keyboard that asks
            raise UserError("the face is working the computer; press Stop first, and then unlock")
        try:
            if self._path:
                self._path.unlink(missing_ok=True)
        except OSError as error:
            raise UserError(
                f"the chair stays locked: cannot remove {self._path}: {error.strerror}"
            ) from error
        self._set(False)

    def _set(self, locked: bool) -> None:
        with self._mutex:
            self._core._set_lock(locked, monotonic())
            self._publish()

    def _on_call(self, request: SetBool.Request, response: SetBool.Response) -> SetBool.Response:
        with self._mutex:
            self._core._standby.call.reason = "asked" if request.data else ""
            self._publish()
        response.success = True
        response.message = "calling for help" if request.data else "the call is answered"
        return response


def _lock_path(settings: Settings) -> Path | None:
    """Unlocking a simulation must not unlock the real chair."""
    if settings.lock_file:
        return Path(settings.lock_file).expanduser()
    if settings.start_armed:  # nobody sits in it
        return None
    return _data_folder() / ("simulator-locked" if settings.simulated_base else "locked")


def _may_exist(path: Path) -> bool:
    try:
        path.lstat()
    except (FileNotFoundError, NotADirectoryError):
        return False
    except OSError:
        pass  # a lock that cannot be read holds
    return True
