"""A rider's feel for how far a wink turns the chair, corrected after every turn."""

import math

from wheelchair_hmi.settings import Settings

_LEARNING_RATE = 0.5
_LONGEST_SHORT_WINK_S = 0.9


class TurnTiming:
    def __init__(self, settings: Settings) -> None:
        self._accel_radps2 = settings.turn_accel_radps2
        self._ramps_s2_per_rad = 1 / settings.turn_accel_radps2 + 1 / settings.turn_decel_radps2
        self._shortest_wink_s = 0.52
        #: By how much a wink outlasts the turn command that it gives.
        self._waste_s = 0.22
        #: How long the chair seems to turn on at full rate after the eye opens.
        self.coast_s = 0.6

    def smallest_turn_rad(self, rate_radps: float) -> float:
        held_s = max(self._shortest_wink_s - self._waste_s, 0.1)
        peak_radps = min(held_s * self._accel_radps2, rate_radps)
        steady_s = held_s - peak_radps / self._accel_radps2
        return peak_radps * (steady_s + peak_radps * self._ramps_s2_per_rad / 2)

    def wink_s(self, turn_rad: float, rate_radps: float) -> float:
        """Return how long to wink for a turn."""
        return max(self._held_s(turn_rad, rate_radps) + self._waste_s, self._shortest_wink_s)

    def learn_nudge(self, wink_s: float, turned_rad: float, rate_radps: float) -> None:
        if turned_rad < 0.001:  # not heard, so perhaps too short
            self._shortest_wink_s = min(self._shortest_wink_s + 0.05, _LONGEST_SHORT_WINK_S)
        else:
            waste_s = wink_s - self._held_s(turned_rad, rate_radps)
            self._waste_s += _LEARNING_RATE * (min(max(waste_s, -0.2), 0.6) - self._waste_s)

    def learn_coast(self, coast_s: float) -> None:
        self.coast_s += _LEARNING_RATE * (coast_s - self.coast_s)

    def _held_s(self, turn_rad: float, rate_radps: float) -> float:
        """Return how long a turn command must last, when the rate ramps up and down."""
        peak_radps = min(math.sqrt(2 * turn_rad / self._ramps_s2_per_rad), rate_radps)
        ramps_rad = peak_radps**2 * self._ramps_s2_per_rad / 2
        return peak_radps / self._accel_radps2 + (turn_rad - ramps_rad) / rate_radps
