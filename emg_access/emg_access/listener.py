"""Runs a profile on a stream of samples. Offline decoding and the live nodes both use it."""

import math
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from emg_access.meter import Meter
from emg_access.profile import AccessProfile
from emg_access.units import check_units
from emg_classifier.profile_file import options_for
from emg_driver.blocks import Block
from emg_driver.bridging import Bridge
from emg_driver.front_end import FRAME_RATE_HZ, FrontEnd
from emg_driver.quality import Quality
from emg_driver.recordings import ReadOptions, open_recording
from emg_driver.recordings.base import reading
from emg_driver.recordings.channels import find_columns
from emg_features.units import in_right_units
from wheelchair_hmi.intent import Signal, judge_signal

_CHUNK = 8192
#: After a loss or a gap, nothing is decided until the filters have stopped ringing.
_RECOVERY_S = 0.5
#: A gesture that was meant for the chair is over once the face has rested this long.
_RESTED_S = 0.5


@dataclass(frozen=True)
class Reading:
    """One step. The first four fields after `t_s` are those of `Decision`."""

    t_s: float
    level: float = 0.0
    active: bool = False
    command: str = ""
    delay_s: float = 0.0
    signal: str = Signal.GOOD
    problem: str = ""
    link_lost: bool = False


class Listener:
    def __init__(self, profile: AccessProfile, rate_hz: float, channels: tuple[str, ...]) -> None:
        profile.check_montage(rate_hz, channels)
        self._columns = find_columns(profile.channels, channels)
        #: The signal is multiplied by this before it is measured.
        self.gain = 1.0
        self._profile, self._rate_hz = profile, rate_hz
        self._design = profile.model.design(profile.rate_hz)
        self._decider = profile.model.decider()
        self._front_end = FrontEnd(rate_hz, profile.channels)
        self._bridge = Bridge(rate_hz, len(self._columns))
        self._next_index: int | None = None
        self._first_index = 0
        self._trusted_s = self._rested_s = -math.inf
        #: The frame number and the channels' quality, of frames that no step has covered yet.
        self._troubles: deque[tuple[int, list[int]]] = deque()

    def push(self, block: Block) -> list[Reading]:
        readings: list[Reading] = []
        for start in range(0, len(block), _CHUNK):
            part = block.cut(start, start + _CHUNK)
            part = replace(part, samples=part.samples[:, self._columns])
            readings += self._listen(self._bridge.push(part))
        return readings

    def finish(self) -> list[Reading]:
        """Decide what is pending at the end of a recording."""
        t_s = round((self._next_index or 0) / self._rate_hz, 4)
        decision = self._decider.finish(t_s)
        return [Reading(t_s, **vars(decision))] if decision.command else []

    def interrupt(self) -> None:
        """Forget any gesture under way."""
        self._decider.interrupt()

    def restart(self) -> None:
        """Forget all that has been heard, such as Morse's mode and pace."""
        self._decider = self._profile.model.decider()
        self._decider.interrupt()

    def use(self, tool: str) -> None:
        """Take the rider's choice of mouse or keyboard."""
        self._decider.use(tool)

    def await_rest(self) -> None:
        """Decide nothing until the gesture under way is over, even one that is barely seen."""
        self._rested_s = (self._next_index or 0) / self._rate_hz + _RESTED_S

    def facts(self) -> dict[str, Any]:
        return self._decider.facts()

    def _listen(self, block: Block) -> Iterator[Reading]:
        if block.first_index != self._next_index:
            self._restart(block.first_index)
        self._next_index = block.end_index
        frames = self._front_end.condition(block)
        worst = frames.quality.max(axis=1)
        for at in ((worst > Quality.GOOD) & (worst != Quality.SETTLING)).nonzero()[0]:
            self._troubles.append((frames.first_index + int(at), frames.quality[at].tolist()))
        ends, rows = self._meter.push(block.samples * self.gain)
        for end, row in zip(ends.tolist(), rows, strict=True):
            exact_s = (self._first_index + end) / self._rate_hz
            t_s = round(exact_s, 4)
            signal, problem, link_lost = self._quality(exact_s)
            if signal == Signal.LOST:
                self._trusted_s = t_s + _RECOVERY_S
                self._decider.interrupt()
                yield Reading(t_s, signal=signal, problem=problem, link_lost=link_lost)
            elif t_s < self._trusted_s:
                yield Reading(t_s, signal=Signal.DOUBTFUL, problem="the signal is settling")
            elif t_s < self._rested_s:
                level = self._decider.step(t_s, row).level
                self._decider.interrupt()
                self._rested_s = t_s + _RESTED_S if level > 1 else self._rested_s
                yield Reading(t_s, level, signal=signal, problem=problem)
            else:
                decision = self._decider.step(t_s, row)
                yield Reading(t_s, **vars(decision), signal=signal, problem=problem)

    def _restart(self, first_index: int) -> None:
        if self._next_index is not None:
            self._decider.interrupt()
            self._trusted_s = first_index / self._rate_hz + _RECOVERY_S
        self._first_index = first_index
        self._meter = Meter(self._design, self._rate_hz, len(self._columns))
        self._troubles.clear()

    def _quality(self, until_s: float) -> tuple[Signal, str, bool]:
        """Judge the worst frame since the last step."""
        worst = [0]
        while self._troubles and self._troubles[0][0] + 1 <= until_s * FRAME_RATE_HZ + 1e-9:
            worst = max(self._troubles.popleft()[1], worst, key=max)
        return judge_signal(worst, self._profile.channels)


def listen_to(profile: AccessProfile, signal: Block) -> list[Reading]:
    """Return the readings of a whole recording in memory, from a fresh state."""
    listener = Listener(profile, signal.rate_hz, signal.channels)
    return listener.push(signal) + listener.finish()


def listen_to_file(
    profile: AccessProfile, path: Path | str, options: ReadOptions
) -> Iterator[Reading]:
    """Yield the readings of a recording. Memory does not grow with its length."""
    recording = open_recording(path, options_for(profile, options))
    with reading(Path(path)):
        listener = Listener(profile, recording.rate_hz, recording.channels)
    for block in in_right_units(recording.blocks(), partial(check_units, profile), path):
        yield from listener.push(block)
    yield from listener.finish()
