"""Joins `WhillControl` to the chair's serial port."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress

from emg_common.errors import UserError
from emg_common.serial_port import SerialPort
from wheelchair_base.whill import protocol
from wheelchair_base.whill.control import WhillControl
from wheelchair_base.whill.protocol import Report, ReportParser

STEP_S = 0.01
_ANSWER_S = 1.5
_FIRST_REPORT_S = 1.5
_POWER_RETRY_S = 0.016
_REOPEN_S = 0.5
#: Wheels that still turn after this long at zero are not ours to stop, so the rider gets them.
_LONGEST_BRAKING_S = 3.0


class WhillLink:
    """One thread calls `step`. Others hold `lock` to use `control`."""

    def __init__(self, path: str, timeout_s: float, patient: bool = False) -> None:
        """If `patient`, the port is not opened until `wake`, which may be tried again."""
        self._path = path
        self._port = None if patient else self._open()
        self._parser = ReportParser()
        self._lost_s = 0.0
        self.lock = threading.Lock()
        self.control = WhillControl(timeout_s, time.monotonic())
        #: Told, before the frame that does it, that the host takes or gives up control.
        self.on_control: Callable[[bool], None] = lambda _in_control: None

    def wake(self) -> Report:
        """Switch the chair on and return its first report.

        This happens only at the start: a chair that someone switches off later must stay off.
        """
        try:
            self._port = self._port or self._open()
            self._parser.replied = False
            self._power_on()
            deadline_s = time.monotonic() + _FIRST_REPORT_S
            while True:
                time.sleep(STEP_S)
                over = time.monotonic() > deadline_s
                if reports := self.step():
                    return reports[-1]
                if over:
                    raise UserError(f"the WHILL on {self._path} switched on, but sends no data")
        except BaseException as error:
            self._drop_port()
            if isinstance(error, OSError):
                raise UserError(f"{self._path} failed while starting the WHILL: {error}") from None
            raise

    def step(self) -> list[Report]:
        """Read what has come, and send what is due. An unplugged port is opened again."""
        reports = self._parser.push(self._read())
        with self.lock:
            now_s = time.monotonic()
            for report in reports:
                self.control.on_report(report, now_s)
            frame = self.control.tick(now_s)
            in_control = self.control.in_control
        if frame:
            self.on_control(in_control or frame == protocol.HAND_BACK)
            self._write(frame)
            self.on_control(in_control)
        return reports

    def close(self) -> None:
        """Bring the chair to rest if it is ours, give the joystick back, and free the port."""
        with self.lock:
            self.control.end()
        deadline_s = time.monotonic() + _LONGEST_BRAKING_S
        while not self.control.finished and time.monotonic() < deadline_s:
            time.sleep(STEP_S)
            self.step()
        for frame in [protocol.HAND_BACK] * (not self.control.finished) + [protocol.STOP_DATA]:
            time.sleep(STEP_S)
            self._write(frame)
        self.on_control(False)
        self._drop_port()

    def _open(self) -> SerialPort:
        return SerialPort(self._path, protocol.BAUD, protocol.STOP_BITS)

    def _power_on(self) -> None:
        assert self._port is not None
        deadline_s, heard = time.monotonic() + _ANSWER_S, False
        while not self._parser.replied:
            if time.monotonic() > deadline_s:
                state = "does not answer as a WHILL" if heard else "is silent"
                raise UserError(
                    f"{self._path} {state}; check the port, the cable and the battery, and that "
                    "the chair is a Model CR or CR2"
                )
            self._port.write(protocol.POWER_ON)
            time.sleep(_POWER_RETRY_S)
            data = self._port.read()
            heard |= bool(data)
            self._parser.push(data)

    def _read(self) -> bytes:
        if self._port is None and time.monotonic() - self._lost_s > _REOPEN_S:
            self._lost_s = time.monotonic()
            with suppress(UserError):
                self._port = self._open()
        try:
            return self._port.read() if self._port else b""
        except OSError:
            self._drop_port()
            return b""

    def _write(self, frame: bytes) -> None:
        try:
            if self._port:
                self._port.write(frame)
        except OSError:
            self._drop_port()

    def _drop_port(self) -> None:
        if self._port:
            self._port.close()
        self._port, self._lost_s = None, time.monotonic()
