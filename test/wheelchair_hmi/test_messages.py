"""A stage in another process must get just what it would have been handed directly."""

from dataclasses import fields

import numpy as np
import pytest
from rclpy.serialization import deserialize_message, serialize_message

from emg_classifier.classifier import Classifier
from emg_classifier.profile import load_profile
from emg_driver.front_end import FrontEnd
from emg_driver.ros.codec import Origin, from_message, to_message
from emg_driver.synthetic import perform
from emg_features.extractor import Extractor
from emg_interfaces import msg
from wheelchair_hmi.interpreter import Interpreter
from wheelchair_hmi.state import State


@pytest.fixture(scope="module")
def values():
    profile = load_profile("demo")
    block = perform("rest:1,jaw:1", 1)
    frames = FrontEnd(block.rate_hz, block.channels).push(block)
    features = Extractor(profile.features).push(frames)
    patterns = Classifier(profile).push(features)
    return {
        "Samples": block,
        "Conditioned": frames,
        "Features": features,
        "Patterns": patterns,
        "Intent": next(each for each in Interpreter(profile).push(patterns) if each.command),
        "State": State(armed=True, arm_sequence=("TL", "TR"), linear_mps=0.1, command_count=3),
    }


@pytest.mark.parametrize(
    "name", ["Samples", "Conditioned", "Features", "Patterns", "Intent", "State"]
)
def test_a_value_survives_its_message_exactly(values, name):
    value, message_type = values[name], getattr(msg, name)
    wire = serialize_message(to_message(message_type, value, Origin(1_700_000_000_123_456_789)))
    received, origin = from_message(type(value), deserialize_message(wire, message_type))
    assert origin.stamp_ns == 1_700_000_000_123_456_789
    for each in fields(value):
        sent, got = getattr(value, each.name), getattr(received, each.name)
        assert np.array_equal(sent, got)
        assert np.asarray(sent).dtype == np.asarray(got).dtype
        assert isinstance(got, tuple) == isinstance(sent, tuple)
