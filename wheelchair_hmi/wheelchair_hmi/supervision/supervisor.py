"""The safety supervisor: a state machine without I/O that alone decides the chair's velocity.

It is disarmed, armed or paused, and it answers trouble by its kind. What is too short to hide a
stop never gets here. What may pass pauses the chair, and all else disarms it. Both send zero at
once, and forget all motion.
"""

import math
from dataclasses import replace

from emg_common.arrays import FloatArray
from wheelchair_hmi.intent import LINK_PROBLEM, Command, Intent, Signal
from wheelchair_hmi.motion.helm import Helm
from wheelchair_hmi.rider.call_gesture import CallListener
from wheelchair_hmi.rider.driving import Driving
from wheelchair_hmi.rider.sequences import (
    Run,
    RunListener,
    Sequences,
    StopsInARow,
    sequences_for,
)
from wheelchair_hmi.rider.standby import Standby
from wheelchair_hmi.settings import Settings
from wheelchair_hmi.state import PASSING_REASONS, ROUTINE_REASONS, Fault, Reason, State
from wheelchair_hmi.supervision.obedience import Obedience
from wheelchair_hmi.supervision.pause import CALM_S, Pause
from wheelchair_hmi.supervision.stop_buttons import ESTOP, Word
from wheelchair_hmi.supervision.watchdogs import HELD_UP, Watchdogs
from wheelchair_hmi.surroundings.laser import Scan
from wheelchair_hmi.surroundings.lookout import LASER, Lookout
from wheelchair_hmi.surroundings.memory import Echo
from wheelchair_hmi.surroundings.track import Odometry

TICK_S = 0.04
_LONGEST_RAMP_STEP_S = 0.1
_START_ARMED_WITHIN_S = 5.0
#: For this long after the chair last drove, a run of winks is more likely steering than disarming.
_UNDER_WAY_S = 30.0
# Samples stamped longer ago than this are a replay, whoever wore the source then.
_LIVE_AGE_S = 2.0
_NO_FAULT = Fault(Reason.NONE, "")
_BY_THE_RIDER = Fault(Reason.RIDER, "disarmed by the rider")
#: Other nodes' faults that say that the gestures cannot be believed, or are not meant for us.
_DEAFENING = (Reason.SIGNAL_LATE, Reason.PROFILE_CHANGED, Reason.CALIBRATING)


class Supervisor:
    """Every `now_s` comes from one clock that never runs backward."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self.watchdogs = Watchdogs(settings)
        self._pause = Pause(settings.pause_limit_s)
        self._runs = RunListener(settings.sequence_gap_s)
        self._stops = StopsInARow(settings.sequence_gap_s)
        self._call = CallListener(settings.sequence_gap_s)
        self._driving = Driving(settings)
        self._obedience = Obedience(settings)
        self._lookout = Lookout(settings)
        self._helm = Helm(settings, self._lookout)
        self._standby = Standby(settings)

        self._armed = self._locked = False
        #: The face has been seen at rest since the last stop or trouble.
        self._rested = False
        self._start_armed = settings.start_armed
        self._stopped = self._last_fault = Fault(Reason.START, "not armed yet")
        self._intent = Intent(0.0, ())
        self._tick_s: float | None = None
        self._first_intent_s = math.inf
        self._fault_s = self._doubt_s = self._active_s = self._driven_s = self._deaf_s = -math.inf

    def on_intent(
        self, intent: Intent, now_s: float, live: bool = True, age_s: float = 0.0
    ) -> None:
        """Take one decision step. `age_s` is the time since its samples were stamped."""
        self._watch(now_s)  # an intent must not cover up the silence before it
        self._first_intent_s = min(self._first_intent_s, now_s)
        self._intent = intent
        if fault := self.watchdogs.stream.arrive(intent.t_s, now_s, age_s, live) or _loss(intent):
            self._deaf_s = now_s
            self._answer(fault, now_s)
        if intent.signal != Signal.GOOD:
            self._doubt_s = now_s
        if self._stops.push(intent) > 1 and self._armed:
            self._stop(_BY_THE_RIDER, now_s)
        if self._call.push(intent, self._sequences.call):
            self._call_for_help(now_s)
        elif self.paused:
            self._wait(intent, now_s)
        elif self._stand_by(intent, now_s) or self._obstruction(now_s):
            self._spoil()
        else:
            worn = live and abs(age_s) < _LIVE_AGE_S
            self._listen(intent, now_s, may_arm=worn or self._settings.simulated_base)
            self._rested |= intent.neutral

    def on_obstacles(self, sensor: str, points: FloatArray, now_s: float) -> None:
        """Take a sensor's points, in the chair's frame. From now on it must not go stale."""
        self._watch(now_s)
        self._lookout.see_points(sensor, points, now_s)
        self.watchdogs.hear_sensor(sensor, now_s)

    def _on_scan(self, scan: Scan, now_s: float) -> None:
        self._watch(now_s)
        self.watchdogs.hear_sensor(LASER, now_s, self._lookout.see_scan(scan, now_s))

    def _on_echo(self, sensor: str, echo: Echo, now_s: float) -> None:
        self._watch(now_s)
        self.watchdogs.hear_sensor(sensor, now_s, self._lookout.see_echo(sensor, echo, now_s))

    def on_base(self, now_s: float) -> None:
        """Note that the base is alive."""
        self._watch(now_s)
        self.watchdogs.hear_base(now_s)

    def _on_odometry(self, odometry: Odometry, now_s: float) -> None:
        self.on_base(now_s)
        self._lookout.track.hear(odometry, now_s)
        self._obedience.send(self._helm.velocity, now_s)  # a pause may have begun just now
        velocity = odometry.linear_mps, odometry.angular_radps
        if not (self._armed and self._settings.watch_base):
            self._obedience.excuse(velocity, now_s)
        elif wrong := self._obedience.judge(velocity, now_s):
            self.report(Fault(Reason.BASE_DISOBEYS, wrong), now_s)

    def on_estop(self, pressed: bool, now_s: float) -> None:
        """Stop, and refuse arming until the emergency stop is released."""
        self._on_button(Word(ESTOP, pressed), now_s)

    def _on_button(self, word: Word, now_s: float) -> None:
        if word.pressed:
            self._stop(Fault(Reason.ESTOP, "the emergency stop was pressed"), now_s)
        self._watch(now_s)
        self.watchdogs.buttons.hear(word, now_s)

    def _dismiss_sensors(self, now_s: float) -> list[str]:
        """For an attendant, while the chair is disarmed. Return those that it now does without."""
        gone = [] if self._armed else self.watchdogs.dismiss(now_s)
        for sensor in gone:
            self._lookout.forget(sensor)
        return gone

    def _set_lock(self, locked: bool, now_s: float) -> None:
        """For an attendant. Nothing arms a locked chair."""
        self._locked = locked
        if locked:
            self._stop(Fault(Reason.ATTENDANT, "locked by an attendant"), now_s)

    def report(self, fault: Fault, now_s: float) -> None:
        """Stop and disarm. The first of a train of faults stays on show: it is the cause."""
        if self._armed or self._stopped.reason in ROUTINE_REASONS:
            self._stop(fault, now_s)
        self._last_fault, self._fault_s = fault, now_s
        self._spoil()
        if fault.reason in _DEAFENING:
            self._deaf_s = now_s
        if fault.reason == Reason.PROFILE_CHANGED:  # it may be another rider
            self._standby.slow_down()

    def pause(self, trouble: Fault, now_s: float, since_s: float | None = None) -> None:
        """Stop and stay armed, unless it lasts or keeps coming. Call it while the trouble lasts."""
        self._last_fault, self._fault_s = trouble, now_s
        self._spoil()
        if not self._armed:
            return
        self._helm.halt(now_s)
        self._driving.release()
        if too_much := self._pause.endure(trouble, now_s if since_s is None else since_s, now_s):
            self._stop(too_much, now_s)

    def arm(self, now_s: float) -> str:
        """Arm for an attendant. Return why not, or "" if armed."""
        self._watch(now_s)
        refusal = "" if self._armed else self._refusal(now_s)
        if not refusal and not self._armed:
            self._engage(now_s)
        return refusal

    def disarm(self) -> None:
        """Stop and disarm for an attendant, and take the face back from the computer."""
        self._standby.computer = False
        self._standby.interrupt()
        self._stop(Fault(Reason.ATTENDANT, "stopped by an attendant"), self._tick_s or 0.0)

    def tick(self, now_s: float) -> State:
        """Return the velocity to send now. Call it every `TICK_S`, and sooner after an event."""
        self._decide(now_s)
        return self._describe(now_s)

    def _decide(self, now_s: float) -> tuple[float, float]:
        """The first half of a tick. The velocity can be sent before it is described."""
        self._watch(now_s)
        dt_s = 0.0 if self._tick_s is None else now_s - self._tick_s
        self._tick_s = now_s
        self._lookout.track.advance(now_s)
        if self._armed:
            self._move(now_s, min(dt_s, _LONGEST_RAMP_STEP_S))
            if now_s - self._active_s > self._settings.idle_timeout_s:
                self._stop(Fault(Reason.IDLE, "the chair was left standing"), now_s)
        if silent := bool(self.watchdogs.stream.silence(now_s)):
            self._standby.interrupt()
        self._standby.call.watch(self._intent.signal == Signal.GOOD and not silent, max(dt_s, 0.0))
        velocity = self._helm.velocity
        self._lookout.track.send(*velocity)
        self._obedience.send(velocity, now_s)
        return velocity

    def _describe(self, now_s: float) -> State:
        driving, standby, sequences = self._driving, self._standby, self._sequences
        linear_mps, angular_radps = self._helm.velocity
        cause = self._pause.cause or _NO_FAULT
        sequence, steps, done = self._progress()
        return State(
            armed=self._armed,
            computer=standby.computer and not standby.menu,
            reason=self._stopped.reason,
            detail=self._stopped.detail,
            not_ready="" if self._armed else self._refusal(now_s),
            arm_sequence=sequences.arm,
            linear_mps=linear_mps,
            angular_radps=angular_radps,
            speed_mps=driving.speed_mps,
            reverse=driving.reverse,
            momentary=self._settings.momentary or Command.ST not in self._intent.available,
            blocked=self._helm.blocked,
            last_command=driving.last_command,
            command_count=driving.command_count,
            paused=self.paused,
            pause_reason=cause.reason,
            pause_detail=cause.detail,
            pause_count=self._pause.count,
            lapsed=driving.lapsed,
            sequence=sequence,
            sequence_steps=steps,
            sequence_done=done,
            steering_help=self._helm.help,
            simulated=self._settings.simulated_base,
            locked=self._locked,
            blocked_side=self._helm.side if self._helm.blocked else "",
            disarm_sequence=sequences.disarm,
            reverse_sequence=sequences.reverse,
            computer_sequence=sequences.computer,
            menu_sequence=sequences.menu,
            computer_ready=standby.computer_ready,
            tool=standby.tool if standby.computer else "",
            menu=standby.menu.choices if standby.menu else (),
            menu_choice=standby.menu.choice if standby.menu else "",
            calling=standby.call.reason,
            paces_mps=standby.paces_mps,
            pace_mps=standby.pace_mps,
            call_sequence=sequences.call,
        )

    @property
    def moving(self) -> bool:
        return any(self._helm.velocity)

    @property
    def paused(self) -> bool:
        return self._pause.cause is not None

    @property
    def deadline_s(self) -> float:
        """When the next time-out falls, if nothing more arrives. Tick just after it."""
        return self.watchdogs.deadline_s

    @property
    def _sequences(self) -> Sequences:
        return sequences_for(self._intent.available)

    @property
    def _forgiving(self) -> tuple[Run, ...]:
        """Steering must not form a sequence."""
        return () if self._armed else self._sequences._forgiving

    def _like_steering(self, now_s: float) -> Run:
        disarm, under_way = self._sequences.disarm, now_s - self._driven_s < _UNDER_WAY_S
        return disarm if self._armed and under_way and {*disarm} <= {Command.TL, Command.TR} else ()

    def _progress(self) -> tuple[str, Run, int]:
        """Return the sequence that has got furthest, its steps, and how many are done."""
        found: tuple[str, Run, int] = "", (), 0
        if self._driving.offers_reverse:
            found = "reverse", (Command.SD, Command.SD), 1
        own = ("disarm", "reverse") if self._armed else ("arm",) * (not self._standby.computer)
        for runs, names in ((self._runs, own), (self._standby.runs, ("computer", "menu"))):
            offered = {getattr(self._sequences, name): name for name in names}
            steps, done, _ = runs._furthest(tuple(offered), self._forgiving)
            found = (offered[steps], steps, done) if done > found[2] else found
        return found

    def _call_for_help(self, now_s: float) -> None:
        if self._armed:
            self._stop(Fault(Reason.RIDER, "the rider called for help"), now_s)
        self._spoil()
        self._standby.interrupt()
        self._standby.call.reason = Reason.RIDER

    def _stand_by(self, intent: Intent, now_s: float) -> bool:
        """Let a disarmed rider reach the computer and the menu. Say if the menu took this step."""
        if self._armed or now_s - self._deaf_s < CALM_S:
            self._standby.interrupt()
            return False
        return self._standby.hear(intent, self._sequences, self._helm.standing(now_s))

    def _listen(self, intent: Intent, now_s: float, may_arm: bool) -> None:
        if self._start_armed and now_s - self._first_intent_s < _START_ARMED_WITHIN_S:
            self._engage(now_s)
        if self._armed:
            self._driving.push(intent, now_s, standing=self._helm.standing(now_s))
            self._driving._push_on(intent, now_s, self._helm.blocked)
            if intent.command == Command.ST:
                self._helm.halt(now_s)
            elif self._call.pending:
                self._driving.release()
            if intent.eating:  # any clenches will do to disarm
                intent = replace(intent, eating=False)
        if run := self._runs.push(intent, self._forgiving, self._like_steering(now_s)):
            self._on_run(run, now_s, may_arm)

    def _wait(self, intent: Intent, now_s: float) -> None:
        """In a pause, only what stops the chair is heard."""
        if intent.command == Command.ARM:
            self._stop(_BY_THE_RIDER, now_s)
        elif intent.command == Command.ST:
            self._driving.push(intent, now_s, standing=False)
        elif not (intent.command or self._refusal(now_s)) and now_s - self._doubt_s >= CALM_S:
            self._pause.end()

    def _move(self, now_s: float, dt_s: float) -> None:
        self._helm.step(self._driving.wanted(now_s, *self._helm.velocity), now_s, dt_s)
        if self.moving:
            self._active_s = now_s
        if self._helm.velocity[0]:
            self._driven_s = now_s
        if self._helm.blocked:
            # The obstacle may be a person, and the chair must not set off when they step aside.
            self._driving.release()

    def _on_run(self, run: Run, now_s: float, may_arm: bool) -> None:
        sequences = self._sequences
        if self._armed:
            if run == sequences.disarm:
                self._stop(_BY_THE_RIDER, now_s)
            elif run == sequences.reverse and self._helm.standing(now_s):
                self._driving.toggle_reverse(now_s)
        elif run == sequences.arm and may_arm and self._rested and not self._refusal(now_s):
            self._engage(now_s)

    def _answer(self, fault: Fault, now_s: float) -> None:
        (self.pause if fault.reason in PASSING_REASONS else self.report)(fault, now_s)

    def _watch(self, now_s: float) -> None:
        if not self._armed or self._tick_s is None:
            return
        if now_s < self._tick_s:
            self.report(Fault(Reason.FROZEN, "the supervisor's clock ran backward"), now_s)
        elif now_s - self._tick_s > self._settings.signal_timeout_s:
            self.watchdogs.wake(now_s)
            self.pause(HELD_UP, now_s, since_s=self._tick_s)
        elif fault := self.watchdogs.silence(now_s):
            self._answer(fault, now_s)

    def _obstruction(self, now_s: float) -> str:
        """Return why nothing that the face says can arm or move the chair now, or ""."""
        if self._locked:
            return "the chair is locked"
        if holding := self.watchdogs.buttons.holding:
            return holding
        if fault := self.watchdogs.silence(now_s):
            return fault.detail
        return self._last_fault.detail or "a fault" if now_s - self._fault_s < CALM_S else ""

    def _refusal(self, now_s: float) -> str:
        intent = self._intent
        if obstruction := self._obstruction(now_s):
            return obstruction
        if busy := self._standby.busy:
            return busy
        if intent.signal != Signal.GOOD:
            return intent.problem or "the signal is poor"
        if intent.held or not intent.neutral:
            return "the face is not at rest"
        return ""

    def _engage(self, now_s: float) -> None:
        self._armed, self._start_armed = True, False
        self._stopped = _NO_FAULT
        self._active_s = now_s
        self._driving._begin(now_s, self._standby.pace_mps)
        self._standby.interrupt()
        self._stops.forget()
        self._runs.forget()

    def _stop(self, fault: Fault, now_s: float) -> None:
        self._helm.halt(now_s)
        self._armed = self._start_armed = self._helm.blocked = False
        self._stopped = fault
        self._pause.forget()
        self._driving.reset()
        self._driving.last_command = ""
        self._spoil()

    def _spoil(self) -> None:
        """Nothing that the face has begun by now may arm the chair, not even a hold of a switch."""
        self._runs.forget()
        self._rested = False


def _loss(intent: Intent) -> Fault | None:
    if intent.signal in (Signal.GOOD, Signal.DOUBTFUL):
        return None
    reason = Reason.SIGNAL_LOST if intent.problem == LINK_PROBLEM else Reason.ELECTRODE
    return Fault(reason, intent.problem or "the signal is lost")
