"""Writes a rosbag2 folder (MCAP, metadata version 9) that is whole after every `flush`."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml
from mcap.writer import Writer

from emg_common.errors import UserError
from emg_common.files import write_atomically
from emgchair.bags.definitions import Definition
from emgchair.bags.sealed_file import SealedFile

_NEVER = {"sec": 9223372036, "nsec": 854775807}
# A file's index stays in memory until the file ends, so a long drive is split.
_PART_NS = 300 * 10**9


@dataclass(frozen=True)
class Topic:
    name: str
    definition: Definition
    reliable: bool = True
    latched: bool = False


class BagWriter:
    """Never overwrites. A failed write raises, and leaves the bag as it was at the last flush."""

    def __init__(self, path: Path) -> None:
        self._folder = path
        try:
            path.mkdir(parents=True)
            self._part = _Part(path / f"{path.name}_0.mcap")
        except FileExistsError:
            raise UserError(f"{path} exists already, and a bag is never overwritten") from None
        except OSError as error:
            raise UserError(f"cannot record to {path}: {error.strerror}") from error
        self._extents = {self._part.name: self._part.extent}
        self._whole = _Extent()
        self._counts: dict[Topic, int] = {}

    def write(self, topic: Topic, time_ns: int, serialized: bytes) -> None:
        extent = self._part.extent
        if extent.count and time_ns - extent.first_ns >= _PART_NS:
            self._begin_next_part()
        self._part.write(topic, time_ns, serialized)
        self._whole.add(time_ns)
        self._counts[topic] = self._counts.get(topic, 0) + 1

    def flush(self) -> None:
        self._part.flush()
        metadata = _dump({"rosbag2_bagfile_information": self._information()})
        write_atomically(self._folder / "metadata.yaml", metadata.encode())

    def finish(self) -> None:
        """Add the index, which lets readers seek."""
        self.flush()
        self._part.finish(_dump(self._information()))

    def close(self) -> None:
        self._part.close()

    def _begin_next_part(self) -> None:
        self.finish()
        name = f"{self._folder.name}_{len(self._extents)}.mcap"
        ended, self._part = self._part, _Part(self._folder / name)
        ended.close()
        self._extents[name] = self._part.extent

    def _information(self) -> dict[str, Any]:
        topics = [
            {
                "topic_metadata": {
                    "name": topic.name,
                    "type": topic.definition.name,
                    "serialization_format": "cdr",
                    "offered_qos_profiles": _qos(topic),
                    "type_description_hash": topic.definition.type_hash,
                },
                "message_count": count,
            }
            for topic, count in self._counts.items()
        ]
        return {
            "version": 9,
            "storage_identifier": "mcap",
            **self._whole.described(),
            "topics_with_message_count": topics,
            "compression_format": "",
            "compression_mode": "",
            "relative_file_paths": list(self._extents),
            "files": [{"path": name, **each.described()} for name, each in self._extents.items()],
            "custom_data": None,
            "ros_distro": "jazzy",
        }


@dataclass
class _Extent:
    first_ns: int = 0
    last_ns: int = 0
    count: int = 0

    def add(self, time_ns: int) -> None:
        self.first_ns = min(self.first_ns or time_ns, time_ns)
        self.last_ns = max(self.last_ns, time_ns)
        self.count += 1

    def described(self) -> dict[str, Any]:
        return {
            "starting_time": {"nanoseconds_since_epoch": self.first_ns},
            "duration": {"nanoseconds": self.last_ns - self.first_ns},
            "message_count": self.count,
        }


class _Part:
    """One MCAP file of the bag."""

    def __init__(self, path: Path) -> None:
        self.name, self.extent = path.name, _Extent()
        self._file = SealedFile(path)
        self._mcap = Writer(self._file)  # type: ignore[arg-type]
        self._mcap.start(profile="ros2")
        self._schemas: dict[str, int] = {}
        self._channels: dict[Topic, int] = {}

    def write(self, topic: Topic, time_ns: int, serialized: bytes) -> None:
        if topic not in self._channels:
            self._channels[topic] = self._register(topic)
        self._mcap.add_message(self._channels[topic], time_ns, serialized, time_ns)
        self.extent.add(time_ns)

    def flush(self) -> None:
        self._mcap.flush()
        self._file.commit(finished=False)

    def finish(self, metadata: str) -> None:
        self._mcap.add_metadata("rosbag2", {"serialized_metadata": metadata})
        self._mcap.finish()
        self._file.commit(finished=True)

    def close(self) -> None:
        self._file.close()

    def _register(self, topic: Topic) -> int:
        definition = topic.definition
        if definition.name not in self._schemas:
            schema = self._mcap.register_schema(
                definition.name, "ros2msg", definition.text.encode()
            )
            self._schemas[definition.name] = schema
        about = {
            "offered_qos_profiles": _dump(_qos(topic)),
            "topic_type_hash": definition.type_hash,
        }
        return self._mcap.register_channel(topic.name, "cdr", self._schemas[definition.name], about)


def _qos(topic: Topic) -> list[dict[str, Any]]:
    return [
        {
            "history": "keep_last",
            "depth": 1 if topic.latched else 200,
            "reliability": "reliable" if topic.reliable else "best_effort",
            "durability": "transient_local" if topic.latched else "volatile",
            "deadline": dict(_NEVER),
            "lifespan": dict(_NEVER),
            "liveliness": "automatic",
            "liveliness_lease_duration": dict(_NEVER),
            "avoid_ros_namespace_conventions": False,
        }
    ]


def _dump(value: Any) -> str:
    dumper = getattr(yaml, "CSafeDumper", yaml.SafeDumper)
    return str(yaml.dump(value, Dumper=dumper, sort_keys=False, allow_unicode=True))
