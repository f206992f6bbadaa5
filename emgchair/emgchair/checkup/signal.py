"""Listens to a source, and judges its pace and each of its channels."""

import time
from collections.abc import Generator, Iterator
from dataclasses import dataclass, field

import numpy as np

from emg_common.errors import UserError
from emg_driver.blocks import Block
from emg_driver.front_end import FrontEnd
from emg_driver.quality import Quality
from emg_driver.recordings import ReadOptions
from emg_driver.recordings.channels import MUSE
from emg_driver.sources import Source, open_source
from emg_driver.sources.frame_clock import measured_rate_hz
from emgchair.checkup.finding import Finding, Level
from wheelchair_hmi.settings import Settings

Montage = tuple[float, tuple[str, ...]]

_SETTLING_FRAMES = 50
#: A fault that holds for less of the time is more likely a blink or a fidget.
_FAULTY_SHARE = 0.2
#: The supervisor stops the chair beyond these.
_LONGEST_PAUSE_S = Settings.signal_timeout_s
_RATE_TOLERANCE = 0.03
_UNUSED = "or leave it out with --channels"
_ADVICE = {
    Quality.HUM: "run on battery, move away from mains leads, and check the ground electrode",
    Quality.POOR_CONTACT: f"relax the face, clean the skin and wet the electrode, {_UNUSED}",
    Quality.FLAT: f"check its lead and that the channel is switched on, {_UNUSED}",
    Quality.RAILED: f"check its electrode and the reference, {_UNUSED}",
    Quality.MISSING: f"check that the amplifier is on and connected, {_UNUSED}",
}


@dataclass
class _Heard:
    blocks: list[Block] = field(default_factory=list)
    times_s: list[float] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    #: The source fell silent before the time was up.
    cut_short: bool = False


def check_signal(
    spec: str, options: ReadOptions, seconds: float
) -> Generator[Finding, None, Montage | None]:
    try:
        with open_source(spec, options) as source:
            heard = _listen(source, seconds)
        front_end = FrontEnd(source.rate_hz, source.channels)
    except UserError as error:
        yield Finding(Level.MEND, "source", str(error))
        return None
    text = f"{spec}: {len(source.channels)} channels at {source.rate_hz:g} Hz"
    yield Finding(Level.OK, "source", text)
    for notice in heard.notices:
        yield Finding(Level.NOTE, "source", notice)
    if heard.cut_short or not heard.blocks:
        text = f"{spec} stopped sending samples; check its cable and its battery"
        yield Finding(Level.MEND, "source", text)
    elif source.live:
        yield from _check_pace(spec, heard)
    if heard.blocks:
        yield from _check_channels(front_end, heard.blocks)
    return source.rate_hz, source.channels


def _listen(source: Source, seconds: float) -> _Heard:
    heard = _Heard()
    deadline_s = time.monotonic() + seconds
    while time.monotonic() < deadline_s:
        try:
            block = source.read(0.1)
        except EOFError:
            return heard
        if block is not None and len(block):
            heard.blocks.append(block)
            heard.times_s.append(time.monotonic())
        heard.notices += source.notices()
    heard.cut_short = source.live and deadline_s - max(heard.times_s, default=0.0) > 1.0
    return heard


def _check_pace(spec: str, heard: _Heard) -> Iterator[Finding]:
    blocks, times_s = heard.blocks, np.array(heard.times_s)
    ends = np.array([block.end_index for block in blocks])
    lost = ends[-1] - blocks[0].first_index - sum(map(len, blocks))
    lost += sum(np.isnan(block.samples).all(axis=1).sum() for block in blocks)  # marked as lost
    pauses_s = np.diff(times_s)
    if lost:
        text = f"{spec} lost {lost} frames; shorten the radio path, or try another cable or socket"
        yield Finding(Level.MEND, "source", text)
    elif np.count_nonzero(pauses_s > _LONGEST_PAUSE_S) > 1:
        text = (
            f"{spec} pauses for up to {pauses_s.max():.1f} s, which would stop the chair; "
            "set a USB adapter's latency timer to 1 ms (deploy/70-emgchair.rules does), "
            "and close busy programs"
        )
        yield Finding(Level.MEND, "source", text)
    if not lost and len(blocks) > 2:
        rate_hz = measured_rate_hz(list(zip(times_s, ends, strict=True)), blocks[0].rate_hz)
        short = 1 - rate_hz / blocks[0].rate_hz
        if short > _RATE_TOLERANCE and blocks[0].channels[:4] == MUSE:  # its rate is certain
            text = f"{spec} lost about {short:.0%} of its packets; shorten the radio path"
            yield Finding(Level.MEND, "source", text)
        elif abs(short) > _RATE_TOLERANCE:
            text = f"{spec} really sends about {rate_hz:.0f} samples a second; say so with --rate"
            yield Finding(Level.MEND, "source", text)


def _check_channels(front_end: FrontEnd, blocks: list[Block]) -> Iterator[Finding]:
    frames = [front_end.push(block) for block in blocks]
    codes = np.concatenate([each.quality for each in frames])[_SETTLING_FRAMES:]
    power = np.concatenate([each.low_power + each.high_power for each in frames])[_SETTLING_FRAMES:]
    if not len(codes):
        yield Finding(Level.MEND, "source", "there was too little signal to judge the channels")
        return
    for column, name in enumerate(front_end.channels):
        faults = [code for code in _ADVICE if np.mean(codes[:, column] == code) > _FAULTY_SHARE]
        quality = max(faults, default=Quality.GOOD)
        text = f"{quality.describe(name)} (muscle level {np.median(power[:, column]) ** 0.5:.1f})"
        if faults:
            level = Level.NOTE if quality == Quality.HUM else Level.MEND
            yield Finding(level, "channel", f"{text}; {_ADVICE[quality]}")
        else:
            yield Finding(Level.OK, "channel", text)
