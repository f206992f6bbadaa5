"""Reads the rider's commands as what they mean in each mode. It changes no mode itself."""

import math
from dataclasses import replace

from wheelchair_hmi.intent import Command, Intent, Signal
from wheelchair_hmi.rider.call_gesture import CallListener
from wheelchair_hmi.rider.driving import Driving
from wheelchair_hmi.rider.sequences import Run, RunListener, StopsInARow, sequences_for
from wheelchair_hmi.rider.standby import Standby
from wheelchair_hmi.rider.wishes import Wish
from wheelchair_hmi.settings import Settings
from wheelchair_hmi.state import CALM_S, Fault, Reason

#: For this long after the chair last drove, a run of winks is more likely steering than disarming.
_UNDER_WAY_S = 30.0
#: Faults that say that the gestures cannot be believed, or are not meant for us.
_DEAFENING = (Reason.SIGNAL_LATE, Reason.PROFILE_CHANGED, Reason.CALIBRATING)


class Face:
    """Each step goes to `take`, and then to one of `stand_by`, `drive` and `wait`."""

    def __init__(self, settings: Settings) -> None:
        self.intent = Intent(0.0, ())
        self.sequences = sequences_for(())
        self.driving = Driving(settings)
        self.standby = Standby(settings)
        self._runs = RunListener(settings.sequence_gap_s)
        self._stops = StopsInARow(settings.sequence_gap_s)
        self._call = CallListener(settings.sequence_gap_s)
        #: The face has been seen at rest since the last stop or trouble.
        self._rested = False
        self._doubt_s = self._driven_s = self._deaf_s = -math.inf

    def take(self, intent: Intent, now_s: float) -> Wish | None:
        """Listen for what counts in every mode, however poor the signal."""
        self.intent, self.sequences = intent, sequences_for(intent.available)
        if intent.signal != Signal.GOOD:
            self._doubt_s = now_s
        stops = self._stops.push(intent)
        if self._call.push(intent, self.sequences.call):
            self.spoil()
            self.standby.interrupt()
            self.standby.call.reason = Reason.RIDER
            return Wish.CALL
        return Wish.DISARM if stops > 1 else None

    def stand_by(self, now_s: float, at_computer: bool, standing: bool) -> Wish | None:
        if now_s - self._deaf_s < CALM_S:
            self.standby.interrupt()
            return None
        return self.standby.hear(self.intent, self.sequences, at_computer, standing)

    def asks_to_arm(self) -> bool:
        """Pass on a step that `stand_by` has left, if nothing stands in the way of arming."""
        run, rested = self._runs.push(self.intent, self.sequences.forgiving), self._rested
        self._rested |= self.intent.neutral
        return rested and run == self.sequences.arm

    def drive(self, now_s: float, standing: bool, blocked: bool) -> Wish | None:
        intent, sequences = self.intent, self.sequences
        self.driving.push(intent, now_s, standing, blocked)
        if self._call.pending:
            self.driving.release()
        by_winks = {*sequences.disarm} <= {Command.TL, Command.TR}
        like_steering = by_winks and now_s - self._driven_s < _UNDER_WAY_S
        if intent.eating:  # any clenches will do to disarm
            intent = replace(intent, eating=False)
        run = self._runs.push(intent, doubtful=sequences.disarm if like_steering else ())
        if run == sequences.disarm:
            return Wish.DISARM
        if run == sequences.reverse and standing:
            self.driving.toggle_reverse(now_s)
        return Wish.HALT if intent.command == Command.ST else None

    def wait(self, now_s: float) -> Wish | None:
        """In a pause, only what stops the chair is heard."""
        command = self.intent.command
        if command == Command.ARM:
            return Wish.DISARM
        if command == Command.ST:
            self.driving.push(self.intent, now_s, standing=False, blocked=False)
        return None if command or now_s - self._doubt_s < CALM_S else Wish.RESUME

    def tick(self, now_s: float, dt_s: float, silent: bool, rolling: bool) -> None:
        if silent:
            self.standby.interrupt()
        if rolling:
            self._driven_s = now_s
        self.standby.call.watch(self.intent.signal == Signal.GOOD and not silent, dt_s)

    def begin(self, now_s: float) -> None:
        """Note that the chair has been armed."""
        self.driving.begin(now_s, self.standby.pace_mps)
        self.standby.interrupt()
        self._stops.forget()
        self._runs.forget()

    def end(self) -> None:
        """Note that it has been stopped and disarmed."""
        self.driving.reset()
        self.driving.last_command = ""
        self.spoil()

    def spoil(self) -> None:
        """Nothing that the face has begun by now may arm the chair, not even a hold of a switch."""
        self._runs.forget()
        self._rested = False

    def distrust(self, now_s: float) -> None:
        """Keep the next gestures from the menu and the computer too."""
        self._deaf_s = now_s

    def hear_of(self, fault: Fault, now_s: float) -> None:
        self.spoil()
        if fault.reason in _DEAFENING:
            self.distrust(now_s)
        if fault.reason == Reason.PROFILE_CHANGED:  # it may be another rider
            self.standby.slow_down()

    def unready(self, at_computer: bool) -> str:
        """Return why the face is not free or fit to drive, or ""."""
        intent = self.intent
        if self.standby.menu:
            return "the rider's menu is open"
        if at_computer:
            return "the face is working the computer"
        if intent.signal != Signal.GOOD:
            return intent.problem or "the signal is poor"
        return "the face is not at rest" if intent.held or not intent.neutral else ""

    def progress(self, armed: bool, at_computer: bool) -> tuple[str, Run, int]:
        """Return the sequence that has got furthest, its steps, and how many are done."""
        found: tuple[str, Run, int] = "", (), 0
        if self.driving.offers_reverse:
            found = "reverse", (Command.SD, Command.SD), 1
        own = ("disarm", "reverse") if armed else () if at_computer else ("arm",)
        forgiving = () if armed else self.sequences.forgiving  # steering must not form a sequence
        for runs, names in ((self._runs, own), (self.standby.runs, ("computer", "menu"))):
            offered = {getattr(self.sequences, name): name for name in names}
            steps, done, _ = runs.furthest(tuple(offered), forgiving)
            found = (offered[steps], steps, done) if done > found[2] else found
        return found
