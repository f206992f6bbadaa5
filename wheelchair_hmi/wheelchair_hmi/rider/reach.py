"""How far the chair goes on one gesture, since any one of them may be false."""

import math

from wheelchair_hmi.settings import Settings

#: A twitch can be heard twice in a row. A second gesture counts only after the face has relaxed.
_RELAXED_S = 0.4
#: A rider who armed the chair or gave a gesture this recently is driving it.
_DRIVING_S = 10.0
_GROWTH = 4.0
#: Most false gestures are brief, so a held one that comes out of the blue starts at a creep.
_CREEP_S = 1.0
_CREEP_MPS = 0.1


class Reach:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._granted_m = self._left_m = self._left_rad = 0.0
        self._held_s = self._granted_s = -math.inf
        self._driving = False

    def armed(self, now_s: float) -> None:
        self._held_s = now_s - 2 * _RELAXED_S

    def holding(self, now_s: float) -> None:
        self._held_s = now_s

    def grant(self, now_s: float, rolling: bool) -> None:
        """Take a gesture that moves the chair. It is `rolling` if a speed is latched already."""
        relaxed = now_s - self._held_s >= _RELAXED_S
        if relaxed:
            self._driving = now_s - self._held_s < _DRIVING_S
        if not rolling:
            self._left_m = self._granted_m = self._settings.lone_gesture_m
        elif relaxed:
            self._left_m = self._granted_m = _GROWTH * self._granted_m
        self._left_rad, self._granted_s = self._settings.turn_limit_rad, now_s

    def top_mps(self, now_s: float) -> float:
        """Return how fast a held gesture may move the chair now."""
        return math.inf if self._driving or now_s - self._granted_s > _CREEP_S else _CREEP_MPS

    def travel(self, speed_mps: float, dt_s: float, held: bool) -> bool:
        """Say whether the chair may go on. It is `held` if it moves only while a gesture lasts.

        A rider who is driving like that must be able to hold on for long.
        """
        if held and self._driving:
            return True
        s = self._settings
        self._left_m -= speed_mps * dt_s
        return self._left_m > _run_out(speed_mps, s.decel_mps2, s.jerk_mps3)

    def turn(self, rate_radps: float, dt_s: float) -> bool:
        """Say whether the chair may turn further."""
        s = self._settings
        self._left_rad -= rate_radps * dt_s
        return self._left_rad > _run_out(rate_radps, s.turn_decel_radps2, s.turn_jerk_radps3)


def _run_out(speed: float, decel: float, jerk: float) -> float:
    return speed * (speed / decel + decel / jerk) / 2
