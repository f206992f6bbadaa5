"""From triggers and patterns to what the rider asks for."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from emg_classifier.classifier import JAW_STEPS, Pattern, Patterns
from emg_classifier.profile import UNBOUND, Profile
from emg_features.evidence import STEP_S
from emg_features.settings import HELD_GESTURES, WINKS
from emg_features.triggers import Trigger
from wheelchair_hmi.gestures.hold import Hold, is_tense, spread_map
from wheelchair_hmi.gestures.steadiness import STEADY_JAW_STEPS, Steadiness
from wheelchair_hmi.gestures.stop_hearing import StopHearing
from wheelchair_hmi.gestures.table import look_up
from wheelchair_hmi.intent import Command, Intent, Signal, judge_signal

_GESTURES = [[look_up(mask, p) for p in Pattern] for mask in range(2 * max(Trigger))]
_MOTION = (Command.SU, Command.TL, Command.TR)
_OTHER_EYE = {"left_wink": Trigger.RECT.value, "right_wink": Trigger.LECT.value}
_EYES = sum(_OTHER_EYE.values())
_JAW = HELD_GESTURES.index("jaw")
_NR, _RJM, _NT, _GOOD = Pattern.NR.value, Pattern.RJM.value, Trigger.NT.value, Signal.GOOD
_DROWNED = Signal.DOUBTFUL, "the forehead's signal is too noisy for a stop to be heard"

_AFTER_HOLD_S = 0.36
_AFTER_STOP_S = 0.4
#: A raise cannot be held, so one that is bound to motion gives this much of it.
_NUDGE_S = 0.8
#: A quick wink is one step: about 15 degrees on the spot.
_WINK_STEP_S = 0.66


def _rows(table: np.ndarray) -> Iterator[tuple[Any, ...]]:
    """`tolist` would make a list for every row at once, which keeps the garbage collector busy."""
    return zip(*table.T.tolist(), strict=True)


class Interpreter:
    """Gives one `Intent` for every step."""

    def __init__(self, profile: Profile) -> None:
        self._bindings = {g: c for g, c in profile.bindings.items() if c != UNBOUND}
        self._available, self._hearing = profile.commands, StopHearing(profile)
        self._without_a_stop = tuple(each for each in profile.commands if each != Command.ST)
        brow = profile.features.brow
        self._second_raise_s = (brow.shape.longest_gap + brow.shape.longest) / 100 if brow else 0.0
        self._spread = spread_map(profile.features.effort_weights)
        self._chews = profile.chews
        self._quick = WINKS if profile.features.wink_directions is not None else ()
        self._t_s = -math.inf
        self._restart()

    def push(self, patterns: Patterns) -> list[Intent]:
        if not len(patterns):
            return []
        intents, judged, hearing = [], None, self._hearing
        for t_s, triggers, pattern, codes, meters, effort, resting in zip(
            patterns.t_s.tolist(),
            patterns.triggers.tolist(),
            patterns.pattern.tolist(),
            _rows(patterns.quality),
            _rows(patterns.meters),
            _rows(patterns.effort),
            _rows(patterns.resting),
            strict=True,
        ):
            if abs(t_s - self._t_s - STEP_S) > STEP_S / 2:
                self._restart()
            self._t_s = t_s
            if codes != judged:
                judged, verdict = codes, judge_signal(codes, patterns.channels)
            hearing.push(meters, effort, resting, holding=bool(self._hold))
            signal, problem, link_lost = verdict
            if signal is _GOOD and hearing.drowned:
                signal, problem = _DROWNED
            available = self._without_a_stop if hearing.blurred else self._available
            command = self._decide(triggers, pattern, effort, resting, signal)
            held = self._held()
            busy = command or held or self._hold or self._jaw_steps or self._raise_due_s
            neutral = not busy and max(meters) < 0.5
            eating = bool(self._hold and self._hold.gesture == "jaw" and self._hold.bitten)
            gestures = available, command, held, neutral
            intents.append(Intent(t_s, *gestures, signal, problem, meters, eating, link_lost))
        return intents

    def _restart(self) -> None:
        self._hold: Hold | None = None
        self._jaw_steps, self._steadiness = 0, Steadiness()
        self._deaf_until_s = self._stopped_until_s = self._nudge_until_s = -math.inf
        self._raise_due_s: float | None = None
        self._nudge = ""

    def _held(self) -> str:
        if self._hold and self._hold.active:
            return self._bindings.get(self._hold.gesture, "")
        return self._nudge if self._t_s < self._nudge_until_s else ""

    def _decide(
        self,
        triggers: int,
        pattern: int,
        effort: Sequence[float],
        resting: Sequence[float],
        signal: Signal,
    ) -> str:
        self._jaw_steps = self._jaw_steps + 1 if pattern == _RJM else 0
        self._steadiness.push(effort[_JAW])
        waiting = self._hold or self._raise_due_s or self._t_s < self._stopped_until_s
        if triggers == _NT and pattern == _NR and signal is _GOOD and not waiting:
            return ""  # as in most steps
        if self._hold:
            self._follow(self._hold, triggers, effort, resting)
        if signal is not Signal.GOOD:
            self._end_motion()
        if self._t_s < self._stopped_until_s and is_tense("jaw", effort[_JAW], resting[_JAW]):
            self._stopped_until_s = self._t_s + _AFTER_STOP_S  # a stop lasts until the face relaxes
        if triggers & _EYES and self._t_s < self._deaf_until_s:
            self._deaf_until_s = max(self._deaf_until_s, self._t_s + 2.5 * STEP_S)  # still opening
        gesture = _GESTURES[triggers][pattern]
        if gesture in self._quick:
            command = self._quick_wink(gesture, signal)
        elif gesture in HELD_GESTURES:
            command = self._begin(gesture, effort, resting, signal)
        elif gesture == "brow":
            command = self._single_raise(signal)
        else:
            command = self._bindings.get(gesture, "")
        if command == Command.ST:
            self._end_motion()
            self._stopped_until_s = self._t_s + _AFTER_STOP_S
        elif not command and self._raise_due_s and self._t_s >= self._raise_due_s:
            self._raise_due_s, self._nudge_until_s = None, self._t_s + _NUDGE_S
            self._nudge = command = self._bindings["brow"]
        return command

    def _follow(
        self, hold: Hold, triggers: int, effort: Sequence[float], resting: Sequence[float]
    ) -> None:
        # Opening an eye can fire the other eye's trigger. That ends the turn and starts nothing.
        opened = triggers & _OTHER_EYE.get(hold.gesture, 0)
        clenched = hold.gesture != "jaw" and self._jaw_steps >= JAW_STEPS
        if opened or clenched or not hold.lasts(effort, resting):
            self._hold = None
            if hold.gesture != "jaw":
                self._deaf_until_s = self._t_s + _AFTER_HOLD_S

    def _begin(
        self, gesture: str, effort: Sequence[float], resting: Sequence[float], signal: Signal
    ) -> str:
        command = self._bindings.get(gesture, "")
        column = HELD_GESTURES.index(gesture)
        if (
            (self._hold and (command != Command.ST or self._hold.gesture == gesture))
            or (gesture == "jaw" and not self._is_jaw_gesture(command, resting[_JAW]))
            or (gesture != "jaw" and self._t_s < self._deaf_until_s)
            or not is_tense(gesture, effort[column], resting[column])
        ):
            return ""
        self._hold = Hold(gesture, effort, resting, self._spread, self._chews)
        # A gesture that is refused now must not fire later, when the reason has passed.
        self._hold.muted = not self._allowed(command, signal)
        return "" if self._hold.muted else command

    def _is_jaw_gesture(self, command: str, resting: float) -> bool:
        if self._chews or command == Command.ST:  # a stop would rather be false than missed
            return self._jaw_steps >= JAW_STEPS
        return self._jaw_steps >= STEADY_JAW_STEPS and self._steadiness.holds(resting)

    def _quick_wink(self, gesture: str, signal: Signal) -> str:
        command = self._bindings.get(gesture, "")
        if (self._hold and command in _MOTION) or not self._allowed(command, signal):
            return ""
        if command in _MOTION:
            self._nudge, self._nudge_until_s = command, self._t_s + _WINK_STEP_S
        return command

    def _single_raise(self, signal: Signal) -> str:
        command = self._bindings.get("brow", "")
        if (self._hold and command in _MOTION) or not self._allowed(command, signal):
            return ""
        if command in _MOTION:
            # It may be the first half of a stop.
            self._raise_due_s = self._t_s + self._second_raise_s
            return ""
        return command

    def _allowed(self, command: str, signal: Signal) -> bool:
        if command in _MOTION:
            return signal is Signal.GOOD and self._t_s >= self._stopped_until_s
        return command == Command.ST or signal is not Signal.LOST

    def _end_motion(self) -> None:
        if self._hold:
            self._hold.muted = True
        self._raise_due_s, self._nudge_until_s = None, -math.inf
