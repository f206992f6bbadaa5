"""WAV, as Spike Recorder and sound editors save it, read by libsndfile."""

import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from emg_common.errors import UserError
from emg_driver.blocks import MAX_RATE_HZ, Block
from emg_driver.decimator import Decimator
from emg_driver.recordings.base import Recording, checked_rate, library_errors, open_bytes
from emg_driver.recordings.channels import choose_channels, numbered_channels
from emg_driver.recordings.options import ReadOptions

try:
    import soundfile
except OSError as error:
    raise ImportError(error) from error

#: A WAV file has no scale. Every encoding is given in the counts of a 16-bit converter.
_FULL_SCALE = 32_768.0
_VALUES_PER_BLOCK = 1 << 17
_TAPS_PER_STEP = 20


class WavRecording(Recording):
    """A rate above the front end's is divided by a whole number: 44.1 kHz becomes 8820 Hz."""

    def __init__(self, path: Path, options: ReadOptions) -> None:
        self.path = path
        with open_bytes(path) as raw, library_errors("WAV"), soundfile.SoundFile(raw) as file:
            stated_hz, count, frames = file.samplerate, file.channels, file.frames
        if not frames:
            raise UserError("it holds no samples")
        self._chosen = choose_channels(numbered_channels(count), options)
        file_hz = options.rate_hz or checked_rate(stated_hz)
        self._step = math.ceil(file_hz / MAX_RATE_HZ)
        self.rate_hz = file_hz / self._step

    def _blocks(self) -> Iterator[Block]:
        index, decimator = 0, None
        if self._step > 1:
            decimator = Decimator(self._step, 0.8, np.hamming(_TAPS_PER_STEP * self._step + 1))
        with open_bytes(self.path) as raw, library_errors("WAV"), soundfile.SoundFile(raw) as file:
            frames = max(_VALUES_PER_BLOCK // (file.channels * self._step), 1) * self._step
            while len(values := file.read(frames, always_2d=True)):
                with np.errstate(all="ignore"):
                    samples = self._chosen.take(values) * _FULL_SCALE
                    if decimator and not index:  # as if it had always stood at its first value
                        decimator.push(samples[:1].repeat(_TAPS_PER_STEP * self._step, axis=0))
                    samples = decimator.push(samples) if decimator else samples
                yield Block(self.rate_hz, self.channels, index, samples)
                index += len(samples)
