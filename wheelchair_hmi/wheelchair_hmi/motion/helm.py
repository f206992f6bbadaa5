"""From the velocity that the rider asks for to the one that is sent: help, guard, and ramp."""

import math

from wheelchair_hmi.motion.guard import ObstacleGuard
from wheelchair_hmi.motion.ramp import Ramp
from wheelchair_hmi.motion.steering import Steering
from wheelchair_hmi.settings import Settings
from wheelchair_hmi.surroundings.lookout import Lookout

#: Where the guard bars help's velocity, these shares of its two parts are tried in turn.
#: Close to a wall, a turn away from it would swing the tail in.
_GENTLER = ((1.0, 1.0), (1.0, 0.3), (0.4, 1.0), (0.4, 0.1), (0.4, 0.0))


class Helm:
    def __init__(self, settings: Settings, lookout: Lookout) -> None:
        self._settings, self._lookout = settings, lookout
        self._steering = Steering(settings)
        self._guard = ObstacleGuard(settings)
        self._ramp = Ramp(settings)
        #: An obstacle stopped the chair, and nothing has moved it since.
        self.blocked = False
        #: Where that obstacle was.
        self.side = ""
        #: The kind of steering help that acts now, or "".
        self.help = ""
        self._bent = False
        self._at_rest_s = -math.inf

    @property
    def velocity(self) -> tuple[float, float]:
        return self._ramp.velocity

    def standing(self, now_s: float) -> bool:
        return not any(self.velocity) and now_s >= self._at_rest_s

    def step(self, wanted: tuple[float, float], now_s: float, dt_s: float) -> None:
        if now_s < self._at_rest_s:
            return  # the base is still braking, so a ramp from zero would be a lie
        sent = self.velocity
        if any(wanted) or any(sent):
            self._guard.see(self._lookout.obstacles())
        linear_mps, angular_radps = self._allowed(wanted, now_s)
        if linear_mps or angular_radps:
            self.blocked = False
        elif any(wanted):
            self._block(wanted)
        velocity = self._ramp.step(linear_mps, angular_radps, dt_s)
        self._bent = bool(self.help or (self._bent and velocity[1] and not wanted[1]))
        if self._bent and not velocity[0]:
            self._ramp.halt()  # help's turn ends with the motion that it bent
        elif any(velocity) and not self._guard.can_stop(*velocity, self._lookout.doubt_s(now_s)):
            self._block(velocity)
            self._brake(now_s, sent)

    def halt(self, now_s: float) -> None:
        self._steering.forget()
        self._brake(now_s, self.velocity)

    def _block(self, velocity: tuple[float, float]) -> None:
        self.blocked, self.side = True, self._guard.side(*velocity)

    def _allowed(self, wanted: tuple[float, float], now_s: float) -> tuple[float, float]:
        lookout, (linear_mps, angular_radps) = self._lookout, wanted
        self.help = ""
        if lookout.may_help:
            linear_mps, angular_radps, self.help = self._steering.bend(
                wanted, self.velocity, lookout, now_s
            )
        tries = _GENTLER if self.help else _GENTLER[: any(wanted)]
        for linear_share, angular_share in tries:
            velocity = linear_share * linear_mps, angular_share * angular_radps
            if share := self._guard.allowed_share(*velocity):
                return share * velocity[0], share * velocity[1]
        self.help = ""
        return 0.0, 0.0

    def _brake(self, now_s: float, sent: tuple[float, float]) -> None:
        braking_s = max(
            abs(sent[0]) / self._settings.base_brake_mps2,
            abs(sent[1]) / self._settings.base_brake_radps2,
        )
        self._at_rest_s = max(self._at_rest_s, now_s + braking_s)
        self._ramp.halt()
        self.help = ""
