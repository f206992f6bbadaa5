"""Bringing a profile up to date from a short rest, for a new day."""

from dataclasses import replace

import numpy as np

from emg_classifier.calibrating.conditioned_clips import ConditionedClip
from emg_classifier.calibrating.montage import resting_level, resting_uv
from emg_classifier.calibrating.onsets import levels, smooth
from emg_classifier.calibrating.raises import least_height
from emg_classifier.profile import Profile
from emg_common.errors import UserError
from emg_driver.front_end import FRAME_RATE_HZ
from emg_driver.quality import Quality

_SHORTEST_S = 5
_LARGEST_CHANGE = 30.0
#: At rest, the log power stays this near its quiet level for three quarters of the time.
_CALM = 1.5
_HEADROOM = 10.0


def refresh(profile: Profile, rest: ConditionedClip) -> tuple[Profile, dict[str, float]]:
    """Return the profile for today, and how many times louder each channel now is at rest.

    A change of gain or contact moves both muscle bands and the EOG alike, and the gestures with
    them, so that much is scaled away. Whatever is left is added noise: the gestures are as strong
    as they were, and only the limits that depend on the noise move.
    """
    profile.check_montage(rest.rate_hz, rest.frames.channels)
    old = profile.features
    columns = old.columns(rest.frames.channels)
    _check_rest(profile, rest, columns)
    today_uv = resting_uv(rest, tuple(rest.frames.channels[n] for n in columns))
    change = np.log(today_uv / old.resting_uv)
    louder = np.exp(change[:2].mean(axis=0))
    if abs(np.log(louder)).max() > np.log(_LARGEST_CHANGE):
        raise UserError("the resting signal is nothing like the profile's: refit it, or calibrate")
    gains = np.exp(np.maximum(change.min(axis=0), 0) + np.minimum(change.max(axis=0), 0))
    settings = replace(
        old,
        band_weights=old.band_weights / gains**2,
        eog_unit_uv=old.eog_unit_uv * float(np.median(gains)),
        resting_uv=old.resting_uv * gains,
    )
    noise = np.exp(resting_level(settings.apply(rest.frames)[0]))
    if brow := settings.brow:
        shape = replace(brow.shape, height=least_height(float(brow.weights @ noise)))
        settings = replace(settings, brow=replace(brow, shape=shape))
    settings = replace(settings, loudest=np.maximum(settings.loudest, _HEADROOM * noise))
    changes = dict(zip(profile.channels, louder.round(2).tolist(), strict=True))
    return replace(profile, features=settings), changes


def _check_rest(profile: Profile, rest: ConditionedClip, columns: list[int]) -> None:
    if len(rest.frames) < _SHORTEST_S * FRAME_RATE_HZ - 1:
        raise UserError(f"{rest.name} is too short: record 10 s of rest")
    for name, codes in zip(profile.channels, rest.frames.quality[:, columns].T, strict=True):
        if (codes >= Quality.FLAT).mean() > 0.05:
            raise UserError(f"{Quality(codes.max()).describe(name)} in {rest.name}")
    power, _ = profile.features.apply(rest.frames)
    above = (smooth(levels(power), 24) - resting_level(power)).mean(axis=1)
    if np.quantile(above, 0.75) > _CALM:
        raise UserError(f"the face is not at rest in {rest.name}: record it again, keeping still")
