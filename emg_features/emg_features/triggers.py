"""The paper's five triggers."""

from enum import IntFlag

import numpy as np
from numpy.typing import NDArray

from emg_common.arrays import FloatArray, IntArray
from emg_driver.front_end import ENVELOPE_MAX
from emg_driver.history import History
from emg_features.brow import CREST_FRAMES, BrowPulses
from emg_features.evidence import SEGMENT_STEPS, STEP_FRAMES
from emg_features.network import Network
from emg_features.pulses import Pulse
from emg_features.quick_winks import SwingFinder
from emg_features.settings import WINKS, Brow, FeatureSettings


class Trigger(IntFlag):
    """In the order in which the logic table reads them, after the stop."""

    FSCT = 1  # forehead single click
    FDCT = 2  # forehead double click
    LECT = 4  # left eye closing
    RECT = 8  # right eye closing
    NT = 16  # no other trigger for 400 ms


_NT = np.array(Trigger.NT.value)
_EYE_STEPS = 2
#: The trigger for no eye, the left, the right and both.
_EYE_BITS, _ONE_EYE_ONLY = np.array([1, 2]), np.array([0, Trigger.LECT, Trigger.RECT, 0])
#: The EOG swings back past its level after a quick wink, which is no wink of the other eye.
_REBOUND_STEPS = 12
#: People blink 900 times an hour, and no held muscle backs a quick wink up.
_CAUTION = 2.0
#: The filters ring this long after a lead jumps. A pulse then can only be part of a stop.
_RINGING_FRAMES = 50
#: Lowering the brows gives a small second pulse, which is no second raise.
_ECHO = 0.42
_NOT_YET = 0.9  # the most that a meter shows before the gesture is decided


class EyeTrigger:
    """Set while the network has seen one eye close, for two steps on end."""

    def __init__(self, network: Network, settings: FeatureSettings) -> None:
        self._network = network
        self._thresholds = np.array([settings.threshold(wink) for wink in WINKS])
        self._recent = History(_EYE_STEPS - 1, np.zeros(len(WINKS)))

    def push(self, eye_inputs: FloatArray) -> tuple[IntArray, FloatArray]:
        """Return the triggers, and a meter for each eye."""
        nearness = self._network.probabilities(eye_inputs) / self._thresholds
        meters = np.minimum.reduce(self._recent.windows(nearness))
        masks = (meters >= 1).dot(_EYE_BITS)
        return _ONE_EYE_ONLY.take(masks), meters


class QuickEyeTrigger:
    """Set for one step, as a quick wink ends."""

    def __init__(self, network: Network, directions: FloatArray, settings: FeatureSettings) -> None:
        self._network, self._finder = network, SwingFinder(directions)
        self._thresholds = np.array([settings.threshold(wink, _CAUTION) for wink in WINKS])
        self._steps = self._deaf_until = 0

    def push(self, eog: FloatArray, power: FloatArray) -> tuple[IntArray, FloatArray]:
        """Take one row for each step. Return the triggers, and a meter for each eye."""
        triggers, meters = np.zeros(len(eog), dtype=np.int64), np.zeros((len(eog), len(WINKS)))
        first, self._steps = self._steps, self._steps + len(eog)
        for swing in self._finder.push(eog, power):
            if swing.step < self._deaf_until:
                continue
            nearness = self._network.probabilities(swing.inputs) / self._thresholds
            meters[swing.step - first, swing.side] = nearness[swing.side]
            if nearness[swing.side] >= 1:
                triggers[swing.step - first] = (Trigger.LECT, Trigger.RECT)[swing.side]
                self._deaf_until = swing.step + _REBOUND_STEPS
        return triggers, meters


class ClickTrigger:
    """FSCT for a raise of the brows, and FDCT for a second one soon after."""

    def __init__(self, envelope: Brow, network: Network, settings: FeatureSettings) -> None:
        self._pulses = BrowPulses(envelope)
        self._network = network
        self._shape = envelope.shape
        self._single, self._double = settings.threshold("brow"), settings.threshold("brow_double")
        self._frames = 0
        self._last_edge = -np.inf
        self._last_end = -np.inf
        self._last_peak = 0.0
        self._in_a_row = 0
        self._useless = np.zeros((1, len(envelope.weights)), dtype=bool)

    def push(
        self, power: FloatArray, eog: FloatArray, useless: NDArray[np.bool_]
    ) -> tuple[IntArray, FloatArray]:
        """Return the triggers of whole steps, and meters for the single and the double click.

        Channels are left out where they are `useless`, so that a stop is heard on the others.
        The moment at which one goes or comes back is never a click.
        """
        edges = []
        if np.count_nonzero(useless) or np.count_nonzero(self._useless):
            changed = np.diff(useless, axis=0, prepend=self._useless).any(axis=1)
            edges, self._useless = np.flatnonzero(changed).tolist(), useless[-1:]
            power, eog = np.where(useless, 1, power), np.where(useless, 0, eog)
        first = self._frames
        self._frames += len(power)
        envelope, found = self._pulses.push(power, eog)
        triggers = np.zeros(len(power) // STEP_FRAMES, dtype=np.int64)
        meters = np.zeros((len(triggers), 2))
        meters[:, 0] = np.minimum(envelope[STEP_FRAMES - 1 :: STEP_FRAMES] / ENVELOPE_MAX, _NOT_YET)
        edge_frames = [self._last_edge, *(first + row for row in edges)]
        self._last_edge = edge_frames[-1]
        for pulse, inputs in found:
            if any(pulse.start - self._shape.calm <= at <= pulse.decided for at in edge_frames):
                continue
            step = (pulse.decided - first) // STEP_FRAMES
            probability = float(self._network.probabilities(inputs)[0])
            ringing = any(0 <= pulse.start - at <= _RINGING_FRAMES for at in edge_frames)
            triggers[step], meters[step] = self._judge(pulse, probability, ringing)
        return triggers, meters

    def _judge(
        self, pulse: Pulse, probability: float, ringing: bool
    ) -> tuple[int, tuple[float, float]]:
        single, double = probability / self._single, probability / self._double
        if max(single, double) < 1:
            return 0, (single, double / 2)
        if pulse.start - self._last_end > self._shape.longest_gap:
            self._in_a_row = int(self._follows_a_raise(pulse))
        elif pulse.peak < _ECHO * self._last_peak:
            return 0, (0.0, 0.5)
        self._in_a_row += 1
        self._last_end, self._last_peak = pulse.end, pulse.peak
        if self._in_a_row % 2 == 0:
            return Trigger.FDCT, (0.0, max(double, 1.0))
        # One raise too many after a stop is not a fresh click.
        fires = self._in_a_row == 1 and single >= 1 and not ringing
        return (Trigger.FSCT if fires else 0), (single if fires else min(single, _NOT_YET), 0.5)

    def _follows_a_raise(self, pulse: Pulse) -> bool:
        """Say whether the first half of a stop was lost in the start of a clench."""
        since = pulse.start - self._shape.longest_gap - CREST_FRAMES
        if max(self._last_end, self._last_edge + _RINGING_FRAMES) > since:
            return False
        crest = self._pulses.crest_before(pulse)
        # It made no pulse, so it must be as sure as a raise that stands alone.
        return crest is not None and self._network.probabilities(crest)[0] >= self._single


class NoTrigger:
    def __init__(self) -> None:
        self._recent = History(SEGMENT_STEPS - 1, np.zeros((), dtype=np.int64))

    def push(self, triggers: IntArray) -> IntArray:
        """Return `triggers` with NT set wherever a whole segment had none."""
        busy = np.bitwise_or.reduce(self._recent.windows(triggers))
        return np.where(busy, triggers, _NT)
