"""One recording through the four stages, from a fresh state."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from emg_classifier.profile import Profile
from emg_classifier.profile_file import options_for
from emg_driver.blocks import Block
from emg_driver.front_end import FrontEnd
from emg_driver.recordings import ReadOptions, open_recording
from emg_driver.recordings.base import reading
from emg_features.units import UnitsWatch, in_right_units
from wheelchair_hmi.gestures.decoder import Decoder
from wheelchair_hmi.intent import Intent


def decode_file(path: Path | str, profile: Profile, options: ReadOptions) -> Iterator[Intent]:
    """Yield the intent of every step. Memory does not grow with the recording's length."""
    recording = open_recording(path, options_for(profile, options))
    with reading(Path(path)):
        decoder = Decoder(profile, recording.rate_hz, recording.channels)
    for block in in_right_units(recording.blocks(), partial(_units_problem, profile), path):
        yield from decoder.push(block)


def _units_problem(profile: Profile, block: Block) -> str:
    frames = FrontEnd(block.rate_hz, block.channels).push(block)
    return UnitsWatch(profile.features).push(frames, is_last=True)
