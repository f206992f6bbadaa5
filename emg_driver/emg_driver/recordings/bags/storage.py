"""The files of a rosbag2, MCAP or sqlite3, also as a crash leaves them."""

import re
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from tempfile import NamedTemporaryFile, TemporaryDirectory
from typing import Any

import zstandard
from mcap.reader import SeekingReader
from mcap.records import Channel, Message, Schema
from mcap.stream_reader import StreamReader
from mcap.writer import MCAP0_MAGIC

from emg_common.errors import UserError
from emg_driver.recordings.base import library_errors
from emg_driver.recordings.foreign import refuse_foreign

_ZSTD_MAGIC = b"\x28\xb5\x2f\xfd"
_SQLITE_MAGIC = b"SQLite f"
_STORAGE_NAME = re.compile(r"[^.].*?(\d*)\.(mcap|db3)(\.zstd)?")
_LARGEST_RECORD = 1 << 28


def storage_files(path: Path) -> list[Path]:
    """Return a bag's files in order. They are found by name, as a crash leaves no metadata."""
    if path.name == "metadata.yaml":
        path = path.parent
    if not path.is_dir():
        return [path]
    matches = (_STORAGE_NAME.fullmatch(each.name) for each in path.iterdir() if each.is_file())
    numbered = sorted((int(match[1] or 0), match[0]) for match in matches if match)
    return [path / name for _, name in numbered]


def topic_types(files: list[Path]) -> dict[str, str]:
    types: dict[str, str] = {}
    for file in files:
        with _opened(file) as (path, is_mcap):
            types |= _mcap_types(path) if is_mcap else _query(path, "SELECT name, type FROM topics")
    return types


def messages(files: list[Path], topic: str) -> Iterator[bytes]:
    """Yield one topic's serialized messages, in the order in which they were recorded."""
    query = (
        "SELECT data FROM messages WHERE topic_id IN (SELECT id FROM topics WHERE name = ?) "
        "ORDER BY id"
    )
    for file in files:
        with _opened(file) as (path, is_mcap):
            rows = (row[0] for row in _query(path, query, topic))
            for data in _mcap_messages(path, topic) if is_mcap else rows:
                packed = data.startswith(_ZSTD_MAGIC)
                yield zstandard.decompress(data, _LARGEST_RECORD) if packed else data


@contextmanager
def _opened(path: Path) -> Iterator[tuple[Path, bool]]:
    """Give the file, unpacked if need be, and whether it is MCAP."""
    with library_errors("bag"), path.open("rb") as file:
        start = file.read(len(MCAP0_MAGIC))
        if start.startswith(_ZSTD_MAGIC):
            file.seek(0)
            with NamedTemporaryFile() as unpacked:
                shutil.copyfileobj(zstandard.ZstdDecompressor().stream_reader(file), unpacked)
                unpacked.seek(0)
                yield Path(unpacked.name), unpacked.read(len(MCAP0_MAGIC)) == MCAP0_MAGIC
        elif start == _SQLITE_MAGIC or MCAP0_MAGIC.startswith(start):
            yield path, start != _SQLITE_MAGIC
        else:
            refuse_foreign(start + file.read(512), path.name)
            raise UserError(f"{path.name} is neither plain MCAP nor plain sqlite3")


def _query(path: Path, query: str, *values: str) -> Iterator[Any]:
    """SQLite leaves files beside a database that it reads, unless told that it cannot change."""
    log = path.with_name(f"{path.name}-wal")
    with ExitStack() as stack:
        mode = "immutable=1"
        if log.is_file() and log.stat().st_size:  # the newest messages, after a crash
            folder = stack.enter_context(TemporaryDirectory())
            shutil.copyfile(log, Path(folder, log.name))
            path, mode = Path(shutil.copyfile(path, Path(folder, path.name))), "mode=ro"
        database = sqlite3.connect(f"{path.resolve().as_uri()}?{mode}", uri=True)
        yield from stack.enter_context(closing(database)).execute(query, values)


def _mcap_types(path: Path) -> dict[str, str]:
    with path.open("rb") as file:
        indexed = _is_whole(path) and SeekingReader(file, record_size_limit=_LARGEST_RECORD)
        summary = indexed.get_summary() if indexed else None
    listed = [*summary.schemas.values(), *summary.channels.values()] if summary else []
    schemas, types = {}, {}
    for record in listed or _mcap_records(path):
        if isinstance(record, Schema):
            schemas[record.id] = record.name
        elif isinstance(record, Channel):
            types[record.topic] = schemas.get(record.schema_id, "")
    return types


def _mcap_messages(path: Path, topic: str) -> Iterator[bytes]:
    wanted = set()
    for record in _mcap_records(path):
        if isinstance(record, Channel) and record.topic == topic:
            wanted.add(record.id)
        elif isinstance(record, Message) and record.channel_id in wanted:
            yield record.data


def _mcap_records(path: Path) -> Iterator[Any]:
    """Yield the records up to the end, or up to the cut in a file that was cut short."""
    whole, size = _is_whole(path), path.stat().st_size
    with path.open("rb") as file:
        reader = StreamReader(file, validate_crcs=True, record_size_limit=_LARGEST_RECORD)
        try:
            for record in reader.records:
                if not whole and file.tell() >= size:
                    return  # the cut may be within this record
                yield record
        except Exception:
            if whole or file.tell() < size:
                raise


def _is_whole(path: Path) -> bool:
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - len(MCAP0_MAGIC), 1))
        return file.read() == MCAP0_MAGIC
