import os
from pathlib import Path

from emg_common.files import write_atomically


def test_a_file_and_then_its_new_name_are_put_on_the_disk(tmp_path, monkeypatch):
    synced, fsync, lock = [], os.fsync, tmp_path / "locked"

    def note(handle):
        synced.append((Path(f"/proc/self/fd/{handle}").is_dir(), lock.exists()))
        fsync(handle)

    monkeypatch.setattr(os, "fsync", note)
    write_atomically(lock, b"yes")
    assert synced == [(False, False), (True, True)]
