"""The supervisor node's dealings with a carer: the lock, the call, and what outlasts a restart."""

from collections.abc import Callable
from threading import Lock
from time import monotonic

from std_msgs.msg import Bool
from std_srvs.srv import SetBool

from emg_common.errors import UserError
from emg_common.ros.node import LATCHED, SuiteNode
from wheelchair_hmi.ros.reminders import Reminder, Reminders, lock_path
from wheelchair_hmi.settings import Settings
from wheelchair_hmi.state import Reason
from wheelchair_hmi.supervision.stop_buttons import ESTOP
from wheelchair_hmi.supervision.supervisor import Supervisor
from wheelchair_hmi.surroundings.lookout import LASER

_ASKED = "asked"
_CALL, _BUTTON, _SENSOR = "calling-", "unreleased-", "fitted-"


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
        path, warn = lock_path(settings), node.get_logger().error
        self._locked = Reminder(path) if path else None
        if self._locked and not (self._locked.prepare() or settings.simulated_base):
            warn(f"cannot write {path}, so the chair may have been locked, and starts so")
            core._set_lock(True, monotonic())
        elif self._locked and self._locked.stands:
            core._set_lock(True, monotonic())
        names = [_CALL + reason for reason in (Reason.RIDER, Reason.SIGNAL_LOST, _ASKED)]
        names += [_BUTTON + topic for topic in (ESTOP, *settings.estop_topics)]
        self.reminders = Reminders(path, [*names, _SENSOR + LASER], warn)
        for name in self.reminders.standing:
            if name.startswith(_CALL):
                core._standby.call.reason = name.removeprefix(_CALL)
            elif name.startswith(_BUTTON):
                core.watchdogs.buttons.recall(name.removeprefix(_BUTTON))
            else:
                core.watchdogs.recall(name.removeprefix(_SENSOR))
        self._calling: bool | None = None
        self._calls = node.create_publisher(Bool, "hmi/call", LATCHED)
        node.create_service(SetBool, "hmi/lock", self._on_lock)
        node.create_service(SetBool, "hmi/call_for_help", self._on_call)

    def tell(self, calling: str) -> None:
        """Take the reason for the call, or "", after each decision."""
        watchdogs = self._core.watchdogs
        names = {_BUTTON + topic for topic in watchdogs.buttons.unreleased}
        names |= {_SENSOR + name for name in watchdogs.unasked}
        self.reminders.keep(frozenset(names | {_CALL + calling} if calling else names))
        if bool(calling) != self._calling:
            self._calling = bool(calling)
            self._calls.publish(Bool(data=self._calling))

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
            if self._locked:
                self._locked.set(True)
        except UserError as error:
            raise UserError(f"the chair is locked, but a restart may forget it: {error}") from error

    def _unlock(self) -> None:
        if not self._core._locked:
            return
        if self._core._standby.computer:  # it may be the face's mouse or keyboard that asks
            raise UserError("the face is working the computer; press Stop first, and then unlock")
        try:
            if self._locked:
                self._locked.set(False)
        except UserError as error:
            raise UserError(f"the chair stays locked: {error}") from error
        self._set(False)

    def _set(self, locked: bool) -> None:
        with self._mutex:
            self._core._set_lock(locked, monotonic())
            self._publish()

    def _on_call(self, request: SetBool.Request, response: SetBool.Response) -> SetBool.Response:
        with self._mutex:
            self._core._standby.call.reason = _ASKED if request.data else ""
            self._publish()
        response.success = True
        response.message = "calling for help" if request.data else "the call is answered"
        return response
