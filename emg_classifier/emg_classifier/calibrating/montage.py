"""Which channels and bands show this person's gestures, and how they look at rest."""

from collections.abc import Sequence

import numpy as np

from emg_classifier.calibrating.conditioned_clips import ConditionedClip
from emg_classifier.calibrating.onsets import levels, smooth
from emg_common.arrays import FloatArray
from emg_common.errors import UserError
from emg_driver.quality import Quality
from emg_features.settings import GESTURES, WINKS, Scaling

_MOST_CHANNELS = 6
#: A channel is of use if it shows this share of what the best one does, for some gesture.
_USEFUL = 0.45
_PLAIN_RISE = 1.5
_DEFLECTION_UNITS = 12
_TINY_UV = 1e-12


def resting_level(power: FloatArray) -> FloatArray:
    """Return each column's log power in the quiet parts of a clip."""
    return np.asarray(np.quantile(smooth(levels(power), 24), 0.3, axis=0))


def peak_level(power: FloatArray) -> FloatArray:
    return np.asarray(smooth(levels(power), 24).max(axis=0))


def widest_swing(eog: FloatArray) -> FloatArray:
    """Return how far each column moved in 400 ms, at the most."""
    return np.asarray(np.max([abs(eog[n:] - eog[:-n]).max(axis=0) for n in (20, 40)], axis=0))


def choose_scaling(
    clips: Sequence[ConditionedClip], channels: tuple[str, ...], quick_winks: bool = False
) -> tuple[Scaling, dict[str, str]]:
    """Return the scaling of the useful channels, and why each of the others is left out."""
    left_out = _broken(clips, channels)
    channels = tuple(name for name in channels if name not in left_out)
    if not channels:
        reasons = "; ".join(f"{name} {reason}" for name, reason in left_out.items())
        raise UserError(f"no channel has a usable signal: {reasons}")
    bands = [_bands(clip, channels) for clip in clips]
    rest = np.quantile([resting_level(power) for power in bands], 0.35, axis=0)
    flicker = np.median([np.diff(levels(power)[::8], axis=0).var(axis=0) for power in bands], 0)
    rises, swings, winks = [], [], []
    for gesture in GESTURES:
        if chosen := [n for n, clip in enumerate(clips) if clip.label == gesture]:
            winks.append(gesture in WINKS)
            rises.append(np.median([peak_level(bands[n]) for n in chosen], axis=0) - rest)
            swings.append(np.median([widest_swing(_eog(clips[n], channels)) for n in chosen], 0))
    # A gesture that shows nowhere says nothing about where to look.
    plain = np.max(rises, axis=1) >= min(_PLAIN_RISE, np.max(rises))
    rise = np.maximum(rises, 0.01).reshape(len(rises), 2, -1)[plain]
    # A wink may show in its swing alone, and what rises in the EMG of a quick one is mostly noise.
    swing = np.array(swings)[plain | winks] + _TINY_UV
    by_muscle = ~(np.array(winks) & quick_winks)[plain]

    # A band counts by how far gestures lift it above its own flicker.
    shares = rise.max(axis=0) ** 2 / (flicker.reshape(2, -1) + 0.01)
    band_weights = shares / shares.sum(axis=0) / np.exp(rest.reshape(2, -1))
    mixed = [(power.reshape(len(power), 2, -1) * band_weights).sum(axis=1) for power in bands]
    band_weights /= np.exp(np.quantile([resting_level(power) for power in mixed], 0.35, axis=0))

    shown = np.concatenate([rise.max(axis=1)[by_muscle], swing])
    use = (shown / shown.max(axis=1, keepdims=True)).max(axis=0) + 0.01 * rise.mean(axis=(0, 1))
    kept = sorted(n for n in np.argsort(-use)[:_MOST_CHANNELS] if use[n] >= _USEFUL)
    left_out |= {name: "adds little" for n, name in enumerate(channels) if n not in kept}
    smallest_gesture_uv = swing[:, kept].max(axis=1).min()
    wander_uv = np.median([wander(_eog(clip, channels)[:, kept]).max() for clip in clips])
    unit_uv = float(max(min(smallest_gesture_uv / _DEFLECTION_UNITS, 3 * wander_uv), _TINY_UV))
    channels = tuple(channels[n] for n in kept)
    calm = [clip for clip in clips if clip.label == "rest"] or clips
    resting = np.median([resting_uv(clip, channels) for clip in calm], axis=0)
    return Scaling(channels, band_weights[:, kept], unit_uv, resting), left_out


def resting_uv(clip: ConditionedClip, channels: tuple[str, ...]) -> FloatArray:
    """Return the amplitude of the low band, the high band and the EOG in a clip's quiet parts."""
    bands = np.exp(resting_level(_bands(clip, channels)) / 2).reshape(2, -1)
    return np.maximum(np.vstack([bands, wander(_eog(clip, channels))]), _TINY_UV)


def wander(eog: FloatArray) -> FloatArray:
    """Return how far each column moves in 400 ms when nothing happens."""
    return np.quantile(abs(eog[40:] - eog[:-40]), 0.25, axis=0)


def _broken(clips: Sequence[ConditionedClip], channels: tuple[str, ...]) -> dict[str, str]:
    broken = {}
    for name in channels:
        codes = [clip.frames.quality[:, clip.frames.channels.index(name)] for clip in clips]
        bad = [int(c.max()) for c in codes if (c >= Quality.FLAT).mean() > 0.2]
        if len(bad) > len(clips) / 4:
            broken[name] = Quality(max(bad)).describe("").strip() + f" in {len(bad)} clips"
    return broken


def _bands(clip: ConditionedClip, channels: tuple[str, ...]) -> FloatArray:
    columns = [clip.frames.channels.index(name) for name in channels]
    return np.hstack([clip.frames.low_power[:, columns], clip.frames.high_power[:, columns]])


def _eog(clip: ConditionedClip, channels: tuple[str, ...]) -> FloatArray:
    return clip.frames.eog[:, [clip.frames.channels.index(name) for name in channels]]
