"""A Lab Streaming Layer stream, such as muse-lsl's or the OpenBCI GUI's."""

import math
import os
import socket
import time
from pathlib import Path
from typing import Any

import numpy as np

from emg_common.arrays import FloatArray, IntArray
from emg_common.errors import UserError
from emg_driver.recordings import ReadOptions
from emg_driver.recordings.channels import Channel
from emg_driver.recordings.headings import described_channel
from emg_driver.sources.device import ANSWER_S, Connection
from emg_driver.sources.extras import load_extra
from emg_driver.sources.frame_clock import Frames
from emg_driver.sources.lateness import Lateness, Shortfall
from emg_driver.sources.muse import MuseLslStamps

#: liblsl's own default asks the whole site, where anybody's stream could drive the chair.
_THIS_COMPUTER_ONLY = """\
[ports]
IPv6 = disable
[multicast]
ResolveScope = machine
ListenAddress = 127.0.0.1
[lab]
KnownPeers = {127.0.0.1}
[log]
level = -3
"""
_CONFIG_FILES = ("lsl_api.cfg", "~/lsl_api/lsl_api.cfg", "/etc/lsl_api/lsl_api.cfg")
_SIGNAL_TYPES = ("EEG", "EMG", "EOG", "EXG")
_SEARCH_S = 1.0
_BUFFER_S = 30
_MOST_SAMPLES = 4096
_EVEN_STEPS = 100
_EVEN_WITHIN = 0.01
_LONGEST_GAP_S = 60.0


class StampGaps:
    """Finds lost samples from time stamps, if the device's clock made them.

    Stamps made on arrival at the sender jitter by many samples, and prove nothing.
    """

    def __init__(self, rate_hz: float) -> None:
        self._rate_hz = rate_hz
        self._last_s = math.nan
        self._even_steps = 0

    @property
    def from_a_clock(self) -> bool:
        """Within one chunk, even the stamps that LSL makes up are regular."""
        return self._even_steps >= self._rate_hz

    def skips(self, stamps_s: FloatArray) -> IntArray:
        steps = np.diff(stamps_s, prepend=self._last_s) * self._rate_hz
        self._last_s = stamps_s[-1]
        skips = np.zeros(len(steps), dtype=np.int64)
        even_from = -self._even_steps
        for position in np.flatnonzero(~(abs(steps - 1) < _EVEN_WITHIN)).tolist():
            trusted = position - even_from >= _EVEN_STEPS
            if trusted and 1.5 < steps[position] < _LONGEST_GAP_S * self._rate_hz:
                skips[position] = round(steps[position]) - 1
            else:
                even_from = position + 1
        self._even_steps = len(steps) - even_from
        return skips


class LslStream(Connection):
    """The address is the stream's name or source id or, failing that, its type."""

    burst_advice = "have the sending program push smaller chunks"

    def __init__(self, address: str, options: ReadOptions) -> None:
        self._lsl = lsl = load_extra("lsl")
        files = (os.environ.get("LSLAPICFG", ""), *_CONFIG_FILES)
        if not any(Path(file).expanduser().is_file() for file in files):
            self._stay_on_this_computer()
        found = self._find(address)
        if found.channel_format() == lsl.cf_string:
            raise UserError(f"lsl:{address} carries text, not samples")
        self.rate_hz = options.rate_hz or found.nominal_srate()
        if not self.rate_hz > 0:
            raise UserError(f"lsl:{address} states no sample rate; give --rate")
        from_muse_lsl = (found.name(), found.nominal_srate()) == ("Muse", 256)
        if from_muse_lsl:  # it takes the first Muse in range too, but says which
            self.own_address = found.source_id()
        self._gaps = (MuseLslStamps if from_muse_lsl else StampGaps)(self.rate_hz)
        self._lateness = Lateness()
        self._shortfall: Shortfall | None = None
        self._local = found.hostname() == socket.gethostname()
        self._inlet = lsl.StreamInlet(found, max_buflen=_BUFFER_S, recover=False)
        try:
            self.channels = _channels(self._inlet.info(ANSWER_S))
            self._inlet.open_stream(ANSWER_S)
        except RuntimeError:
            raise UserError(f"lsl:{address} was found but does not answer") from None

    def poll(self) -> Frames | None:
        try:
            rows, stamps_s = self._inlet.pull_chunk(0.0, _MOST_SAMPLES)
        except RuntimeError as error:
            raise OSError(error) from None
        if not len(stamps_s):
            return None
        skips = self._gaps.skips(np.array(stamps_s))
        self._lateness.stamps_show_loss |= bool(skips.any())
        clocks_s = self._lsl.local_clock(), time.time()
        self.late_s = self._lateness.late_s(stamps_s[-1], clocks_s, self._local)
        frames = Frames(np.array(rows, dtype=np.float64), skips)
        if self._gaps.from_a_clock:
            self._shortfall = None  # counted afresh, should the stamps stop being regular
        else:
            self._shortfall = self._shortfall or Shortfall(self.rate_hz)
            self.late_s = max(self.late_s, self._shortfall.late_s(frames.span, clocks_s[0]))
        return frames

    def close(self) -> None:
        self._inlet.close_stream()

    def _stay_on_this_computer(self) -> None:
        try:
            self._lsl.set_config_content(_THIS_COMPUTER_ONLY)
        except (AttributeError, RuntimeError):
            raise UserError("pylsl is too old; run `pip install --upgrade pylsl`") from None

    def _find(self, address: str) -> Any:
        deadline_s = time.monotonic() + ANSWER_S - _SEARCH_S / 2
        while True:
            streams = self._lsl.resolve_streams(_SEARCH_S)
            found = [each for each in streams if address in (each.name(), each.source_id())]
            found = found or [each for each in streams if each.type().lower() == address.lower()]
            if len(found) > 1:  # a muse-lsl headband names all its streams alike
                found = [each for each in found if each.type().upper() in _SIGNAL_TYPES] or found
            if len(found) == 1:
                return found[0]
            seen = ", ".join(f"{each.name()!r} ({each.type()})" for each in found or streams)
            if found:
                raise UserError(f"lsl:{address} could be any of {seen}; give each its own name")
            if time.monotonic() > deadline_s:
                hint = f"there are {seen}" if seen else "start the program that sends it"
                raise UserError(f"there is no LSL stream {address!r}; {hint}")


def _channels(info: Any) -> list[Channel]:
    channels = []
    entry = info.desc().child("channels").child("channel")
    for position in range(info.channel_count()):
        label, unit = entry.child_value("label"), entry.child_value("unit")
        channels.append(described_channel(position, label, unit))
        entry = entry.next_sibling("channel")
    return channels
