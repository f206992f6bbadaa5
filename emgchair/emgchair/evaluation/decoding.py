"""One recording through the four stages, from a fresh state."""

from collections.abc import Iterator
from pathlib import Path

from emg_classifier.profile import Profile
from emg_driver.recordings import ReadOptions, open_recording
from emg_driver.recordings.base import reading
from wheelchair_hmi.gestures.decoder import Decoder
from wheelchair_hmi.intent import Intent


def decode_file(path: Path | str, profile: Profile, options: ReadOptions) -> Iterator[Intent]:
    """Yield the intent of every step. Memory does not grow with the recording's length."""
    recording = open_recording(path, options)
    with reading(Path(path)):
        decoder = Decoder(profile, recording.rate_hz, recording.channels)
    for block in recording.blocks():
        yield from decoder.push(block)
