"""Works every output from a method's readings, and opens them all after any fault."""

import math
from collections.abc import Sequence
from contextlib import ExitStack

from emg_access.listener import Reading
from emg_access.outputs.devices import Output
from wheelchair_hmi.intent import Signal
from wheelchair_hmi.state import State

MODES = ("momentary", "timed", "latched")
_STATE_FRESH_S = 0.5
_DISCOVERY_S = 2.0


class Panel:
    def __init__(self, outputs: Sequence[Output], mode: str, hold_s: float) -> None:
        self._outputs, self._mode, self._hold_s = outputs, mode, hold_s
        #: The contact: what the relay does, and the key too while the desktop is live.
        self.closed = False
        self._was_active, self._opens_s = False, -math.inf
        self._desktop_live = self._desktop_may_close = False

    def push(self, reading: Reading, desktop_live: bool) -> None:
        if reading.signal != Signal.GOOD:
            self.release()
            return
        began, self._was_active = reading.active and not self._was_active, reading.active
        if self._mode == "latched":
            self.closed ^= began
        elif self._mode == "timed":
            self._opens_s = reading.t_s + self._hold_s if began else self._opens_s
            self.closed = (began or self.closed) and reading.t_s < self._opens_s
        else:
            self.closed = (began or self.closed) and reading.active
        self.allow_desktop(desktop_live)
        # A contact that closed while the chair had the face must not become a key press.
        self._desktop_may_close |= desktop_live and began
        for output in self._outputs:
            if not output.desktop:
                output.update(reading.t_s, self.closed, reading.command)
            elif desktop_live:
                output.update(reading.t_s, self.closed and self._desktop_may_close, reading.command)

    def allow_desktop(self, live: bool) -> None:
        if self._desktop_live and not live:
            self._desktop_may_close = False
            _release_all([output for output in self._outputs if output.desktop])
        self._desktop_live = live

    def use(self, tool: str) -> None:
        self.allow_desktop(False)
        for output in self._outputs:
            output.use(tool)

    def release(self) -> None:
        """Open everything. Only a new contraction closes it again."""
        was_closed, self.closed, self._was_active = self.closed, False, True
        self.allow_desktop(False)
        if was_closed:
            _release_all([output for output in self._outputs if not output.desktop])


def _release_all(outputs: Sequence[Output]) -> None:
    with ExitStack() as stack:  # one that fails must not keep the others closed
        for output in outputs:
            stack.callback(output.release)


class Handover:
    """Decides whether the face may work the computer. Once a chair is known of, it must say so."""

    def __init__(self, now_s: float, chair: bool) -> None:
        self.chair = chair
        self._started_s, self._heard_s, self._state = now_s, -math.inf, State()

    def on_state(self, state: State, now_s: float) -> None:
        self.chair, self._heard_s, self._state = True, now_s, state

    def refusal(self, now_s: float) -> str:
        """Return why not, or "" if it may."""
        if not self.chair:
            return "looking for a chair" if now_s - self._started_s < _DISCOVERY_S else ""
        if now_s - self._heard_s > _STATE_FRESH_S:
            return "the chair's supervisor is not answering"
        return "" if self._state.computer and not self._state.armed else "the chair has the face"
