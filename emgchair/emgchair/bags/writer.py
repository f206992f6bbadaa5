"""Writes a rosbag2 folder (MCAP, metadata version 9) that is whole after every `flush`."""

import io
import os
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml
from mcap.data_stream import RecordBuilder
from mcap.records import DataEnd, Footer
from mcap.writer import MCAP0_MAGIC, Writer

from emg_driver.errors import UserError
from emg_driver.files import write_atomically
from emgchair.bags.definitions import Definition

_NEVER = {"sec": 9223372036, "nsec": 854775807}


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
            self._file = _SealedFile(path / f"{path.name}_0.mcap")
        except FileExistsError:
            raise UserError(f"{path} exists already, and a bag is never overwritten") from None
        except OSError as error:
            raise UserError(f"cannot record to {path}: {error.strerror}") from error
        self._mcap = Writer(self._file)  # type: ignore[arg-type]
        self._mcap.start(profile="ros2")
        self._schemas: dict[str, int] = {}
        self._channels: dict[Topic, int] = {}
        self._counts: dict[Topic, int] = {}
        self._first_ns = self._last_ns = 0

    def write(self, topic: Topic, time_ns: int, serialized: bytes) -> None:
        if topic not in self._channels:
            self._channels[topic] = self._register(topic)
        self._mcap.add_message(self._channels[topic], time_ns, serialized, time_ns)
        self._counts[topic] = self._counts.get(topic, 0) + 1
        self._first_ns = min(self._first_ns or time_ns, time_ns)
        self._last_ns = max(self._last_ns, time_ns)

    def flush(self) -> None:
        self._mcap.flush()
        self._file.commit(finished=False)
        write_atomically(self._folder / "metadata.yaml", self._metadata().encode())

    def finish(self) -> None:
        """Add the index, which lets readers seek."""
        self.flush()
        self._mcap.add_metadata("rosbag2", {"serialized_metadata": _dump(self._information())})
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

    def _metadata(self) -> str:
        return _dump({"rosbag2_bagfile_information": self._information()})

    def _information(self) -> dict[str, Any]:
        def extent() -> dict[str, Any]:
            return {
                "starting_time": {"nanoseconds_since_epoch": self._first_ns},
                "duration": {"nanoseconds": self._last_ns - self._first_ns},
                "message_count": sum(self._counts.values()),
            }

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
            **extent(),
            "topics_with_message_count": topics,
            "compression_format": "",
            "compression_mode": "",
            "relative_file_paths": [self._file.name],
            "files": [{"path": self._file.name, **extent()}],
            "custom_data": None,
            "ros_distro": "jazzy",
        }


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


class _SealedFile:
    """Holds bytes back until `commit`, which ends the file with a footer that the next replaces.

    Most MCAP readers refuse a file without a footer, which is what a crash would leave.
    """

    def __init__(self, path: Path) -> None:
        self.name = path.name
        self._descriptor = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o666)
        self._pending = io.BytesIO()
        self._committed = 0
        records = RecordBuilder()
        DataEnd(data_section_crc=0).write(records)
        Footer(summary_start=0, summary_offset_start=0, summary_crc=0).write(records)
        self._seal = records.end() + MCAP0_MAGIC

    def write(self, data: bytes) -> int:
        return self._pending.write(data)

    def tell(self) -> int:
        return self._committed + self._pending.tell()

    def flush(self) -> None:
        """Wait for `commit`."""

    def commit(self, finished: bool) -> None:
        try:
            self._put(self._pending.getvalue() + (b"" if finished else self._seal))
            os.fdatasync(self._descriptor)
        except OSError:
            with suppress(OSError):
                os.ftruncate(self._descriptor, self._committed + len(self._seal))
                self._put(self._seal)
            raise
        self._committed, self._pending = self.tell(), io.BytesIO()

    def close(self) -> None:
        os.close(self._descriptor)

    def _put(self, data: bytes) -> None:
        done = 0
        while done < len(data):
            done += os.pwrite(self._descriptor, data[done:], self._committed + done)
