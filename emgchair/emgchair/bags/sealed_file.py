"""An MCAP file that a crash cannot leave without its footer."""

import io
import os
from contextlib import suppress
from pathlib import Path

from mcap.data_stream import RecordBuilder
from mcap.records import DataEnd, Footer
from mcap.writer import MCAP0_MAGIC


class SealedFile:
    """Holds bytes back until `commit`, which ends the file with a footer that the next replaces.

    Most MCAP readers refuse a file without a footer, which is what a crash would leave.
    """

    def __init__(self, path: Path) -> None:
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
