"""A stage in another process must get just what it would have been handed directly."""

from dataclasses import dataclass, fields

import numpy as np
import pytest
from rclpy.serialization import deserialize_message, serialize_message

from emg_classifier.classifier import Classifier
from emg_classifier.profile import load_profile
from emg_common.ros.codec import Origin, from_message, to_message
from emg_driver.front_end import FrontEnd
from emg_driver.synthetic import perform
from emg_features.extractor import Extractor
from emg_interfaces import msg
from wheelchair_hmi.gestures.interpreter import Interpreter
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
    carried = message_type.get_fields_and_field_types().keys()
    for field in carried - {"header", "live", "profile_id", "source_rate_hz"}:
        sent, got = getattr(value, field), getattr(received, field)
        assert np.array_equal(sent, got)
        assert np.asarray(sent).dtype == np.asarray(got).dtype
        assert isinstance(got, tuple) == isinstance(sent, tuple)


def test_a_type_may_grow_while_its_message_stays_as_released():
    @dataclass(frozen=True)
    class Grown(State):
        mood: str = "calm"

    message = to_message(msg.State, Grown(armed=True, mood="cross"), Origin(0))
    assert from_message(Grown, message)[0] == Grown(armed=True, mood="calm")


def test_a_new_field_that_no_receiver_could_fill_is_refused_by_name():
    @dataclass(frozen=True)
    class Grown:
        t_s: float
        mood: str

    with pytest.raises(TypeError, match=r"Grown\.mood needs a default"):
        to_message(msg.Command, Grown(0.0, "cross"), Origin(0))


def test_the_state_message_carries_all_that_the_supervisor_reports():
    assert {each.name for each in fields(State)} <= msg.State.get_fields_and_field_types().keys()
