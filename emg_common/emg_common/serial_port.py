"""A serial port that never blocks, and that explains why it cannot be opened."""

import errno
import grp
import os
import termios
from contextlib import suppress
from pathlib import Path

import serial

from emg_common.errors import UserError

_USB_SERIAL = Path("/sys/bus/usb-serial/devices")
_LONGEST_READ = 1 << 18
_LONGEST_LATENCY_MS = 2


class SerialPort:
    """Opening raises `UserError`. Afterwards a port that has gone raises `OSError`."""

    def __init__(self, path: str, baud: int, stop_bits: int = 1) -> None:
        self.path = path
        try:
            self._serial = serial.Serial(path, baud, stopbits=stop_bits, timeout=0, exclusive=True)
        except (OSError, ValueError, termios.error) as error:
            raise UserError(_why_not(path, getattr(error, "errno", None))) from None
        with suppress(ValueError, NotImplementedError):  # only some drivers have this
            self._serial.set_low_latency_mode(True)

    def set_baud(self, baud: int) -> None:
        try:
            self._serial.baudrate = baud
        except (ValueError, termios.error) as error:
            raise OSError(f"it cannot be set to {baud} baud") from error

    def read(self) -> bytes:
        """Return all that has arrived."""
        data = b""
        while len(data) < _LONGEST_READ:
            try:
                more = self._serial.read(_LONGEST_READ)
            except OSError:
                if not data:
                    raise
                break  # the next call reports it
            if not more:
                break
            data += more
        return data

    def write(self, data: bytes) -> None:
        """Send `data` in one piece. A port too full to take it counts as gone."""
        if os.write(self._serial.fileno(), data) < len(data):
            raise OSError("it takes no more bytes")

    def close(self) -> None:
        with suppress(OSError):
            self._serial.close()


def permission_advice(path: str) -> str:
    """Say how to gain the use of a port."""
    try:
        group = grp.getgrgid(Path(path).stat().st_gid).gr_name
    except (OSError, KeyError):
        group = "root"
    if group == "root":
        return "check its owner and mode with `ls -lL`"
    return f"run `sudo usermod -aG {group} $USER` and log in again"


def latency_advice(path: str) -> str:
    """Say how to shorten an FTDI adapter's latency timer, or return "" if there is no need."""
    timer = _USB_SERIAL / Path(os.path.realpath(path)).name / "latency_timer"
    try:
        latency_ms = int(timer.read_text())
    except (OSError, ValueError):
        return ""
    if latency_ms <= _LONGEST_LATENCY_MS:
        return ""
    return (
        f"its latency timer is {latency_ms} ms; run `echo 1 | sudo tee {timer}`, "
        "or install deploy/70-emgchair.rules"
    )


def _why_not(path: str, code: int | None) -> str:
    if code in (errno.ENOENT, errno.ENODEV, errno.ENXIO, errno.ENOTDIR):
        return f"there is no port {path}; plug it in, or list the ports with `emgchair doctor`"
    if code in (errno.EACCES, errno.EPERM):
        return f"permission to use {path} is denied; {permission_advice(path)}"
    if code in (errno.EBUSY, errno.EAGAIN):
        return f"{path} is busy; close the other program that has it open"
    if code in (None, errno.EISDIR):
        return f"{path} is not a serial port"
    return f"cannot open {path}: {os.strerror(code or 0)}"
