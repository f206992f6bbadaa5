"""A WHILL Model CR that holds its host to the protocol's rules: as a model, and on a pty."""

import math
import struct
import time
from functools import reduce
from operator import xor

from testbed.emulators.amplifiers import Pty

LENGTHS = {0x00: 6, 0x01: 2, 0x02: 3, 0x03: 5, 0x08: 7}


def sealed(body):
    return body + bytes([reduce(xor, body)])


class Chair:
    """Time is passed in. Each broken rule is added to `violations`."""

    def __init__(self, deaf_to=2):
        self.deaf_to = deaf_to  # power-on commands that get no reply
        self.power = self.host_control = self.mute = False
        self.error, self.battery = 0, 80
        self.violations = []
        #: (time, front, side) of each SetVelocity, and (time, wheel speed) of each hand-back.
        self.velocities, self.hand_backs = [], []
        #: How often a velocity other than zero ran out before the next came.
        self.expiries = self.power_ons = 0
        self.speeds, self.travel = [0.0, 0.0], [0.0, 0.0]  # right, left; m/s and m
        self._target = [0.0, 0.0]
        self._awaiting_reply = False
        self._interval_s = self._now_s = None
        self._command_s = self._reported_s = self._velocity_s = -math.inf
        self._input = self._output = b""

    @property
    def speed(self):
        return max(map(abs, self.speeds))

    def hear(self, data, now_s, since_s=None):
        """Take bytes that were sent between `since_s` and `now_s`."""
        self._input += data
        while len(self._input) > 1 and len(self._input) >= self._input[1] + 2:
            size = self._input[1] + 2
            frame, self._input = self._input[:size], self._input[size:]
            if now_s - self._command_s < 0.002:
                self.violations.append("commands under 2 ms apart")
            self._command_s = now_s if since_s is None else since_s
            if frame != sealed(b"\xaf" + frame[1:-1]) or LENGTHS.get(frame[2]) != frame[1]:
                self.violations.append(f"a bad frame: {frame.hex()}")
            else:
                self._obey(frame[2], frame[3:-1], now_s)
        if self._input:
            self.violations.append("a command in pieces")

    def _obey(self, command, data, now_s):
        if command == 0x02:
            self.power_ons += data[0]
            self._awaiting_reply = self.power_ons <= self.deaf_to
            self.power = bool(data[0]) and not self._awaiting_reply
            self._output += bytes.fromhex("af0252ff") * self.power
        elif self._awaiting_reply:
            self.violations.append("a command before the reply to power-on")
        elif command == 0x00:
            data_set, interval_ms, _ = struct.unpack(">BHB", data)
            if data_set != 1 or interval_ms < 10:
                self.violations.append("a bad request for data")
            self._interval_s = interval_ms / 1000
        elif command == 0x01:
            self._interval_s = None
        elif data[0] == 1:
            self.host_control = False
            self.hand_backs.append((now_s, self.speed))
        elif command == 0x08:
            front, side = struct.unpack(">hh", data[1:])
            if not (-500 <= front <= 1500 and -750 <= side <= 750):
                self.violations.append("a velocity out of range")
            self.velocities.append((now_s, front, side))
            self.host_control, self._velocity_s = True, now_s
            self._target = [(front - side / 2) / 900, (front + side / 2) / 900]

    def advance(self, now_s):
        """Move on to `now_s`, and return what the chair sends."""
        dt_s, self._now_s = now_s - (self._now_s or now_s), now_s
        if now_s - self._velocity_s > 0.2 and any(self._target):
            self._target = [0.0, 0.0]
            self.expiries += 1
        for wheel, target in enumerate(self._target):
            error = target * self.power - self.speeds[wheel]
            self.speeds[wheel] += min(max(error, -1.7 * dt_s), 1.7 * dt_s)
            self.travel[wheel] += self.speeds[wheel] * dt_s
        if self._interval_s and now_s - self._reported_s >= self._interval_s:
            self._reported_s = now_s
            self._output += self.data_set_1()
        output, self._output = self._output, b""
        return b"" if self.mute else output

    def data_set_1(self):
        fields = bytearray(29)
        fields[14] = self.battery
        struct.pack_into(">h", fields, 15, -250)
        for wheel, sign in enumerate((-1, 1)):  # as in the maker's odometry and URDF
            angle = math.remainder(sign * self.travel[wheel] / 0.1325, math.tau)
            struct.pack_into(">h", fields, 17 + 2 * wheel, round(angle * 1000))
            struct.pack_into(">h", fields, 21 + 2 * wheel, round(sign * self.speeds[wheel] * 900))
        fields[25], fields[27] = self.power, self.error
        return sealed(b"\xaf\x1f\x01" + fields)


class Whill(Pty):
    def __init__(self, path, deaf_to=2):
        super().__init__(path)
        self.chair = Chair(deaf_to)
        self.plugged = True
        self._empty_s = time.monotonic()

    def step(self):
        if self.plugged != (self._master is not None):
            (self.plug if self.plugged else self.unplug)()
        # A busy machine reads late, so a command is only known to follow the last empty read.
        asked_s = time.monotonic()
        data = self.receive(0.001)
        now_s = time.monotonic()
        self.send(self.chair.advance(now_s))
        if data:
            if self.line != (38_400, 2):
                self.chair.violations.append("not 38400 baud with two stop bits")
            self.chair.hear(data, now_s, self._empty_s)
        else:
            self._empty_s = asked_s
