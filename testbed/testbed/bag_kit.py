"""Writes and reads bags with rosbags, which shares no code with the product."""

from pathlib import Path

import numpy as np
from rosbags.highlevel import AnyReader
from rosbags.rosbag2 import CompressionFormat, CompressionMode, StoragePlugin, Writer
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

from emg_classifier.profile import load_profile
from emg_driver.blocks import Block
from emg_driver.recordings import ReadOptions
from emg_driver.recordings.writer import CsvWriter
from emg_driver.synthetic import perform
from emgchair.evaluation.decoding import decode_file

#: The first gesture starts within the first second.
RIDE = "rest:0.7,jaw:0.8,rest:0.7,left_wink:0.8,rest:0.6"
SAMPLES = np.arange(60.0).reshape(30, 2)
BLOCKS = [Block(250.0, ("a", "bé"), 700 + at, SAMPLES[at : at + 10]) for at in (0, 10, 20)]

# As released. Bags outlive us, so these are not read from the current .msg files.
_STORE = get_typestore(Stores.ROS2_JAZZY)
for _name, _text in {
    "Matrix": "uint32 rows\nuint32 columns\nfloat64[] values",
    "Samples": "std_msgs/Header header\nbool live\nfloat64 rate_hz\nstring[] channels\n"
    "int64 first_index\nMatrix samples",
}.items():
    _STORE.register(get_types_from_msg(_text, f"emg_interfaces/msg/{_name}"))


def synthetic_ride(path, script=RIDE):
    block = perform(script, 3)
    with CsvWriter(path, block.rate_hz, block.channels) as writer:
        writer.write(block)
    return path


def decoded(path):
    intents = decode_file(path, load_profile("demo"), ReadOptions())
    found = [(intent.t_s, intent.command) for intent in intents if intent.command]
    assert found
    return found


def messages(path, topic):
    with AnyReader([Path(path)]) as bag:
        wanted = [each for each in bag.connections if each.topic == topic]
        found = bag.messages(wanted) if wanted else ()
        return [bag.deserialize(data, each.msgtype) for each, _, data in found]


def commands_in(path, topic="/hmi/command"):
    return [(message.t_s, message.command) for message in messages(path, topic)]


def serialize(block, little_endian=True):
    types = _STORE.types
    header = types["std_msgs/msg/Header"](types["builtin_interfaces/msg/Time"](1, 2), "head")
    table = types["emg_interfaces/msg/Matrix"](*block.samples.shape, block.samples.ravel())
    fields = (header, True, block.rate_hz, list(block.channels), block.first_index, table)
    message = types["emg_interfaces/msg/Samples"](*fields)
    return bytes(_STORE.serialize_cdr(message, message.__msgtype__, little_endian=little_endian))


def write_bag(path, blocks=BLOCKS, topic="/emg/raw", storage="MCAP", packing="NONE", **cdr):
    """`topic` may name several, with spaces between."""
    writer = Writer(path, version=8, storage_plugin=StoragePlugin[storage])
    writer.set_compression(CompressionMode[packing], CompressionFormat.ZSTD)
    with writer:
        for name in topic.split():
            connection = writer.add_connection(name, "emg_interfaces/msg/Samples", typestore=_STORE)
            for number, block in enumerate(blocks, 1):
                writer.write(connection, number * 40_000_000, serialize(block, **cdr))
    return path
