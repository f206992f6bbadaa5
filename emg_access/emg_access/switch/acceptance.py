"""Mahajan's acceptance test: five minute-long sequences of skin noise, four with one event.

The paper plays recorded signals. These are synthetic.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from emg_access.calibration import Choices, calibrate
from emg_access.listener import listen_to
from emg_access.method import REST
from emg_access.switch.training import SWITCH_REST_S
from emg_common.arrays import FloatArray
from emg_driver.blocks import Block
from emg_driver.recordings.clips import Clip

RATE_HZ = 2000.0
_SECONDS = 60
_EVENT_S = (30.0, 30.6)
_MUSCLE_NOISE_UV = 5.0
#: Each event's band in Hz, and its RMS over that of the skin noise above 20 Hz.
SEQUENCES = {
    "noise": ((0.0, 0.0), 0.0),
    "least_brow": ((30.0, 600.0), 4.0),
    "least_clench": ((20.0, 500.0), 4.0),
    "strong_brow": ((30.0, 600.0), 15.0),
    "strong_clench": ((20.0, 500.0), 15.0),
}


@dataclass(frozen=True)
class Result:
    sequence: str
    events: int
    detected: int
    false_presses: int

    @property
    def passed(self) -> bool:
        return self.detected == self.events and not self.false_presses


def make_sequences(seed: int = 0) -> dict[str, Block]:
    """Return the five sequences, in microvolts. Each can be looped without a jump."""
    rng, count = np.random.default_rng(seed), round(_SECONDS * RATE_HZ)
    hz = np.fft.rfftfreq(count, 1 / RATE_HZ)

    def noise(shape: FloatArray) -> FloatArray:
        """Return noise of this spectrum, whose part above 20 Hz has an RMS of 1."""
        scaled = shape / np.sqrt(np.mean(shape**2 * (hz >= 20)))
        return np.fft.irfft(np.fft.rfft(rng.normal(size=count)) * scaled, count)

    t_s = np.arange(count) / RATE_HZ
    envelope = np.clip(np.minimum(t_s - _EVENT_S[0], _EVENT_S[1] - t_s) / 0.05, 0, 1)
    sequences = {}
    for name, ((low_hz, high_hz), size) in SEQUENCES.items():
        signal = noise(1 / np.sqrt(np.maximum(hz, 0.5)))  # skin noise is mostly slow
        if size:
            band = 1 / np.hypot(1, low_hz / np.maximum(hz, 0.5)) / np.hypot(1, (hz / high_hz) ** 2)
            signal += size * envelope * noise(band)
        sequences[name] = Block(RATE_HZ, ("ch1",), 0, _MUSCLE_NOISE_UV * signal[:, None])
    return sequences


def run_test(sequences: Mapping[str, Block], preset: str = "default") -> list[Result]:
    """Set the switch from the first 2 s of noise, as a user would, and play it every sequence."""
    noise = sequences["noise"]
    rest = Clip(REST, "noise", noise.cut(0, round((SWITCH_REST_S + 0.3) * noise.rate_hz)))
    profile, _ = calibrate("switch", [rest], Choices(preset))
    results = []
    for name, signal in sequences.items():
        events = int(SEQUENCES[name][1] > 0)
        presses = [each.t_s for each in listen_to(profile, signal) if each.command]
        # A recording made through an amplifier starts a little before or after the playing.
        detected = min(events, sum(abs(t_s - _EVENT_S[0]) < 3 for t_s in presses))
        results.append(Result(name, events, detected, len(presses) - detected))
    return results
