"""A recording's signals, triggers, patterns and commands, small enough to send to a browser."""

import contextlib
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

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
from emgchair.page.ride import read_ride
from wheelchair_hmi.gestures.interpreter import Interpreter

#: What the readers say of a text whose very beginning is no table of samples.
_NO_TABLE = re.compile(r"cells, not the usual|than the limit of|no rows of numbers")
_MOST_POINTS = 30_000
_PIECE_SAMPLES = 4096
_TRIGGERS = (Trigger.FSCT, Trigger.FDCT, Trigger.LECT, Trigger.RECT)


def time_line(
    path: Path, profile: Profile | None, *, view: str = "", rate_hz: float | None = None
) -> dict[str, Any]:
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
    return {
        "channels": recording.channels,
        "t_s": t_s,
        "slow_uv": signals[:count],
        "muscle_uv": signals[count:],
        "triggers": events.triggers if events else [],
        "patterns": events.patterns if events else [],
        "commands": events.commands if events else [],
        "note": note,
        "own_profile": own is not None,
        "ride": ride is not None,
        **(ride or {}),
    }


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
    """Spans of [start_s, end_s, name]."""

    def __init__(self, profile: Profile) -> None:
        self._extractor = Extractor(profile.features)
        self._classifier, self._interpreter = Classifier(profile), Interpreter(profile)
        self.triggers: list[list[Any]] = []
        self.patterns: list[list[Any]] = []
        self.commands: list[list[Any]] = []

    def push(self, frames: Conditioned) -> None:
        steps = self._classifier.push(self._extractor.push(frames))
        intents = self._interpreter.push(steps)
        for intent, mask, pattern in zip(intents, steps.triggers, steps.pattern, strict=True):
            t_s = round(intent.t_s, 2)
            _mark(self.triggers, t_s, (str(t.name) for t in _TRIGGERS if mask & t.value))
            _mark(self.patterns, t_s, [Pattern(pattern).name] if pattern else [])
            if intent.command:
                self.commands.append([t_s, t_s, str(intent.command)])
            elif intent.held and self.commands and self.commands[-1][2] == intent.held:
                self.commands[-1][1] = t_s


def _mark(spans: list[list[Any]], t_s: float, names: Iterable[str]) -> None:
    for name in names:
        for span in spans[-len(_TRIGGERS) :]:
            if span[2] == name and t_s - span[1] < 1.5 * STEP_S:
                span[1] = t_s
                break
        else:
            spans.append([t_s, t_s, name])
