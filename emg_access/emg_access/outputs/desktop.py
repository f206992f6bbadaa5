"""The real mouse and keyboard: pynput on X11, and evdev through the kernel's uinput."""

import os
import string
from abc import ABC, abstractmethod
from typing import Any

from emg_common.errors import UserError

LEFT_BUTTON = "left_button"
_NAMED = (
    *("space", "enter", "backspace", "tab", "esc", "up", "down", "left", "right"),
    *(f"f{number}" for number in range(1, 13)),
)
KEYS = (*_NAMED, *string.ascii_lowercase, *string.digits, ".", ",")


class Desktop(ABC):
    @abstractmethod
    def set(self, key: str, down: bool) -> None:
        """Press or release one of `KEYS`, or `LEFT_BUTTON`."""

    @abstractmethod
    def move(self, right_px: int, down_px: int) -> None: ...

    def close(self) -> None:  # noqa: B027 - an X connection closes with its owner
        """Give the device back."""


class X11(Desktop):
    def __init__(self) -> None:
        try:
            from pynput import keyboard, mouse

            self._keyboard, self._mouse = keyboard.Controller(), mouse.Controller()
        except Exception as error:  # pynput reports a missing display as an ImportError
            display = os.environ.get("DISPLAY")
            cause = f"cannot open the X display {display}" if display else "DISPLAY is not set"
            raise UserError(f"{cause}; without X11, use --output uinput") from error
        self._button = mouse.Button.left
        # By key symbol, pynput sends a real key event, which every program accepts.
        self._keys = {
            key: keyboard.Key[key] if key in _NAMED else keyboard.KeyCode.from_vk(ord(key))
            for key in KEYS
        }

    def set(self, key: str, down: bool) -> None:
        if key == LEFT_BUTTON:
            (self._mouse.press if down else self._mouse.release)(self._button)
        else:
            self._keyboard.touch(self._keys[key], down)

    def move(self, right_px: int, down_px: int) -> None:
        self._mouse.move(right_px, down_px)


def uinput_codes() -> dict[str, int]:
    """Return the kernel's code of each key. They name places on a US keyboard."""
    from evdev import ecodes

    names = {".": "DOT", ",": "COMMA"}
    codes = {key: ecodes.ecodes[f"KEY_{names.get(key, key.upper())}"] for key in KEYS}
    return codes | {LEFT_BUTTON: ecodes.BTN_LEFT}


class Uinput(Desktop):
    """Works under Wayland and on the console too. The kernel releases its keys when it closes."""

    def __init__(self) -> None:
        from evdev import UInput, UInputError, ecodes

        self._codes = uinput_codes()
        events: Any = {
            ecodes.EV_KEY: [*self._codes.values(), ecodes.BTN_RIGHT],
            ecodes.EV_REL: [ecodes.REL_X, ecodes.REL_Y],
        }
        try:
            self._device = UInput(events, name="emgchair")
        except (UInputError, OSError) as error:
            raise UserError(
                "cannot open /dev/uinput: load the uinput module, and give your user access to it"
            ) from error

    def set(self, key: str, down: bool) -> None:
        from evdev import ecodes

        self._device.write(ecodes.EV_KEY, self._codes[key], int(down))
        self._device.syn()

    def move(self, right_px: int, down_px: int) -> None:
        from evdev import ecodes

        self._device.write(ecodes.EV_REL, ecodes.REL_X, right_px)
        self._device.write(ecodes.EV_REL, ecodes.REL_Y, down_px)
        self._device.syn()

    def close(self) -> None:
        self._device.close()


def open_desktop(backend: str) -> Desktop:
    """Open x11 or uinput. With "", take what this session has."""
    x11 = bool(os.environ.get("DISPLAY")) and not os.environ.get("WAYLAND_DISPLAY")
    return X11() if backend == "x11" or (x11 and not backend) else Uinput()
