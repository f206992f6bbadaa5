"""Writing a file so that a failure leaves the old one whole."""

import os
import uuid
from contextlib import suppress
from pathlib import Path

from boltons.fileutils import atomic_save

from emg_common.errors import UserError


def write_atomically(path: Path, content: bytes) -> None:
    """Replace `path` with `content` in one step, making its folder if need be."""
    if path.is_dir():
        raise UserError(f"cannot write {path}: it is a folder")
    if path.exists() and not path.is_file():
        raise UserError(f"cannot write {path}: it is a device or a pipe")
    target = path.resolve()  # write through a link, not over it
    draft = target.with_name(f".{uuid.uuid4().hex}.part")  # two programs may write at once
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with atomic_save(str(target), part_file=draft.name) as file:
            file.write(content)
    except OSError as error:
        with suppress(OSError):
            draft.unlink()  # boltons leaves it when the disk is full
        raise UserError(f"cannot write {path}: {error.strerror}") from error
    sync_folder(target.parent)


def sync_folder(folder: Path) -> None:
    """A new name is on the disk only once its folder is: a lock must outlast a power cut."""
    with suppress(OSError):  # some network drives cannot
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)


def data_folder() -> Path:
    """Return where this user's profiles, and what the chair remembers, are kept."""
    return Path(os.environ.get("XDG_DATA_HOME") or "~/.local/share").expanduser() / "emgchair"
