"""The safety supervisor: a state machine without I/O that alone decides the chair's velocity.

Every fault takes one path, `report`: zero at once, disarm, and forget all that was asked.
"""

import math

from emg_common.arrays import FloatArray
from wheelchair_hmi.intent import Command, Intent, Signal
from wheelchair_hmi.settings import Settings
from wheelchair_hmi.state import ROUTINE_REASONS, Fault, Reason, State
from wheelchair_hmi.supervision.driving import Driving
from wheelchair_hmi.supervision.motion import Ramp
from wheelchair_hmi.supervision.sequences import Run, RunListener, Sequences, sequences_for
from wheelchair_hmi.supervision.stream_watch import StreamWatch
from wheelchair_hmi.surroundings.obstacles import ObstacleGuard

TICK_S = 0.04
_LONGEST_RAMP_STEP_S = 0.1
# After a fault, arming waits until queues have drained and the fault has not come again.
_CALM_S = 0.5
_START_ARMED_WITHIN_S = 5.0
# Samples stamped longer ago than this are a replay, whoever wore the source then.
_LIVE_AGE_S = 2.0
_BASE = "base"


class Supervisor:
    """Every `now_s` comes from one clock that never runs backward."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._stream = StreamWatch(settings)
        self._runs = RunListener(settings.sequence_gap_s)
        self._driving = Driving(settings)
        self._guard = ObstacleGuard(settings)
        self._ramp = Ramp(settings)

        self._armed = self._computer = self._estop = self._blocked = False
        self._start_armed = settings.start_armed
        self._stopped = self._last_fault = Fault(Reason.START, "not armed yet")
        self._intent = Intent(0.0, ())
        self._tick_s: float | None = None
        self._first_intent_s = math.inf
        self._fault_s = self._active_s = self._at_rest_s = -math.inf
        required = [*settings.sonar_topics]
        required += ["scan"] * settings.use_scan + [_BASE] * settings.watch_base
        self._heard_s = dict.fromkeys(required, -math.inf)

    def on_intent(
        self, intent: Intent, now_s: float, live: bool = True, age_s: float = 0.0
    ) -> None:
        """Take one decision step. `age_s` is the time since its samples were stamped."""
        self._watch(now_s)  # an intent must not cover up the silence before it
        self._first_intent_s = min(self._first_intent_s, now_s)
        self._intent = intent
        fault = self._stream.arrive(intent.t_s, now_s, age_s)
        if not fault and intent.signal not in (Signal.GOOD, Signal.DOUBTFUL):
            fault = Fault(Reason.ELECTRODE, intent.problem or "the signal is lost")
        if fault:
            self.report(fault, now_s)
        if self._obstruction(now_s):
            self._runs.forget()
            return

        if self._start_armed and now_s - self._first_intent_s < _START_ARMED_WITHIN_S:
            self._engage(now_s)
        if self._armed:
            self._driving.push(intent, now_s, standing=self._standing(now_s))
            if intent.command == Command.ST:
                self._halt(now_s)
        run = self._runs.push(intent)
        if run:
            worn = live and abs(age_s) < _LIVE_AGE_S
            self._on_run(run, now_s, may_arm=worn or self._settings.simulated_base)

    def on_obstacles(self, sensor: str, points: FloatArray, now_s: float) -> None:
        """Take a sensor's points, in the chair's frame. From now on it must not go stale."""
        self._watch(now_s)
        self._heard_s[sensor] = now_s
        self._guard.see(sensor, points)

    def on_base(self, now_s: float) -> None:
        """Note that the base is alive."""
        self._watch(now_s)
        if self._settings.watch_base:
            self._heard_s[_BASE] = now_s

    def on_estop(self, pressed: bool, now_s: float) -> None:
        """Stop, and refuse arming until the emergency stop is released."""
        self._estop = pressed
        if pressed:
            self._stop(Fault(Reason.ESTOP, "the emergency stop was pressed"), now_s)

    def report(self, fault: Fault, now_s: float) -> None:
        """Stop and disarm. The first of a train of faults stays on show: it is the cause."""
        if self._armed or self._stopped.reason in ROUTINE_REASONS:
            self._stop(fault, now_s)
        self._last_fault, self._fault_s = fault, now_s
        self._runs.forget()

    def arm(self, now_s: float) -> str:
        """Arm for an attendant. Return why not, or "" if armed."""
        self._watch(now_s)
        refusal = "" if self._armed else self._refusal(now_s)
        if not refusal and not self._armed:
            self._engage(now_s)
        return refusal

    def disarm(self) -> None:
        """Stop and disarm for an attendant, and take the face back from the computer."""
        self._computer = False
        self._stop(Fault(Reason.ATTENDANT, "stopped by an attendant"), self._tick_s or 0.0)

    def tick(self, now_s: float) -> State:
        """Return the velocity to send now. Call it every `TICK_S`, and sooner after an event."""
        self._watch(now_s)
        dt_s = 0.0 if self._tick_s is None else now_s - self._tick_s
        self._tick_s = now_s
        if self._armed:
            self._move(now_s, min(dt_s, _LONGEST_RAMP_STEP_S))
            if now_s - self._active_s > self._settings.idle_timeout_s:
                self._stop(Fault(Reason.IDLE, "the chair was left standing"), now_s)
        driving = self._driving
        linear_mps, angular_radps = self._ramp.velocity
        return State(
            armed=self._armed,
            computer=self._computer,
            reason=self._stopped.reason,
            detail=self._stopped.detail,
            not_ready="" if self._armed else self._refusal(now_s),
            arm_sequence=self._sequences.arm,
            linear_mps=linear_mps,
            angular_radps=angular_radps,
            speed_mps=driving.speed_mps,
            reverse=driving.reverse,
            momentary=self._settings.momentary or Command.ST not in self._intent.available,
            blocked=self._blocked,
            last_command=driving.last_command,
            command_count=driving.command_count,
        )

    @property
    def _sequences(self) -> Sequences:
        return sequences_for(self._intent.available)

    def _move(self, now_s: float, dt_s: float) -> None:
        wanted = self._driving.wanted(now_s, self._ramp.velocity[0])
        if now_s < self._at_rest_s:
            return  # the base is still braking, so a ramp from zero would be a lie
        share = self._guard.allowed_share(*wanted) if any(wanted) else 1.0
        self._blocked = share == 0 or (self._blocked and not any(wanted))
        sent = self._ramp.velocity
        velocity = self._ramp.step(share * wanted[0], share * wanted[1], dt_s)
        if any(velocity):
            self._active_s = now_s
            seen_s = [heard_s for name, heard_s in self._heard_s.items() if name != _BASE]
            if not self._guard.can_stop(*velocity, now_s - min(seen_s, default=now_s)):
                self._blocked = True
                self._halt(now_s, sent)
        if self._blocked:
            # The obstacle may be a person, and the chair must not set off when they step aside.
            self._driving.release()

    def _on_run(self, run: Run, now_s: float, may_arm: bool) -> None:
        sequences = self._sequences
        if self._armed:
            if run == sequences.disarm:
                self._stop(Fault(Reason.RIDER, "disarmed by the rider"), now_s)
            elif run == sequences.reverse and self._standing(now_s):
                self._driving.toggle_reverse(now_s)
        elif run == sequences.computer and self._standing(now_s):
            self._computer = not self._computer
        elif run == sequences.arm and may_arm and not self._refusal(now_s):
            self._engage(now_s)

    def _watch(self, now_s: float) -> None:
        if not self._armed or self._tick_s is None:
            return
        if not 0 <= now_s - self._tick_s <= self._settings.signal_timeout_s:
            self.report(Fault(Reason.FROZEN, "the supervisor itself was held up"), now_s)
        elif fault := self._silence(now_s):
            self.report(fault, now_s)

    def _silence(self, now_s: float) -> Fault | None:
        for name, heard_s in self._heard_s.items():
            if now_s - heard_s > self._settings.sensor_timeout_s:
                if name == _BASE:
                    return Fault(Reason.BASE_QUIET, "the base is not answering")
                return Fault(Reason.SENSOR_STALE, f"nothing is arriving on {name}")
        return self._stream.silence(now_s)

    def _obstruction(self, now_s: float) -> str:
        """Return why nothing that the face says can count now, or ""."""
        if self._estop:
            return "the emergency stop is pressed"
        if fault := self._silence(now_s):
            return fault.detail
        return self._last_fault.detail or "a fault" if now_s - self._fault_s < _CALM_S else ""

    def _refusal(self, now_s: float) -> str:
        intent = self._intent
        if obstruction := self._obstruction(now_s):
            return obstruction
        if self._computer:
            return "the face is working the computer"
        if intent.signal != Signal.GOOD:
            return intent.problem or "the signal is poor"
        if intent.held or not intent.neutral:
            return "the face is not at rest"
        return ""

    def _standing(self, now_s: float) -> bool:
        return not any(self._ramp.velocity) and now_s >= self._at_rest_s

    def _engage(self, now_s: float) -> None:
        self._armed, self._start_armed = True, False
        self._stopped = Fault(Reason.NONE, "")
        self._active_s = now_s
        self._runs.forget()

    def _halt(self, now_s: float, sent: tuple[float, float] | None = None) -> None:
        linear_mps, angular_radps = sent or self._ramp.velocity
        braking_s = max(
            abs(linear_mps) / self._settings.base_brake_mps2,
            abs(angular_radps) / self._settings.base_brake_radps2,
        )
        self._at_rest_s = max(self._at_rest_s, now_s + braking_s)
        self._ramp.halt()

    def _stop(self, fault: Fault, now_s: float) -> None:
        self._halt(now_s)
        self._armed = self._start_armed = self._blocked = False
        self._stopped = fault
        self._driving.reset()
        self._runs.forget()
