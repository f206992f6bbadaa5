"""The four stages in one chain, for offline use."""

from emg_classifier.classifier import Classifier
from emg_classifier.profile import Profile
from emg_driver.blocks import Block
from emg_driver.front_end import FrontEnd
from emg_features.extractor import Extractor
from wheelchair_hmi.gestures.interpreter import Interpreter
from wheelchair_hmi.intent import Intent

_PIECE_SAMPLES = 4096  # keeps the working arrays in the processor's cache


class Decoder:
    """Raises `UserError` if the profile is for another montage."""

    def __init__(self, profile: Profile, rate_hz: float, channels: tuple[str, ...]) -> None:
        profile.check_montage(rate_hz, channels)
        self._columns = profile.features.scaling.columns(tuple(channels))
        self._front_end = FrontEnd(rate_hz, profile.channels)
        self._extractor = Extractor(profile.features)
        self._classifier = Classifier(profile)
        self._interpreter = Interpreter(profile)

    def push(self, block: Block) -> list[Intent]:
        samples = block.samples[:, self._columns]
        used = Block(block.rate_hz, self._front_end.channels, block.first_index, samples)
        intents = []
        for start in range(0, len(used), _PIECE_SAMPLES):
            frames = self._front_end.push(used.cut(start, start + _PIECE_SAMPLES))
            intents += self._interpreter.push(self._classifier.push(self._extractor.push(frames)))
        return intents
