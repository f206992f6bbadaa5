"""The safety supervisor, which alone decides the chair's velocity. It does no I/O.

It turns what it hears into the events of `modes`. What is too short to hide a stop never gets
here. Trouble that may pass pauses the chair, and all else disarms it. Both send zero at once, and
forget all motion.
"""

import math

from wheelchair_hmi.intent import Intent, Signal
from wheelchair_hmi.motion.helm import Helm
from wheelchair_hmi.rider.face import Face
from wheelchair_hmi.rider.wishes import Wish
from wheelchair_hmi.settings import Settings
from wheelchair_hmi.state import CALM_S, NO_FAULT, ROUTINE_REASONS, Fault, Reason, State
from wheelchair_hmi.supervision.description import describe
from wheelchair_hmi.supervision.modes import Event, Mode, after
from wheelchair_hmi.supervision.obedience import Obedience
from wheelchair_hmi.supervision.pause import Pause
from wheelchair_hmi.supervision.requests import FACE, Requests
from wheelchair_hmi.supervision.stop_buttons import Word
from wheelchair_hmi.supervision.watchdogs import HELD_UP, Watchdogs
from wheelchair_hmi.surroundings.lookout import Lookout, Sight
from wheelchair_hmi.surroundings.track import Odometry

TICK_S = 0.04
_LONGEST_RAMP_STEP_S = 0.1
_START_ARMED_WITHIN_S = 5.0
# Samples stamped longer ago than this are a replay, whoever wore the source then.
_LIVE_AGE_S = 2.0
#: What the watchdogs find is `TROUBLE` for these reasons, and a `STOP` for every other.
_PASSING = (
    Reason.SIGNAL_LOST,
    Reason.SIGNAL_LATE,
    Reason.NODE_QUIET,
    Reason.ELECTRODE,
    Reason.SENSOR_STALE,
    Reason.FROZEN,
)
_BY_THE_RIDER = Fault(Reason.RIDER, "disarmed by the rider")


class Supervisor:
    """One thread owns it. Every `now_s` comes from one clock that never runs backward."""

    def __init__(self, settings: Settings) -> None:
        self.mode = Mode.DISARMED
        self.watchdogs = Watchdogs(settings)
        self.face = Face(settings)
        self.lookout = Lookout(settings)
        self.requests = Requests(settings, self.face.driving)
        self._settings = settings
        self._helm = Helm(settings, self.lookout)
        self._pause = Pause(settings.pause_limit_s)
        self._obedience = Obedience(settings)
        self._stopped = self._last_fault = Fault(Reason.START, "not armed yet")
        self._tick_s: float | None = None
        self._first_intent_s = math.inf
        self._fault_s = self._active_s = -math.inf

    @property
    def moving(self) -> bool:
        return any(self._helm.velocity)

    # What it hears.

    def on_intent(
        self, intent: Intent, now_s: float, live: bool = True, age_s: float = 0.0
    ) -> None:
        """Take one decision step. `age_s` is the time since its samples were stamped."""
        self._watch(now_s)  # an intent must not cover up the silence before it
        self._first_intent_s = min(self._first_intent_s, now_s)
        if fault := self.watchdogs.stream.arrive(intent.t_s, now_s, age_s, live) or _loss(intent):
            self.face.distrust(now_s)
            self._answer(fault, now_s)
        urgent = self.face.take(intent, now_s)
        self._grant(urgent, now_s)
        if urgent is Wish.CALL:
            return
        if not self.mode.armed:
            worn = live and abs(age_s) < _LIVE_AGE_S
            self._stand_by(now_s, may_arm=worn or self._settings.simulated_base)
        elif self.mode is Mode.PAUSED:
            self._grant(self.face.wait(now_s), now_s)
        elif intent.command and self.requests.source != FACE:
            self._grant(Wish.HALT, now_s)  # any gesture stops what the face is not driving
        else:
            helm = self._helm
            self._grant(self.face.drive(now_s, helm.standing(now_s), helm.blocked), now_s)

    def on_request(self, source: str, velocity: tuple[float, float], now_s: float) -> None:
        """Take the velocity that another source than the face asks for. See `hand_over`."""
        self.requests.hear(source, velocity, now_s)

    def on_sight(self, sight: Sight, now_s: float) -> None:
        """Take what any sensor has seen. From now on it must not go stale."""
        self._watch(now_s)
        self.lookout.take(sight)
        self.watchdogs.hear_sensor(sight)

    def on_odometry(self, odometry: Odometry, now_s: float) -> None:
        if not math.isfinite(sum(odometry)):
            if self._settings.watch_base:
                self.report(
                    Fault(Reason.NOT_A_NUMBER, "the base's odometry is not a number"), now_s
                )
            return
        self._watch(now_s)
        self.watchdogs.hear_base(now_s)
        self.lookout.track.hear(odometry, now_s)
        self._obedience.send(self._helm.velocity, now_s)  # a pause may have begun just now
        velocity = odometry.linear_mps, odometry.angular_radps
        if not (self.mode.armed and self._settings.watch_base):
            self._obedience.excuse(velocity, now_s)
        elif wrong := self._obedience.judge(velocity, now_s):
            self.report(Fault(Reason.BASE_DISOBEYS, wrong), now_s)

    def on_button(self, word: Word, now_s: float) -> None:
        """A press stops the chair, and bars arming until it is released."""
        if word.pressed:
            self._stop(Fault(Reason.ESTOP, "the emergency stop was pressed"), now_s)
        self._watch(now_s)
        self.watchdogs.buttons.hear(word, now_s)

    def report(self, fault: Fault, now_s: float) -> None:
        """Stop and disarm. The first of a train of faults stays on show: it is the cause."""
        if self.mode.armed or self._stopped.reason in ROUTINE_REASONS:
            self._stop(fault, now_s)
        self._last_fault, self._fault_s = fault, now_s
        self.face.hear_of(fault, now_s)

    def pause(self, trouble: Fault, now_s: float, since_s: float | None = None) -> None:
        """Stop and stay armed, unless it lasts or keeps coming. Call it while the trouble lasts."""
        self._last_fault, self._fault_s = trouble, now_s
        self.face.spoil()
        self._raise(Event.TROUBLE)
        if self.mode is Mode.PAUSED:
            self._halt(now_s)
            began_s = now_s if since_s is None else since_s
            if too_much := self._pause.endure(trouble, began_s, now_s):
                self._stop(too_much, now_s)

    # What it is asked to do.

    def arm(self, now_s: float) -> str:
        """Return why not, or "" if armed."""
        self._watch(now_s)
        if self.mode.armed:
            return ""
        if not (refusal := self._refusal(now_s)):
            self._engage(now_s)
        return refusal

    def disarm(self, now_s: float) -> None:
        """Stop and disarm for an attendant, and take the face back from the computer."""
        self._raise(Event.TO_CHAIR)
        self.face.standby.interrupt()
        self._stop(Fault(Reason.ATTENDANT, "stopped by an attendant"), now_s)

    def lock(self, now_s: float) -> None:
        self._stop(Fault(Reason.ATTENDANT, "locked by an attendant"), now_s)
        self._raise(Event.LOCK)

    def unlock(self) -> None:
        self._raise(Event.UNLOCK)

    def hand_over(self, source: str, now_s: float) -> bool:
        """Let `source` drive a chair that is armed, until anything stops it or it falls silent."""
        self._watch(now_s)
        if self.mode is Mode.ARMED:
            self.requests.hand_over(source, now_s)
        return self.mode is Mode.ARMED

    def dismiss_sensors(self, now_s: float) -> list[str]:
        """For an attendant, while the chair is disarmed. Return those that it now does without."""
        gone = [] if self.mode.armed else self.watchdogs.dismiss(now_s)
        for sensor in gone:
            self.lookout.forget(sensor)
        return gone

    # What it decides.

    def tick(self, now_s: float) -> State:
        """Call this every `TICK_S`, sooner after an event, and at the watchdogs' deadline."""
        self.decide(now_s)
        return self.describe(now_s)

    def decide(self, now_s: float) -> tuple[float, float]:
        """The first half of a tick. The velocity can be sent before it is described."""
        self._watch(now_s)
        dt_s = 0.0 if self._tick_s is None else now_s - self._tick_s
        self._tick_s = now_s
        self.lookout.track.advance(now_s)
        if self.mode is Mode.ARMED:
            self._move(now_s, min(dt_s, _LONGEST_RAMP_STEP_S))
        if self.mode.armed and now_s - self._active_s > self._settings.idle_timeout_s:
            self._stop(Fault(Reason.IDLE, "the chair was left standing"), now_s)
        velocity = self._helm.velocity
        silent = bool(self.watchdogs.stream.silence(now_s))
        self.face.tick(now_s, max(dt_s, 0.0), silent, rolling=bool(velocity[0]))
        self.lookout.track.send(*velocity)
        self._obedience.send(velocity, now_s)
        return velocity

    def describe(self, now_s: float) -> State:
        mode = self.mode
        not_ready = "" if mode.armed else self._refusal(now_s)
        dismissable = "" if mode.armed or mode.locked else self.watchdogs.dismissable(now_s)
        parts = self.face, self._helm, self._pause
        return describe(self._settings, mode, self._stopped, not_ready, dismissable, *parts)

    def _move(self, now_s: float, dt_s: float) -> None:
        self._helm.step(self.requests.wanted(now_s, self._helm.velocity), now_s, dt_s)
        if self.moving:
            self._active_s = now_s
        if self._helm.blocked:
            # The obstacle may be a person, and the chair must not set off when they step aside.
            self.requests.release()

    def _stand_by(self, now_s: float, may_arm: bool) -> None:
        """A fault keeps the rider from arming, but not from the menu or the computer."""
        face, standing = self.face, self._helm.standing(now_s)
        wish = face.stand_by(now_s, self.mode.at_computer, standing)
        self._grant(wish, now_s)
        if wish or self._obstruction(now_s):
            face.spoil()
        elif self._starts_armed(now_s):
            self._engage(now_s)
            self._grant(face.drive(now_s, standing, blocked=False), now_s)
        elif face.asks_to_arm() and may_arm:
            self.arm(now_s)

    def _starts_armed(self, now_s: float) -> bool:
        fresh = self._stopped.reason == Reason.START and self.mode is Mode.DISARMED
        in_time = now_s - self._first_intent_s < _START_ARMED_WITHIN_S
        return self._settings.start_armed and fresh and in_time

    def _grant(self, wish: Wish | None, now_s: float) -> None:
        match wish:
            case Wish.HALT:
                self._halt(now_s)
            case Wish.DISARM if self.mode.armed:
                self._stop(_BY_THE_RIDER, now_s)
            case Wish.CALL if self.mode.armed:
                self._stop(Fault(Reason.RIDER, "the rider called for help"), now_s)
            case Wish.RESUME if not self._refusal(now_s):
                self._pause.end()
                self._raise(Event.CALM)
            case Wish.COMPUTER:
                self._raise(Event.TO_COMPUTER)
            case Wish.CHAIR:
                self._raise(Event.TO_CHAIR)

    def _watch(self, now_s: float) -> None:
        if not self.mode.armed or self._tick_s is None:
            return
        if now_s < self._tick_s:
            self.report(Fault(Reason.FROZEN, "the supervisor's clock ran backward"), now_s)
        elif now_s - self._tick_s > self._settings.signal_timeout_s:
            self.watchdogs.wake(now_s)
            self.pause(HELD_UP, now_s, since_s=self._tick_s)
        elif fault := self.watchdogs.silence(now_s):
            self._answer(fault, now_s)

    def _answer(self, fault: Fault, now_s: float) -> None:
        (self.pause if fault.reason in _PASSING else self.report)(fault, now_s)

    def _obstruction(self, now_s: float) -> str:
        """Return why nothing that the face says can arm the chair now, or ""."""
        if self.mode.locked:
            return "the chair is locked"
        if holding := self.watchdogs.buttons.holding:
            return holding
        if fault := self.watchdogs.silence(now_s):
            return fault.detail
        return self._last_fault.detail or "a fault" if now_s - self._fault_s < CALM_S else ""

    def _refusal(self, now_s: float) -> str:
        return self._obstruction(now_s) or self.face.unready(self.mode.at_computer)

    def _raise(self, event: Event) -> None:
        self.mode = after(self.mode, event)

    def _engage(self, now_s: float) -> None:
        self._raise(Event.ARM)
        self._stopped, self._active_s = NO_FAULT, now_s
        self.face.begin(now_s)

    def _stop(self, fault: Fault, now_s: float) -> None:
        self._raise(Event.STOP)
        self._halt(now_s)
        self._stopped, self._helm.blocked = fault, False
        self._pause.forget()
        self.face.end()

    def _halt(self, now_s: float) -> None:
        self._helm.halt(now_s)
        self.requests.release()


def _loss(intent: Intent) -> Fault | None:
    if intent.signal in (Signal.GOOD, Signal.DOUBTFUL):
        return None
    reason = Reason.SIGNAL_LOST if intent.link_lost else Reason.ELECTRODE
    return Fault(reason, intent.problem or "the signal is lost")
