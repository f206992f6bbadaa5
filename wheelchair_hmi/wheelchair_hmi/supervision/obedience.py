"""Whether the base does as it is told, allowing for lag, slip and its own braking."""

import math
from collections import deque

from wheelchair_hmi.settings import Settings

_LAG_S = 0.8
#: A base may go this many times as fast as it was asked to, and by its axis's noise more.
_OVERSHOOT = 1.3
_NOISE_MPS, _NOISE_RADPS = 0.12, 0.25
_WRONG_S, _STALL_S = 0.4, 1.5
#: A base may not answer to less, and is stalled under this share of what was asked.
_LEAST_MPS, _LEAST_RADPS, _STALLED_SHARE = 0.1, 0.2, 0.15


class _Axis:
    def __init__(self, noise: float, least: float, brake: float) -> None:
        self._noise, self._least, self._slowing = noise, least, brake / 2
        self._low = self._high = 0.0

    def start(self, measured: float) -> None:
        self._low, self._high = min(measured, 0.0), max(measured, 0.0)

    def judge(self, measured: float, sent: list[float], dt_s: float) -> str:
        self._low = min(self._low + self._slowing * dt_s, *sent, 0.0)
        self._high = max(self._high - self._slowing * dt_s, *sent, 0.0)
        if (
            _OVERSHOOT * self._low - self._noise
            <= measured
            <= _OVERSHOOT * self._high + self._noise
        ):
            stalled = abs(sent[-1]) >= self._least and abs(measured) < _STALLED_SHARE * abs(
                sent[-1]
            )
            return "stalled" if stalled else "moving" if abs(sent[-1]) >= self._least else ""
        return "the wrong way" if measured * sent[-1] < 0 else "faster than it was asked to"


class Obedience:
    def __init__(self, settings: Settings) -> None:
        self._axes = (
            _Axis(_NOISE_MPS, _LEAST_MPS, settings.base_brake_mps2),
            _Axis(_NOISE_RADPS, _LEAST_RADPS, settings.base_brake_radps2),
        )
        self._sent: deque[tuple[float, float, float]] = deque([(-math.inf, 0.0, 0.0)])
        self._heard_s = self._right_s = self._moved_s = math.inf

    def send(self, velocity: tuple[float, float], now_s: float) -> None:
        self._sent.append((now_s, *velocity))
        while self._sent[1][0] < now_s - _LAG_S:
            self._sent.popleft()

    def excuse(self, velocity: tuple[float, float], now_s: float) -> None:
        """Take a motion that is not ours, such as a joystick's while the chair is disarmed."""
        self._heard_s = self._right_s = self._moved_s = now_s
        for axis, measured in zip(self._axes, velocity, strict=True):
            axis.start(measured)

    def judge(self, velocity: tuple[float, float], now_s: float) -> str:
        """Return what the base has done wrong for too long, or ""."""
        dt_s, self._heard_s = max(now_s - self._heard_s, 0.0), now_s
        found = [
            axis.judge(measured, [each[number] for each in self._sent], dt_s)
            for number, (axis, measured) in enumerate(zip(self._axes, velocity, strict=True), 1)
        ]
        wrong = [each for each in found if each not in ("", "moving", "stalled")]
        if not wrong:
            self._right_s = now_s
        if "stalled" not in found or "moving" in found:
            self._moved_s = now_s
        if now_s - self._right_s > _WRONG_S:
            return f"the base is going {wrong[0]}; use the hardware stop"
        return (
            "the base does not move as it is asked to" if now_s - self._moved_s > _STALL_S else ""
        )
