"""Whose requested velocity counts: the face's, or that of a source which it was handed to."""

import math

from wheelchair_hmi.rider.driving import Driving
from wheelchair_hmi.settings import Settings

FACE = "face"


class Requests:
    def __init__(self, settings: Settings, driving: Driving) -> None:
        self.source = FACE
        self._settings, self._driving = settings, driving
        self._velocity, self._heard_s = (0.0, 0.0), -math.inf

    def hand_over(self, source: str, now_s: float) -> None:
        self.release()
        self.source, self._velocity, self._heard_s = source, (0.0, 0.0), now_s

    def hear(self, source: str, velocity: tuple[float, float], now_s: float) -> None:
        if source == self.source and math.isfinite(sum(velocity)) and not self._lapsed(now_s):
            self._velocity, self._heard_s = velocity, now_s

    def release(self) -> None:
        """Forget all motion. No source gets it back by asking."""
        self.source = FACE
        self._driving.release()

    def wanted(self, now_s: float, actual: tuple[float, float]) -> tuple[float, float]:
        if self._lapsed(now_s):
            self.source = FACE
        if self.source == FACE:
            return self._driving.wanted(now_s, *actual)
        linear_mps, angular_radps = self._velocity
        linear_mps = math.copysign(
            min(abs(linear_mps), self._driving.top_mps(backward=linear_mps < 0)), linear_mps
        )
        most_radps = self._settings.turn_rate_radps(max(abs(linear_mps), abs(actual[0])))
        return linear_mps, min(max(angular_radps, -most_radps), most_radps)

    def _lapsed(self, now_s: float) -> bool:
        """A source must keep asking, and the rider must be able to stop it."""
        return now_s - self._heard_s > self._settings.signal_timeout_s or self._driving.in_doubt
