"""The frames of the WHILL Model CR and CR2."""

import struct
from dataclasses import dataclass
from functools import reduce
from operator import xor

BAUD = 38_400
STOP_BITS = 2
TREAD_M = 0.496
WHEEL_RADIUS_M = 0.1325
#: A CR2 stops talking at 19 %.
LOW_BATTERY_PERCENT = 25

_SIGN = 0xAF
_UNITS_PER_MPS = 900  # the unit is 0.004 km/h
_FRONT_UNITS = (-500, 1500)
_SIDE_UNITS = (-750, 750)
_HOST, _RIDER = 0, 1
_DATA_SET_1 = struct.Struct(">3x14xBhhhhhBxBxx")
_DATA_SET_1_OPENING = bytes([_SIGN, _DATA_SET_1.size - 2, 1])


def _frame(*body: int) -> bytes:
    opening = bytes([_SIGN, len(body) + 1, *body])
    return opening + bytes([reduce(xor, opening)])


POWER_ON = _frame(0x02, 1)
POWER_ON_REPLY = _frame(0x52)
POWER_OFF = _frame(0x02, 0)
STOP_DATA = _frame(0x01)
HAND_BACK = _frame(0x03, _RIDER, 0, 0)


def start_data(interval_ms: int) -> bytes:
    """Ask for data set 1."""
    return _frame(0x00, 1, *interval_ms.to_bytes(2, "big"), 0)


def velocity(linear_mps: float, angular_radps: float) -> bytes:
    """Take control from the joystick and drive for 200 ms. A positive rate turns left."""
    front = _clamped(linear_mps * _UNITS_PER_MPS, _FRONT_UNITS)
    side = _clamped(-angular_radps * TREAD_M * _UNITS_PER_MPS, _SIDE_UNITS)
    return _frame(0x08, _HOST, *struct.pack(">hh", front, side))


def _clamped(units: float, limits: tuple[int, int]) -> int:
    return round(min(max(units, limits[0]), limits[1]))


@dataclass(frozen=True)
class Report:
    """Data set 1."""

    battery_percent: int
    battery_current_a: float
    #: Wheel angles, which wrap at pi. Both grow as the chair goes forward.
    right_rad: float
    left_rad: float
    #: Without sign, which the maker does not document.
    right_mps: float
    left_mps: float
    power_on: bool
    error_code: int


class ReportParser:
    """Finds the chair's frames by their checksums."""

    def __init__(self) -> None:
        #: Whether the chair has answered `POWER_ON`.
        self.replied = False
        self._data = b""

    def push(self, data: bytes) -> list[Report]:
        data, position, reports = self._data + data, 0, []
        while (start := data.find(_SIGN, position)) >= 0:
            frame = data[start : start + _DATA_SET_1.size]
            position = start + 1
            if frame.startswith(POWER_ON_REPLY):
                self.replied = True
            elif frame.startswith(_DATA_SET_1_OPENING) and len(frame) == _DATA_SET_1.size:
                if reduce(xor, frame) == 0:
                    reports.append(_report(frame))
                    position = start + len(frame)
            elif _DATA_SET_1_OPENING.startswith(frame[:3]) or POWER_ON_REPLY.startswith(frame):
                self._data = frame  # the rest is on its way
                return reports
        self._data = b""
        return reports


def _report(frame: bytes) -> Report:
    battery, current, right, left, right_speed, left_speed, power, error = _DATA_SET_1.unpack(frame)
    return Report(
        battery_percent=battery,
        battery_current_a=current * 0.002,
        right_rad=-right / 1000,  # going forward, the chair's right angle falls
        left_rad=left / 1000,
        right_mps=abs(right_speed) / _UNITS_PER_MPS,
        left_mps=abs(left_speed) / _UNITS_PER_MPS,
        power_on=bool(power),
        error_code=error,
    )
