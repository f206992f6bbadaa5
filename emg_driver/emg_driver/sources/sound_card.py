"""An amplifier on a sound card's input: wired straight in, or the two-channel AM unit."""

import re
import time
from collections import deque
from contextlib import suppress
from typing import Any

import numpy as np

from emg_common.arrays import FloatArray
from emg_common.errors import UserError
from emg_driver.recordings import ReadOptions
from emg_driver.recordings.channels import numbered_channels
from emg_driver.sources.demodulation import choose_converter
from emg_driver.sources.device import ANSWER_S, POLL_S, Connection
from emg_driver.sources.extras import load_extra
from emg_driver.sources.frame_clock import Frames

_CARD_HZ = 48_000.0
_PERIOD_S = 0.01
_SURVEY_PERIODS = 25
_MOST_PERIODS = 500
_FULL_SCALE = 32_768.0  # the counts of a 16-bit converter, as for WAV files
_GONE_S = 2.0
#: For the address of each card that has gone away, its name.
_names: dict[str, str] = {}


def input_names() -> list[str]:
    return [
        f"{device['index']} {device['name']}"
        for device in load_extra("audio").query_devices()
        if device["max_input_channels"]
    ]


class SoundCard(Connection):
    """The address is `default`, a device's number, or part of its name."""

    burst_advice = "choose the card itself rather than a sound server"

    def __init__(self, address: str, options: ReadOptions) -> None:
        self._audio = audio = load_extra("audio")
        #: The card's samples, and whether it dropped some just before them.
        self._periods: deque[tuple[FloatArray, bool]] = deque()
        self._overflowed = self._dropped = False
        self._stream: Any = None
        self._heard_s = time.monotonic()
        try:
            self._start(address, options.rate_hz)
        except BaseException as error:
            self.close()
            if isinstance(error, ValueError | audio.PortAudioError):
                inputs = "; ".join(input_names()) or "none"
                cause = str(error).splitlines()[0]
                raise UserError(
                    f"cannot record from audio:{address} ({cause}); the inputs are: {inputs}"
                ) from None
            raise

    def poll(self) -> Frames | None:
        if not self._periods:
            if not self._stream.active or time.monotonic() - self._heard_s > _GONE_S:
                _names.update([self._name])
                raise OSError("the sound card has stopped")
            return None
        first, dropped = self._periods.popleft()
        periods = [first]
        while self._periods and not self._periods[0][1] and len(periods) < _MOST_PERIODS:
            periods.append(self._periods.popleft()[0])
        frames = Frames.unbroken(self._converter.push(np.concatenate(periods)))
        self._dropped |= dropped
        if self._dropped and len(frames.skips):
            frames.skips[0] = round(_PERIOD_S * self.rate_hz)  # at least; the card does not say
            self._dropped = False
        return frames

    def close(self) -> None:
        if self._stream is not None:
            with suppress(self._audio.PortAudioError):
                self._stream.close()

    def _start(self, address: str, card_hz: float | None) -> None:
        device = None if address == "default" else int(address) if address.isdecimal() else address
        if address in _names:
            # PortAudio lists the cards once, and one that comes back may have another number.
            self._audio._terminate()
            self._audio._initialize()
            device = None if device is None else _names[address]
        info = self._audio.query_devices(device, "input")
        wanted = {"device": device, "channels": min(info["max_input_channels"], 2)}
        if card_hz is None:
            try:
                self._audio.check_input_settings(samplerate=_CARD_HZ, **wanted)
                card_hz = _CARD_HZ
            except self._audio.PortAudioError:
                card_hz = float(info["default_samplerate"])
        self._stream = self._audio.InputStream(
            samplerate=card_hz,
            blocksize=max(round(_PERIOD_S * card_hz), 1),
            dtype="float32",
            callback=self._on_period,
            **wanted,
        )
        self._stream.start()
        self._name = address, re.sub(r" \(hw:\d+,\d+\)$", "", info["name"])
        deadline_s = time.monotonic() + ANSWER_S
        while len(self._periods) < _SURVEY_PERIODS:
            if time.monotonic() > deadline_s:
                raise UserError(f"audio:{address} is silent: it opens, but gives no samples")
            time.sleep(POLL_S)
        survey = np.concatenate([self._periods[index][0] for index in range(_SURVEY_PERIODS)])
        self._converter = choose_converter(survey, card_hz)
        self.rate_hz = self._converter.rate_hz
        self.channels = numbered_channels(self._converter.channels)

    def _on_period(self, samples: Any, _count: int, _times: object, status: Any) -> None:
        self._heard_s = time.monotonic()
        full = len(self._periods) >= _MOST_PERIODS
        if not full:
            dropped = self._overflowed or status.input_overflow
            self._periods.append((samples.astype(np.float64) * _FULL_SCALE, dropped))
        self._overflowed = full
