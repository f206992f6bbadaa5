"""Sets a contact's channels and thresholds from one person's clips."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from emg_access.clips import resting_rows
from emg_access.meter import rms
from emg_access.method import QUIET_LABELS
from emg_access.switch.contact import Contact, Gauge, excess
from emg_common.arrays import FloatArray
from emg_common.errors import UserError
from emg_driver.recordings.clips import Clip

SWITCH = Gauge("nodes", window_s=0.128, hop_s=0.02, low_hz=22.0)
CLICK = Gauge("maxima", window_s=0.1, hop_s=0.02, low_hz=22.0, maximum_s=0.04)
PAPER_CLICK = Gauge("maxima", 0.208, 0.02, 20.0, mend_jumps=False, maximum_s=0.2)
PAPER_SENSITIVITY = 5.0
SWITCH_REST_S = 2.0
CLICK_REST_S = 5.0

# A held wink is deliberate, and about as strong as a weak clench. It is free to press or not.
_WINKS = ("left_wink", "right_wink")
# The first of these groups that a folder has is what presses.
_GESTURES = (
    ("jaw", "clench", "brow", "brow_double", "press", "click", "switch"),
    _WINKS,
    ("frown",),
)
# Nobody can help blinking or looking, so these must never press. Other movements had better not.
_INVOLUNTARY = (*QUIET_LABELS, "blink", "gaze", "look")
_INVOLUNTARY_COST, _OTHER_COST = 1.5, 0.08
_UPPER_BAND_HZ = 65.0
# A sum over channels is steadier than one alone.
_FEW_CHANNELS_COST = 0.02
# How much, as a logarithm, the strength of a movement may differ on another day.
_SPREAD, _GESTURE_SPREAD = 0.15, 0.25
#: A held clench sags, so a contact opens only this far up from rest, on a log scale.
_RELEASE_SHARE = 0.45
_RELEASE_S = 0.06
_SWITCH_PEAK_RELEASE = 0.2
_TINY = 1e-12


def paper_switch(rate_hz: float) -> Gauge:
    """Return 64 ms buffers of the 350-700 Hz band, or of the same share of a slower rate."""
    scale = min(rate_hz / 2000, 1.0)
    return Gauge("nodes", 0.064, 0.032, 350 * scale, 700 * scale, mend_jumps=False)


def choose_gestures(clips: Sequence[Clip], named: Sequence[str] = ()) -> tuple[str, ...]:
    labels = sorted({clip.label for clip in clips})
    if missing := [label for label in named if label not in labels]:
        raise UserError(f"there are no clips of {missing[0]}; the labels are {', '.join(labels)}")
    for group in (named, *_GESTURES):
        if found := tuple(label for label in labels if label in group):
            return found
    others = tuple(label for label in labels if not _involuntary(label))
    if len(others) > 1:
        raise UserError(f"say which of {', '.join(others)} is to press, with --gesture")
    return others


def _involuntary(label: str) -> bool:
    return any(word in _INVOLUNTARY for word in label.split("_"))


def noise_model(mean: FloatArray, deviation: FloatArray, gauge: Gauge = PAPER_CLICK) -> Contact:
    """Return Silverman's contact, which closes at the mean plus five standard deviations."""
    weights = 1 / np.maximum(deviation, _TINY) / len(mean)
    noise = max(float(deviation.sum()), _TINY)
    return Contact(gauge, mean, weights, PAPER_SENSITIVITY, 0.8, 0.2, noise, ())


def from_rest(clips: Sequence[Clip], gauge: Gauge, first_only: bool) -> Contact:
    """Return the contact that rest alone gives: from its first seconds, or from typical ones."""
    rest = _rest(clips, gauge)
    rest_s = CLICK_REST_S if gauge.kind == "maxima" else SWITCH_REST_S
    parts = np.array_split(rest, max(int(len(rest) * gauge.hop_s / rest_s), 1))
    parts = [rest[: round(rest_s / gauge.hop_s)]] if first_only else parts
    noise = max(float(np.quantile(rest.sum(axis=1), 0.9)), _TINY)
    if gauge.kind == "maxima":
        return replace(_click_from_rest(clips, gauge, first_only), skin_noise=noise)
    floors = np.median([part.max(axis=0) for part in parts], axis=0)
    threshold = max(float(floors.sum()) / 2, _TINY)
    return Contact(gauge, floors, np.ones_like(floors), threshold, 0.5, _RELEASE_S, noise, ())


def _quiet(clips: Sequence[Clip]) -> Sequence[Clip]:
    return [clip for clip in clips if clip.label in QUIET_LABELS] or clips


def _rest(clips: Sequence[Clip], gauge: Gauge) -> FloatArray:
    quiet = _quiet(clips)
    return resting_rows(quiet, [gauge.design().rows(clip.signal) for clip in quiet])


def _click_from_rest(clips: Sequence[Clip], gauge: Gauge, first_only: bool) -> Contact:
    def moments(windows: FloatArray) -> FloatArray:
        return np.stack([rms(windows), windows.mean(axis=-1)], axis=1)

    design = replace(gauge.design(), window_s=0.1, hop_s=0.1, measure=moments)
    quiet = _quiet(clips)
    rows = resting_rows(quiet, [design.rows(clip.signal) for clip in quiet])
    sizes, means = np.split(rows[: round(CLICK_REST_S / 0.1)] if first_only else rows, 2, axis=1)
    power = np.mean(sizes**2, axis=0) if first_only else np.median(sizes**2, axis=0)
    mean = means.mean(axis=0)
    return noise_model(mean, np.sqrt(np.maximum(power - mean**2, 0)), gauge)


@dataclass(frozen=True)
class Fit:
    contact: Contact
    channels: tuple[str, ...]
    #: The share of gestures missed, plus the weighted share of other seconds that press.
    cost: float


def fit_paper(clips: Sequence[Clip], gauge: Gauge, gestures: tuple[str, ...]) -> Fit:
    """Both papers use one channel and set it from rest. Gesture clips only choose the channel."""
    channel = fit_contact(clips, gauge, gestures, (gauge.low_hz,), most_channels=1).channels[0]
    contact = from_rest([clip.only([channel]) for clip in clips], gauge, first_only=True)
    return Fit(replace(contact, gestures=gestures), (channel,), 0.0)


def fit_contact(
    clips: Sequence[Clip],
    gauge: Gauge,
    gestures: tuple[str, ...],
    low_edges_hz: Sequence[float] = (),
    most_channels: int = 4,
) -> Fit:
    """Choose the band, channels and threshold that best tell `gestures` from all else."""
    if not gestures:
        return Fit(from_rest(clips, gauge, first_only=False), clips[0].signal.channels, 0.0)
    fits = []
    for rank, low_hz in enumerate(low_edges_hz or (gauge.low_hz, _UPPER_BAND_HZ)):
        for fit in _candidates(clips, replace(gauge, low_hz=low_hz), gestures, most_channels):
            # The upper band is faint on many amplifiers, so it must be clearly better.
            fits.append(replace(fit, cost=fit.cost * (1 + rank) + 0.03 * rank))
    return min(fits, key=lambda fit: fit.cost)


def _candidates(
    clips: Sequence[Clip], gauge: Gauge, gestures: tuple[str, ...], most_channels: int
) -> Iterator[Fit]:
    """Yield a fit for each channel alone, then for the best few together."""
    base = replace(from_rest(clips, gauge, first_only=False), gestures=gestures)
    rows = [gauge.design().rows(clip.signal) for clip in clips]
    channels = clips[0].signal.channels
    columns_of = np.arange(len(base.floors)).reshape(len(channels), -1)

    def fit(chosen: Sequence[int]) -> Fit:
        columns = columns_of[sorted(chosen)].ravel()
        weights = base.weights[columns]
        if gauge.kind == "maxima":
            weights = weights * len(channels) / len(chosen)
        contact = replace(base, floors=base.floors[columns], weights=weights)
        contact, cost = _set_threshold(contact, clips, [each[:, columns] for each in rows])
        cost += _FEW_CHANNELS_COST / len(chosen)
        return Fit(contact, tuple(channels[at] for at in sorted(chosen)), cost)

    singles = [fit([at]) for at in range(len(channels))]
    yield from singles
    order = sorted(range(len(channels)), key=lambda at: singles[at].cost)
    for count in range(2, min(most_channels, len(channels)) + 1):
        yield fit(order[:count])


def _peaks(strength: FloatArray, hop_s: float) -> FloatArray:
    """Return the greatest strength in each second."""
    seconds = max(round(len(strength) * hop_s), 1)
    return np.array([part.max() for part in np.array_split(strength, seconds)])


def _set_threshold(
    contact: Contact, clips: Sequence[Clip], rows: Sequence[FloatArray]
) -> tuple[Contact, float]:
    # With the floors added back, a strength is in proportion to the signal.
    offset = max(float(contact.floors @ contact.weights), 0.0) + _TINY
    hop_s, rest = contact.gauge.hop_s, resting_rows(clips, rows)

    def strength(each: FloatArray) -> FloatArray:
        return excess(each, contact.floors, contact.weights) + offset

    resting = _peaks(strength(rest), hop_s)
    usual = float(np.median(resting))
    meant, involuntary = [], [resting]
    other: list[FloatArray] = []
    for clip, each in zip(clips, rows, strict=True):
        peaks = _peaks(strength(each), hop_s)
        if clip.label in contact.gestures:  # which holds any number of them, and rest between
            least = max(1.4 * usual, 0.2 * np.quantile(peaks, 0.75))
            meant.append(peaks[peaks >= min(least, peaks.max())])
        elif clip.label not in (*QUIET_LABELS, *_WINKS):
            (involuntary if _involuntary(clip.label) else other).append(peaks)

    lowest = 1.2 * usual
    grid = np.geomspace(lowest, max(lowest, *(peaks.max() for peaks in meant)), 120)

    def passing(peaks: FloatArray, spread: float = _SPREAD) -> FloatArray:
        return np.mean(1 + np.tanh(np.log(peaks / grid[:, None]) / (2 * spread)), axis=1) / 2

    cost = 1 - np.mean([passing(peaks, _GESTURE_SPREAD) for peaks in meant], axis=0)
    cost += _INVOLUNTARY_COST * passing(np.concatenate(involuntary))
    if other:
        cost += _OTHER_COST * passing(np.concatenate(other))
    # Of thresholds that are all but equally good, the lowest is the quickest and least tiring.
    best = float(grid[np.argmax(cost <= cost.min() + 0.002)])
    release = (usual * (best / usual) ** _RELEASE_SHARE - offset) / (best - offset)
    noise = max(float(np.quantile(rest.sum(axis=1), 0.9)), _TINY)
    fitted = replace(contact, threshold=best - offset, release=release, skin_noise=noise)
    if contact.gauge.kind == "nodes":
        fitted = replace(fitted, peak_release=_SWITCH_PEAK_RELEASE)
    return fitted, float(cost.min())
