"""What the chair must still know after a crash or a power cut, even on a full disk."""

import threading
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote

from emg_common.errors import UserError
from emg_common.files import data_folder, sync_folder
from wheelchair_hmi.settings import Settings


class Reminder:
    """A file that exists, or does not. A spare is renamed for it, which takes no room."""

    def __init__(self, path: Path) -> None:
        self.path, self._spare = path, path.with_name(f".{path.name}.spare")

    @property
    def stands(self) -> bool:
        try:
            self.path.lstat()
        except (FileNotFoundError, NotADirectoryError):
            return False
        except OSError:
            pass  # one that cannot be read holds
        return True

    def prepare(self) -> bool:
        """Say whether it could be set."""
        with suppress(OSError):
            self.path.parent.mkdir(parents=True, exist_ok=True)
            self._spare.touch()
            return True
        return False

    def set(self, stands: bool) -> None:
        if stands == self.stands:
            return
        if self.path.is_dir():
            raise UserError(f"cannot remove {self.path}: it is a folder")
        try:
            if stands:
                self.prepare()
            self._spare.replace(self.path) if stands else self.path.replace(self._spare)
        except OSError as error:
            verb = "write" if stands else "remove"
            raise UserError(f"cannot {verb} {self.path}: {error.strerror}") from error
        sync_folder(self.path.parent)


def lock_path(settings: Settings) -> Path | None:
    """A simulation must not unlock the real chair, nor answer its call."""
    if settings.lock_file:
        return Path(settings.lock_file).expanduser()
    if settings.start_armed:  # nobody sits in it
        return None
    return data_folder() / ("simulator-locked" if settings.simulated_base else "locked")


class Reminders:
    """Keeps named facts beside the lock's file, in a thread, so that no stop waits for the disk."""

    def __init__(
        self, lock: Path | None, names: Iterable[str], warn: Callable[[str], None]
    ) -> None:
        prefix = f"{lock.name}-".removesuffix("locked-") if lock else ""
        self._files = {
            name: Reminder(lock.with_name(prefix + quote(name, safe=""))) for name in names if lock
        }
        for each in self._files.values():
            each.prepare()
        #: Those that stood at the start, and then those that should.
        self.standing = frozenset(name for name, each in self._files.items() if each.stands)
        self._written = self.standing
        self._warn, self._changed = warn, threading.Event()

    def keep(self, names: frozenset[str]) -> None:
        if names != self.standing:
            self.standing = names
            self._changed.set()

    def serve(self, running: Callable[[], bool]) -> None:
        while running() or self._changed.is_set():
            if self._changed.wait(0.1):
                self._changed.clear()
                self._write(self.standing)

    def _write(self, wanted: frozenset[str]) -> None:
        # What is new comes first, so that a power cut between the two forgets nothing.
        changed = self._files.keys() & (wanted ^ self._written)
        for name in sorted(changed, key=lambda name: name not in wanted):
            try:
                self._files[name].set(name in wanted)
                self._written ^= {name}
            except UserError as error:
                self._warn(f"a restart would get this wrong: {error}")
