"""The outputs that `--output` names. Each is open when made, and after `release`."""

import math
from abc import ABC, abstractmethod

import serial

from emg_access.method import PRESS
from emg_access.morse_code.model import TEXT_CODES
from emg_access.outputs.desktop import KEYS, LEFT_BUTTON, Desktop, open_desktop
from emg_common.errors import UserError

SPECS = "topic, mouse, key[:NAME], x11[:KEY], uinput[:KEY] or relay:PORT"
_DIRECTIONS = {"up": (0, -1), "down": (0, 1), "left": (-1, 0), "right": (1, 0), "stop": (0, 0)}
_CLICKS = {"click": 1, "double_click": 2}
_CURSOR_PX_PER_S = 120
_LONGEST_GLIDE_S = 15.0


class Output(ABC):
    #: It works the computer, so it must never be live together with the chair.
    desktop = True

    @abstractmethod
    def update(self, t_s: float, closed: bool, command: str) -> None:
        """Take one step: the contact's state, and any command."""

    def use(self, tool: str) -> None:  # noqa: B027 - a relay is the same for each
        """Take the rider's choice of mouse or keyboard, or "" for neither. It is open by then."""

    @abstractmethod
    def release(self) -> None: ...

    @abstractmethod
    def close(self) -> None: ...


class Relay(Output):
    """The common LCUS USB relay: 9600 baud, and frames of A0, channel, state and their sum."""

    desktop = False

    def __init__(self, port: str) -> None:
        self._name, self._closed = port, False
        try:
            self._port = serial.Serial(port, 9600, write_timeout=0.5, exclusive=True)
        except (serial.SerialException, ValueError) as error:
            raise UserError(f"cannot open the relay on {port}: {error}") from error
        self.release()

    def update(self, t_s: float, closed: bool, command: str) -> None:
        if closed != self._closed:
            self.send(closed)

    def release(self) -> None:
        self.send(False)

    def close(self) -> None:
        self._port.close()

    def send(self, closed: bool) -> None:
        try:
            self._port.write(bytes([0xA0, 1, closed, 0xA1 + closed]))
        except serial.SerialException as error:
            raise UserError(f"the relay on {self._name} is not answering: {error}") from error
        self._closed = closed


class HeldKey(Output):
    """A key or the left button that is down while the contact is closed."""

    def __init__(self, desktop: Desktop, key: str) -> None:
        self._desktop, self._key, self._down = desktop, key, False
        self._keys = {"": key, "mouse": LEFT_BUTTON, "keyboard": _as_a_key(key)}

    def use(self, tool: str) -> None:
        self._key = self._keys.get(tool, self._keys[""])

    def update(self, t_s: float, closed: bool, command: str) -> None:
        if closed != self._down:
            self._down = closed
            self._desktop.set(self._key, closed)

    def release(self) -> None:
        self._down = False
        self._desktop.set(self._key, False)

    def close(self) -> None:
        self._desktop.close()


def _as_a_key(key: str) -> str:
    """Space is what on-screen keyboards take from a switch."""
    return "space" if key == LEFT_BUTTON else key


class Pointer(Output):
    """Clicks, types, and glides the cursor until told to stop."""

    def __init__(self, desktop: Desktop, types_words: bool) -> None:
        self._desktop, self._types_words = desktop, types_words
        self._direction, self._began_s, self._moved_px = (0, 0), 0.0, 0
        self._pressed = LEFT_BUTTON

    def use(self, tool: str) -> None:
        self._pressed = _as_a_key(LEFT_BUTTON) if tool == "keyboard" else LEFT_BUTTON

    def update(self, t_s: float, closed: bool, command: str) -> None:
        if command:
            self._direction = _DIRECTIONS.get(command, (0, 0))
            self._began_s, self._moved_px = t_s, 0
            for key in self._keys(command):
                try:
                    self._desktop.set(key, True)
                finally:
                    self._desktop.set(key, False)
        elif any(self._direction):
            due_px = math.floor(_CURSOR_PX_PER_S * min(t_s - self._began_s, _LONGEST_GLIDE_S))
            if (step_px := due_px - self._moved_px) > 0:
                self._desktop.move(self._direction[0] * step_px, self._direction[1] * step_px)
                self._moved_px = due_px

    def _keys(self, command: str) -> list[str]:
        if command == PRESS:
            return [self._pressed]
        if command in _CLICKS or command in _DIRECTIONS:
            return [LEFT_BUTTON] * _CLICKS.get(command, 0)
        if self._types_words:
            keys = ["space" if letter == "_" else letter for letter in f"{command}_"]
            return [key for key in keys if key in KEYS]
        return [command] if command in TEXT_CODES else []

    def release(self) -> None:
        self._direction = (0, 0)

    def close(self) -> None:
        self._desktop.close()


def open_output(spec: str, method: str) -> Output | None:
    """Return None for `topic`, since the topics are always published."""
    kind, _, argument = spec.partition(":")
    if spec == "topic":
        return None
    if kind == "relay" and argument:
        if method in ("morse", "words"):
            raise UserError(f"a relay is for switch, click and jaw, and not for {method}")
        return Relay(argument)
    if kind not in ("key", "keyboard", "x11", "uinput") and spec != "mouse":
        raise UserError(f"unknown output {spec!r}; give {SPECS}")
    if argument and argument not in KEYS:
        raise UserError(f"unknown key {argument!r}; give one of {' '.join(KEYS)}")
    if argument and method in ("morse", "words"):
        raise UserError(f"{method} chooses its own keys, so give {kind} without one")
    desktop = open_desktop(kind if kind in ("x11", "uinput") else "")
    if method in ("morse", "words") or (method == "click" and not argument and kind != "key"):
        return Pointer(desktop, types_words=method == "words")
    return HeldKey(desktop, LEFT_BUTTON if kind == "mouse" else argument or "space")
