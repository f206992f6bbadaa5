"""Limits on acceleration and jerk."""

import math

from wheelchair_hmi.settings import Settings


class _Axis:
    def __init__(self, accel: float, decel: float, jerk: float, low: float, high: float) -> None:
        self._accel, self._decel, self._jerk = accel, decel, jerk
        self._low, self._high = low, high
        self.velocity = self._rate = 0.0

    def halt(self) -> None:
        self.velocity = self._rate = 0.0

    def step(self, target: float, dt_s: float) -> float:
        if target * self.velocity < 0:
            target = 0.0  # come to rest before going the other way
        error = target - self.velocity
        limit = self._decel if error * self.velocity < 0 else self._accel
        change = self._jerk * dt_s
        # The fastest rate from which the jerk limit can still land on the target.
        landing = math.sqrt(change**2 + 2 * self._jerk * abs(error)) - change
        wanted = math.copysign(min(limit, landing), error)
        if abs(error) <= change * dt_s / 2:
            wanted = error / dt_s
        self._rate = min(max(wanted, self._rate - change), self._rate + change)
        velocity = self.velocity + self._rate * dt_s
        if abs(velocity - target) < 1e-9:
            velocity = target
        if velocity != target and velocity * self.velocity <= 0 and velocity * target <= 0:
            velocity = 0.0  # braking never swings through zero
        velocity = min(max(velocity, self._low), self._high)
        # The next step's jerk counts from what this one really did.
        self._rate, self.velocity = (velocity - self.velocity) / dt_s, velocity
        return velocity


class Ramp:
    """Follows a target velocity within the settings' limits."""

    def __init__(self, settings: Settings) -> None:
        s = settings
        self._linear = _Axis(
            s.accel_mps2, s.decel_mps2, s.jerk_mps3, -s.reverse_speed_mps, s.max_speed_mps
        )
        self._angular = _Axis(
            s.turn_accel_radps2,
            s.turn_decel_radps2,
            s.turn_jerk_radps3,
            -s.spot_turn_radps,
            s.spot_turn_radps,
        )

    @property
    def velocity(self) -> tuple[float, float]:
        return self._linear.velocity, self._angular.velocity

    def step(self, target_mps: float, target_radps: float, dt_s: float) -> tuple[float, float]:
        if dt_s > 0:
            self._linear.step(target_mps, dt_s)
            self._angular.step(target_radps, dt_s)
        return self.velocity

    def halt(self) -> None:
        """Drop to zero at once: a stop is the one thing that is not ramped."""
        self._linear.halt()
        self._angular.halt()
