"""Decides what a WHILL is sent, and who has control of it. No I/O: time is passed in."""

import math
from typing import NamedTuple

from wheelchair_base.whill import protocol
from wheelchair_base.whill.protocol import Report

REPORT_INTERVAL_MS = 40
#: The chair needs 5 ms between commands, and forgets a velocity after 200 ms.
_SPACING_S = 0.01
_RESEND_S = 0.04
_ASK_AGAIN_S = 0.5
# The most that the supervisor can be set to. Left to itself the chair takes 1.7 m/s2.
_ACCEL_MPS2 = 1.0
_TURN_ACCEL_RADPS2 = 3.0
_TOP_MPS, _TOP_REVERSE_MPS, _TOP_RADPS = 1.5, 0.5, 1.2
_LONGEST_RAMP_STEP_S = 0.1
_AT_REST_MPS = 0.01
#: A report that comes sooner after a command may have been made before it.
_ECHO_S = 0.1
#: A chair that cannot be heard has stopped by then, even from its top speed.
_BLIND_BRAKING_S = 2.0
#: Nothing acknowledges a hand-back, and a lost one would strand the rider.
_HAND_BACKS = 3
#: These come of a computer that was held up, so a pause is answer enough.
PASSING = ("command_lost", "frozen")


class Problem(NamedTuple):
    reason: str
    detail: str


class WhillControl:
    """The host has control from arming until the disarmed chair is at rest.

    After any problem it sends zero until it has seen the supervisor disarm, or for one that may
    pass, pause. Either way the supervisor has then forgotten all motion.
    """

    def __init__(self, timeout_s: float, now_s: float) -> None:
        self._timeout_s = timeout_s
        #: Whether the rider's joystick is disabled.
        self.in_control = False
        self.report: Report | None = None
        self._armed = self._ending = False
        self._tripped: Problem | None = None
        self._wanted = self._sent = (0.0, 0.0)
        self._hand_backs = _HAND_BACKS  # an earlier run may have died with the joystick disabled
        self._report_s = now_s
        self._wanted_s = self._state_s = -math.inf
        self._sent_s = self._driven_s = self._moved_s = self._asked_s = -math.inf

    @property
    def finished(self) -> bool:
        """Whether it has ended, with the joystick back with the rider."""
        return self._ending and not self.in_control and not self._hand_backs

    def on_state(self, armed: bool, now_s: float) -> None:
        self._watch(now_s)  # a message must not cover up the silence before it
        if armed and not self._armed:
            self._wanted, self._wanted_s = (0.0, 0.0), now_s
        if not armed:
            self._tripped = None
        self._armed, self._state_s = armed, now_s

    def on_pause(self, now_s: float) -> None:
        """Note that the supervisor is paused."""
        self._watch(now_s)
        if self._tripped and self._tripped.reason in PASSING and not self._chair_problem(now_s):
            self._tripped, self._wanted = None, (0.0, 0.0)
            self._wanted_s = self._state_s = now_s

    def on_velocity(self, linear_mps: float, angular_radps: float, now_s: float) -> None:
        self._watch(now_s)
        if math.isfinite(linear_mps) and math.isfinite(angular_radps):
            self._wanted, self._wanted_s = (linear_mps, angular_radps), now_s
        elif self._armed and not self._tripped:
            detail = "the WHILL was sent a velocity that is not a number"
            self._tripped = Problem("not_a_number", detail)

    def on_report(self, report: Report, now_s: float) -> None:
        self._watch(now_s)
        if self._chair_problem(now_s) and not self.in_control:
            self._hand_backs = _HAND_BACKS  # it may have missed them
        self.report, self._report_s = report, now_s

    def end(self) -> None:
        """Stop, and give the joystick back, whatever is asked from now on."""
        self._ending = True

    def take_over(self, now_s: float) -> None:
        """End a drive that another process left unfinished."""
        self.in_control = self._ending = True
        self._moved_s = now_s

    def problem(self, now_s: float) -> Problem | None:
        """Return why the chair must not be armed now, if it must not."""
        self._watch(now_s)
        return self._tripped or self._chair_problem(now_s)

    def tick(self, now_s: float) -> bytes:
        """Return the one frame to send now, or nothing. Call it every 10 ms or so."""
        self._watch(now_s)
        if now_s - self._sent_s < _SPACING_S:
            return b""
        frame = self._next_frame(now_s)
        if frame:
            self._sent_s = now_s
        return frame

    def _next_frame(self, now_s: float) -> bytes:
        driving = self._armed and not self._tripped and not self._ending
        if driving:
            self.in_control = True
        elif self.in_control and self._at_rest(now_s):
            self.in_control, self._hand_backs = False, _HAND_BACKS
        if self.in_control and (frame := self._velocity_frame(driving, now_s)):
            return frame
        unheard = self.report is None or now_s - self._report_s > self._timeout_s
        if unheard and now_s - self._asked_s > _ASK_AGAIN_S:
            self._asked_s = now_s
            return protocol.start_data(REPORT_INTERVAL_MS)
        if self._hand_backs and not self.in_control and (self._ending or self._at_rest(now_s)):
            self._hand_backs -= 1
            return protocol.HAND_BACK
        return b""

    def _velocity_frame(self, driving: bool, now_s: float) -> bytes:
        linear_mps, angular_radps = self._wanted if driving else (0.0, 0.0)
        dt_s = min(now_s - self._driven_s, _LONGEST_RAMP_STEP_S)
        linear_mps = min(max(linear_mps, -_TOP_REVERSE_MPS), _TOP_MPS)
        angular_radps = min(max(angular_radps, -_TOP_RADPS), _TOP_RADPS)
        velocity = (
            _ramped(self._sent[0], linear_mps, _ACCEL_MPS2 * dt_s),
            _ramped(self._sent[1], angular_radps, _TURN_ACCEL_RADPS2 * dt_s),
        )
        slowing = any(abs(new) < abs(old) for new, old in zip(velocity, self._sent, strict=True))
        if dt_s < _RESEND_S and not slowing:
            return b""
        if any(self._sent):
            self._moved_s = now_s
        self._sent, self._driven_s = velocity, now_s
        return protocol.velocity(*velocity)

    def _at_rest(self, now_s: float) -> bool:
        if any(self._sent):
            return False
        if now_s - self._report_s > self._timeout_s:
            return now_s - self._moved_s > _BLIND_BRAKING_S
        if self.report is None or self._report_s - self._moved_s < _ECHO_S:
            return False
        return max(self.report.left_mps, self.report.right_mps) <= _AT_REST_MPS

    def _watch(self, now_s: float) -> None:
        if not self._armed or self._tripped:
            return
        if now_s - min(self._wanted_s, self._state_s) > self._timeout_s:
            topic = "cmd_vel" if self._wanted_s <= self._state_s else "hmi/state"
            self._tripped = Problem("command_lost", f"the WHILL stopped getting {topic}")
        elif any(self._sent) and now_s - self._driven_s > self._timeout_s:
            self._tripped = Problem("frozen", "the WHILL's driver was held up")
        else:
            self._tripped = self._chair_problem(now_s)

    def _chair_problem(self, now_s: float) -> Problem | None:
        if self.report is None or now_s - self._report_s > self._timeout_s:
            detail = "the WHILL is not answering; check its cable, its power and its battery"
            return Problem("base_quiet", detail)
        if self.report.error_code:
            return Problem("base_fault", f"the WHILL reports error {self.report.error_code}")
        if not self.report.power_on:
            return Problem("base_fault", "the WHILL is switched off")
        return None


def _ramped(sent: float, wanted: float, step: float) -> float:
    """Limit speeding up. Slowing is never held back, and reversing goes through zero."""
    if sent * wanted < 0:
        return 0.0
    return math.copysign(min(abs(wanted), abs(sent) + step), wanted)
