"""From conditioned frames to triggers and features, once every 40 ms."""

from dataclasses import dataclass

import numpy as np

from emg_common.arrays import FloatArray, IntArray
from emg_driver.front_end import FRAME_RATE_HZ, Conditioned
from emg_driver.quality import Quality
from emg_features.evidence import STEP_FRAMES, VALUE_NAMES, EvidenceTracker
from emg_features.health import HealthCheck
from emg_features.settings import GESTURES, HELD_GESTURES, FeatureSettings
from emg_features.triggers import ClickTrigger, EyeTrigger, NoTrigger, QuickEyeTrigger

_BRIEF_GAP_FRAMES = 20
_SETTLING, _FLAT = Quality.SETTLING.value, Quality.FLAT.value


@dataclass(frozen=True, eq=False)
class Steps:
    """What rides along from the extractor to the interpreter: one row for each step."""

    #: The channels in use, which are the columns of `quality`.
    channels: tuple[str, ...]
    #: Sample time at the end of each step.
    t_s: FloatArray
    #: Bit masks of `emg_features.triggers.Trigger`.
    triggers: IntArray
    #: Codes of `emg_driver.quality.Quality`.
    quality: IntArray
    #: How near each of `GESTURES` is to firing, where 1 fires.
    meters: FloatArray
    #: Log power of the muscles of each of `HELD_GESTURES` over 160 ms, and its running baseline.
    effort: FloatArray
    resting: FloatArray

    def __len__(self) -> int:
        return len(self.t_s)


@dataclass(frozen=True, eq=False)
class Features(Steps):
    #: Each of `emg_features.evidence.VALUE_NAMES` for every channel in turn.
    values: FloatArray


class Extractor:
    #: Of the frames that make no whole step yet.
    _power: FloatArray
    _eog: FloatArray
    _quality: IntArray

    def __init__(self, settings: FeatureSettings) -> None:
        self._settings = settings
        self._width = len(settings.channels)
        self._next_frame = -1
        self._click: ClickTrigger | None = None

    def push(self, frames: Conditioned) -> Features:
        """Return the steps that `frames` complete, which may be none."""
        if not len(frames):
            return self._nothing()
        if frames.first_index != self._next_frame:
            self._restart(frames.first_index)
        self._next_frame = frames.first_index + len(frames)
        settings, quality = self._settings, frames.quality
        if frames.channels != settings.channels:
            quality = quality.take(settings.columns(frames.channels), 1)
        power, eog = settings.apply(frames)
        power, eog = np.concatenate([self._power, power]), np.concatenate([self._eog, eog])
        quality = np.concatenate([self._quality, quality])
        whole = len(power) - len(power) % STEP_FRAMES
        self._power, self._eog, self._quality = power[whole:], eog[whole:], quality[whole:]
        if not whole:
            return self._nothing()
        return self._extract(power[:whole], eog[:whole], quality[:whole])

    def _restart(self, first_frame: int) -> None:
        settings = self._settings
        self._step, lacking = divmod(first_frame, STEP_FRAMES)
        # Steps stay on one grid: a stretch that starts inside one is padded with rest.
        shape = lacking, self._width
        self._power, self._eog = np.ones(shape), np.zeros(shape)
        self._quality = np.zeros(shape, dtype=np.int64)
        self._tracker = EvidenceTracker(self._width)
        self._health = HealthCheck(settings)
        self._no_trigger = NoTrigger()
        self._eye: EyeTrigger | QuickEyeTrigger | None = None
        if settings.eye_network and settings.wink_directions is not None:
            self._eye = QuickEyeTrigger(settings.eye_network, settings.wink_directions, settings)
        elif settings.eye_network:
            self._eye = EyeTrigger(settings.eye_network, settings)
        # A packet lost between two raises must not cost the stop.
        brief = self._next_frame >= 0 and 0 < first_frame - self._next_frame <= _BRIEF_GAP_FRAMES
        if settings.brow and settings.brow.network and not brief:
            self._click = ClickTrigger(settings.brow, settings.brow.network, settings)

    def _extract(self, power: FloatArray, eog: FloatArray, quality: IntArray) -> Features:
        steps = len(power) // STEP_FRAMES
        lost = quality >= _FLAT
        if np.count_nonzero(quality):
            # Filters ring as they start, and a lost channel must not drag the baseline down.
            power[lost | (quality == _SETTLING)] = 1
        evidence = self._tracker.push(power, eog)
        worst = np.maximum.reduce(quality.reshape(steps, STEP_FRAMES, -1), 1)
        health, drowned = self._health.push(worst, evidence)
        triggers = np.zeros(steps, dtype=np.int64)
        meters = np.zeros((steps, len(GESTURES)))
        if self._click:
            useless = lost | drowned.repeat(STEP_FRAMES, axis=0)
            triggers, meters[:, 1:3] = self._click.push(power, eog, useless)
        if isinstance(self._eye, QuickEyeTrigger):
            step_eog = eog[STEP_FRAMES - 1 :: STEP_FRAMES]
            closing, meters[:, 3:] = self._eye.push(step_eog, evidence.power)
            triggers |= closing
        elif self._eye:
            closing, meters[:, 3:] = self._eye.push(evidence.eye_inputs)
            triggers |= closing
        weights = self._settings.effort_weights.T
        first_end, self._step = (self._step + 1) * STEP_FRAMES, self._step + steps
        ends = np.arange(first_end, first_end + len(power), STEP_FRAMES, dtype=np.float64)
        return Features(
            channels=self._settings.channels,
            t_s=ends / FRAME_RATE_HZ,
            triggers=self._no_trigger.push(triggers),
            quality=health,
            meters=meters,
            effort=evidence.level.dot(weights),
            resting=evidence.baseline.dot(weights),
            values=evidence.values,
        )

    def _nothing(self) -> Features:
        efforts = np.empty((0, len(HELD_GESTURES)))
        return Features(
            channels=self._settings.channels,
            t_s=np.empty(0),
            triggers=np.empty(0, dtype=np.int64),
            quality=np.empty((0, self._width), dtype=np.int64),
            meters=np.empty((0, len(GESTURES))),
            effort=efforts,
            resting=efforts,
            values=np.empty((0, len(VALUE_NAMES) * self._width)),
        )
