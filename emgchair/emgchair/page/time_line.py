"""A recording's signals, triggers, patterns and commands, small enough to send to a browser."""

import contextlib
import re
from collections.abc import Iterable
from pathlib import Path
from typing import TypedDict

import numpy as np

from emg_classifier.classifier import Classifier, Pattern
from emg_classifier.profile import Profile
from emg_classifier.profile_file import options_for
from emg_common.arrays import FloatArray
from emg_common.errors import UserError
from emg_driver.front_end import ENVELOPE_PER_UV, FRAME_RATE_HZ, Conditioned, FrontEnd
from emg_driver.recordings import ReadOptions, Recording, open_recording
from emg_driver.recordings.bags.recording import BagRecording, recorded_profile
from emg_features.evidence import STEP_S
from emg_features.extractor import Extractor
from emg_features.triggers import Trigger
from emgchair.page.ride import Ride, Span, read_ride
from wheelchair_hmi.gestures.interpreter import Interpreter

#: What the readers say of a text whose very beginning is no table of samples.
_NO_TABLE = re.compile(r"cells, not the usual|than the limit of|no rows of numbers")
_MOST_POINTS = 30_000
_PIECE_SAMPLES = 4096
_TRIGGERS = (Trigger.FSCT, Trigger.FDCT, Trigger.LECT, Trigger.RECT)
_LANES = ("triggers", "patterns", "commands")


class TimeLine(TypedDict):
    channels: tuple[str, ...]
    t_s: list[float]
    slow_uv: list[list[float]]
    muscle_uv: list[list[float]]
    #: What a profile hears, by lane: triggers, patterns and commands.
    heard: dict[str, list[Span]]
    ride: Ride | None
    note: str
    own_profile: bool


def time_line(path: Path, profile: Profile | None, view: str, rate_hz: float | None) -> TimeLine:
    """The `view` "ride" gives what a recorded chair really did, where the file says.

    Otherwise the signal is decoded afresh: a bag with the first profile recorded in it, unless the
    view is "chosen", and anything else with `profile`. Without one that fits, there are the signals
    alone, and a note says why.
    """
    options = ReadOptions(rate_hz=rate_hz)
    recording = _open(path, options)
    ride = read_ride(recording) if view == "ride" and isinstance(recording, BagRecording) else None
    own = None if view == "chosen" else _own_profile(recording)
    profile = None if ride else own or profile
    if profile and not own:
        recording = open_recording(path, options_for(profile, options))
    front_end = FrontEnd(recording.rate_hz, recording.channels)
    traces, events = _Traces(len(recording.channels)), None
    note = "" if ride else "there is no profile yet"
    if profile:
        try:
            profile.check_montage(recording.rate_hz, recording.channels)
            events, note = _Events(profile), ""
        except UserError as error:
            note = str(error)
    for block in recording.blocks():
        for start in range(0, len(block), _PIECE_SAMPLES):
            frames = front_end.push(block.cut(start, start + _PIECE_SAMPLES))
            if len(frames):
                traces.push(frames)
                if events:
                    events.push(frames)
    t_s, *signals = traces.columns()
    if len(t_s) < 2:
        raise UserError(f"{path.name} is too short to show")
    count = len(recording.channels)
    return TimeLine(
        channels=recording.channels,
        t_s=t_s,
        slow_uv=signals[:count],
        muscle_uv=signals[count:],
        heard=events.lanes if events else {lane: [] for lane in _LANES},
        ride=ride,
        note=note,
        own_profile=own is not None,
    )


def _open(path: Path, options: ReadOptions) -> Recording:
    try:
        return open_recording(path, options)
    except UserError as error:
        if _NO_TABLE.search(str(error)):
            raise UserError(
                f"{path.name} does not look like a recording, which has a row of numbers for "
                "each sample"
            ) from error
        raise


def _own_profile(recording: Recording) -> Profile | None:
    if isinstance(recording, BagRecording):
        with contextlib.suppress(UserError):
            return Profile.from_json(recorded_profile(recording.path))
    return None


class _Traces:
    """Keeps the extreme of each stretch of frames, and doubles the stretch when it has too many."""

    def __init__(self, channels: int) -> None:
        self._points = self._pending = np.empty((0, 1 + 2 * channels))
        self._stretch = 1

    def push(self, frames: Conditioned) -> None:
        t_s = (frames.first_index + np.arange(len(frames))) / FRAME_RATE_HZ
        rows = np.column_stack([t_s, frames.eog, frames.envelope / ENVELOPE_PER_UV])
        points, self._pending = _extremes(np.vstack([self._pending, rows]), self._stretch)
        self._points = np.vstack([self._points, points])
        if len(self._points) > _MOST_POINTS:
            self._points = np.vstack(_extremes(self._points, 2))
            self._stretch *= 2

    def columns(self) -> list[list[float]]:
        last, _ = _extremes(self._pending, max(1, len(self._pending)))
        return np.nan_to_num(np.vstack([self._points, last])).round(2).T.tolist()


def _extremes(rows: FloatArray, stretch: int) -> tuple[FloatArray, FloatArray]:
    """Return the value farthest from zero in each whole stretch, and the rows left over."""
    whole = len(rows) // stretch
    groups = rows[: whole * stretch].reshape(whole, stretch, rows.shape[1])
    farthest = abs(groups).argmax(axis=1, keepdims=True)
    return np.take_along_axis(groups, farthest, axis=1)[:, 0], rows[whole * stretch :]


class _Events:
    def __init__(self, profile: Profile) -> None:
        self._extractor = Extractor(profile.features)
        self._classifier, self._interpreter = Classifier(profile), Interpreter(profile)
        self.lanes: dict[str, list[Span]] = {lane: [] for lane in _LANES}

    def push(self, frames: Conditioned) -> None:
        steps = self._classifier.push(self._extractor.push(frames))
        triggers, patterns, commands = self.lanes.values()
        intents = self._interpreter.push(steps)
        for intent, mask, pattern in zip(intents, steps.triggers, steps.pattern, strict=True):
            t_s = round(intent.t_s, 2)
            _mark(triggers, t_s, (str(t.name) for t in _TRIGGERS if mask & t.value))
            _mark(patterns, t_s, [Pattern(pattern).name] if pattern else [])
            if intent.command:
                commands.append((t_s, t_s, str(intent.command)))
            elif intent.held and commands and commands[-1][2] == intent.held:
                commands[-1] = commands[-1][0], t_s, commands[-1][2]


def _mark(spans: list[Span], t_s: float, names: Iterable[str]) -> None:
    for name in names:
        for at in range(max(len(spans) - len(_TRIGGERS), 0), len(spans)):
            if spans[at][2] == name and t_s - spans[at][1] < 1.5 * STEP_S:
                spans[at] = spans[at][0], t_s, name
                break
        else:
            spans.append((t_s, t_s, name))
