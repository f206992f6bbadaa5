"""The four stages in one chain, for offline use."""

import numpy as np

from emg_classifier.classifier import Classifier
from emg_classifier.profile import Profile
from emg_driver.blocks import Block
from emg_driver.front_end import FrontEnd
from emg_features.extractor import Extractor
from wheelchair_hmi.gestures.interpreter import Interpreter
from wheelchair_hmi.intent import Intent

_PIECE_SAMPLES = 16_384  # so that memory does not grow with the block


class Decoder:
    """Raises `UserError` if the profile is for another montage."""

    def __init__(self, profile: Profile, rate_hz: float, channels: tuple[str, ...]) -> None:
        profile.check_montage(rate_hz, channels)
        self._columns = np.array(profile.features.columns(tuple(channels)))
        self._front_end = FrontEnd(rate_hz, profile.channels)
        self._extractor = Extractor(profile.features)
        self._classifier = Classifier(profile)
        self._interpreter = Interpreter(profile)

    def push(self, block: Block) -> list[Intent]:
        intents, channels = [], self._front_end.channels
        for start in range(0, len(block), _PIECE_SAMPLES):
            samples = block.samples[start : start + _PIECE_SAMPLES].take(self._columns, 1)
            piece = Block(block.rate_hz, channels, block.first_index + start, samples)
            frames = self._front_end.push(piece)
            intents += self._interpreter.push(self._classifier.push(self._extractor.push(frames)))
        return intents
