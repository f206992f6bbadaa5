"""The supervisor node's dealings with a carer: the lock, the call, and what outlasts a restart."""

from collections.abc import Callable
from time import monotonic

from std_msgs.msg import Bool
from std_srvs.srv import SetBool, Trigger

from emg_common.errors import UserError
from emg_common.ros.node import LATCHED, SuiteNode
from wheelchair_hmi.ros.reminders import Reminder, Reminders, lock_path
from wheelchair_hmi.settings import Settings
from wheelchair_hmi.state import Reason
from wheelchair_hmi.supervision.stop_buttons import ESTOP
from wheelchair_hmi.supervision.supervisor import Supervisor
from wheelchair_hmi.surroundings.laser_sensor import LASER

_ASKED = "asked"
_CALL, _BUTTON, _SENSOR = "calling-", "unreleased-", "fitted-"
_NOTHING_TO_DISMISS = (
    "only a sensor or a stop button that has gone, and that no setting asks for, can be dismissed, "
    "while disarmed"
)


class Carer:
    """It works in the supervisor's own thread, and calls `publish` after each change."""

    def __init__(
        self, node: SuiteNode, settings: Settings, core: Supervisor, publish: Callable[[], None]
    ) -> None:
        self._node, self._core, self._publish = node, core, publish
        path, warn = lock_path(settings), node.get_logger().error
        self._locked = Reminder(path) if path else None
        if self._locked and not (self._locked.prepare() or settings.simulated_base):
            warn(f"cannot write {path}, so the chair may have been locked, and starts so")
            core.lock(monotonic())
        elif self._locked and self._locked.stands:
            core.lock(monotonic())
        names = [_CALL + reason for reason in (Reason.RIDER, Reason.SIGNAL_LOST, _ASKED)]
        names += [_BUTTON + topic for topic in (ESTOP, *settings.estop_topics)]
        self.reminders = Reminders(path, [*names, _SENSOR + LASER], warn)
        for name in self.reminders.standing:
            self._recall(name)
        self._calling: bool | None = None
        self._calls = node.create_publisher(Bool, "hmi/call", LATCHED)
        node.create_service(SetBool, "hmi/lock", self._on_lock)
        node.create_service(SetBool, "hmi/call_for_help", self._on_call)
        node.create_service(Trigger, "hmi/dismiss_sensor", self._on_dismiss)

    def tell(self, calling: str) -> None:
        """Take the reason for the call, or "", after each decision."""
        watchdogs = self._core.watchdogs
        names = {_BUTTON + topic for topic in watchdogs.buttons.unreleased}
        names |= {_SENSOR + name for name in watchdogs.unasked}
        self.reminders.keep(frozenset(names | {_CALL + calling} if calling else names))
        if bool(calling) != self._calling:
            self._calling = bool(calling)
            self._calls.publish(Bool(data=self._calling))

    def _recall(self, name: str) -> None:
        if name.startswith(_CALL):
            self._core.face.standby.call.reason = name.removeprefix(_CALL)
        elif name.startswith(_BUTTON):
            self._core.watchdogs.buttons.recall(name.removeprefix(_BUTTON))
        else:
            self._core.watchdogs.expect(name.removeprefix(_SENSOR))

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
        self._core.lock(monotonic())
        self._publish()
        try:
            if self._locked:
                self._locked.set(True)
        except UserError as error:
            raise UserError(f"the chair is locked, but a restart may forget it: {error}") from error

    def _unlock(self) -> None:
        if not self._core.mode.locked:
            return
        if self._core.mode.at_computer:
            raise UserError("the face is working the computer; press Stop first, and then unlock")
        try:
            if self._locked:
                self._locked.set(False)
        except UserError as error:
            raise UserError(f"the chair stays locked: {error}") from error
        self._core.unlock()
        self._publish()

    def _on_call(self, request: SetBool.Request, response: SetBool.Response) -> SetBool.Response:
        self._core.face.standby.call.reason = _ASKED if request.data else ""
        self._publish()
        response.success = True
        response.message = "calling for help" if request.data else "the call is answered"
        return response

    def _on_dismiss(self, _request: object, response: Trigger.Response) -> Trigger.Response:
        buttons = self._core.watchdogs.buttons.dismiss(monotonic(), self._node.is_published)
        # One thing at a time: the attendant has been asked only about the first.
        gone = " and ".join(buttons or self._core.dismiss_sensors(monotonic()))
        response.success, response.message = bool(gone), _NOTHING_TO_DISMISS
        if gone:
            lost = "that button" if buttons else "obstacles"
            response.message = f"the chair now does without {gone}, and will not stop for {lost}"
            self._node.get_logger().warning(response.message)
        return response
