"""OpenEEG's packet format 2, as the Olimex EKG-EMG shield sends it."""

from emg_driver.recordings import ReadOptions
from emg_driver.recordings.channels import numbered_channels
from emg_driver.sources.device import ANSWER_S
from emg_driver.sources.frame_clock import COUNTER_LAP
from emg_driver.sources.framing import FrameParser, Layout, unsigned_16
from emg_driver.sources.serial_device import SerialDevice

_NOMINAL_HZ = 256.0
_OLIMEX_HZ = 250.0
_MEASURE_S = 2.0

LAYOUT = Layout(
    b"\xa5\x5a\x02",
    rb"(?:[\x00-\x03].){6}.",
    size=17,
    decode=lambda raw: unsigned_16(raw[:, 4:16]),
    leap=400.0,
)


class P2(SerialDevice):
    title = "an OpenEEG P2 board"
    baud = 57_600
    lap = COUNTER_LAP

    def _greet(self, options: ReadOptions) -> None:
        probe = FrameParser(LAYOUT)
        self._await_frames(probe, ANSWER_S)
        self.rate_hz = options.rate_hz or self._choose_rate(probe)
        self._parser = FrameParser(LAYOUT)
        self.channels = numbered_channels(6)

    def _choose_rate(self, probe: FrameParser) -> float:
        """Choose between the format's own rate and the one that Olimex's sketch really has."""
        rate_hz = self._measure_rate_hz(probe, _NOMINAL_HZ, _MEASURE_S)
        return _OLIMEX_HZ if abs(rate_hz - _OLIMEX_HZ) < 3 else _NOMINAL_HZ
