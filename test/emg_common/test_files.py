import os
from pathlib import Path

import pytest

from emg_common.errors import UserError
from emg_common.files import write_atomically


def test_a_file_and_then_its_new_name_are_put_on_the_disk(tmp_path, monkeypatch):
    synced, fsync, lock = [], os.fsync, tmp_path / "locked"

    def note(handle):
        synced.append((Path(f"/proc/self/fd/{handle}").is_dir(), lock.exists()))
        fsync(handle)

    monkeypatch.setattr(os, "fsync", note)
    write_atomically(lock, b"yes")
    assert synced == [(False, False), (True, True)]


def test_a_link_stays_a_link_and_a_private_file_stays_private(tmp_path):
    (target := tmp_path / "target").touch(0o600)
    (link := tmp_path / "link").symlink_to(target)
    write_atomically(link, b"new")
    assert link.is_symlink()
    assert (target.read_bytes(), target.stat().st_mode & 0o777) == (b"new", 0o600)


def test_a_full_disk_leaves_the_old_file_and_no_draft(tmp_path, monkeypatch):
    def full(_handle):
        raise OSError(28, "No space left on device")

    (path := tmp_path / "profile").write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(UserError, match="profile: No space left"):
        write_atomically(path, b"new")
    assert [each.read_bytes() for each in tmp_path.iterdir()] == [b"old"]
