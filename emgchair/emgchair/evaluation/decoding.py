"""One recording through the four stages, from a fresh state."""

from collections.abc import Iterator
from pathlib import Path

from emg_classifier.profile import Profile
from emg_classifier.profile_file import _options_for
from emg_common.errors import UserError
from emg_driver.blocks import Block
from emg_driver.front_end import FrontEnd
from emg_driver.recordings import ReadOptions, open_recording
from emg_driver.recordings.base import reading
from emg_features._units import UnitsWatch
from wheelchair_hmi.gestures.decoder import Decoder
from wheelchair_hmi.intent import Intent

_JUDGED_S = 2.0


def decode_file(path: Path | str, profile: Profile, options: ReadOptions) -> Iterator[Intent]:
    """Yield the intent of every step. Memory does not grow with the recording's length."""
    recording = open_recording(path, _options_for(profile, options))
    with reading(Path(path)):
        decoder = Decoder(profile, recording.rate_hz, recording.channels)
    for number, block in enumerate(recording.blocks()):
        if not number and (problem := _units_problem(profile, block)):
            raise UserError(f"{path}: {problem}")
        yield from decoder.push(block)


def _units_problem(profile: Profile, block: Block) -> str:
    start = block.cut(0, round(_JUDGED_S * block.rate_hz))
    frames = FrontEnd(block.rate_hz, block.channels).push(start)
    return UnitsWatch(profile.features.scaling).push(frames, is_last=True)
