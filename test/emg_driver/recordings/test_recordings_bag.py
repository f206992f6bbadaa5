import shutil
import sqlite3
from contextlib import closing, suppress
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from emg_common.errors import UserError
from emg_driver.recordings import ReadOptions, open_recording
from testbed.bag_kit import BLOCKS, SAMPLES, write_bag


def read(path, **options):
    return list(open_recording(path, ReadOptions(**options)).blocks())


@pytest.mark.parametrize("packing", ["NONE", "FILE", "MESSAGE"])
@pytest.mark.parametrize("storage", ["MCAP", "SQLITE3"])
def test_either_storage_is_read_however_it_is_packed(tmp_path, storage, packing):
    bag = write_bag(tmp_path / "my ride", storage=storage, packing=packing)
    bag = bag.rename(tmp_path / "why? #1")
    for path in (bag, *(bag.iterdir() if packing != "FILE" else ())):
        (block,) = read(path)
        assert (block.rate_hz, block.channels, block.first_index) == (250, ("a", "bé"), 0)
        assert np.array_equal(block.samples, SAMPLES)


def test_big_endian_messages_and_chosen_channels(tmp_path):
    (block,) = read(write_bag(tmp_path / "bag", little_endian=False), channels=("bé",))
    assert np.array_equal(block.samples, SAMPLES[:, 1:])


def test_a_split_bag_is_read_in_order_without_its_metadata(tmp_path):
    (tmp_path / "bag").mkdir()
    for number, block in zip((2, 9, 10), BLOCKS, strict=True):
        (file,) = write_bag(tmp_path / str(number), [block]).glob("*.mcap")
        file.rename(tmp_path / "bag" / f"bag_{number}.mcap")
    assert np.array_equal(read(tmp_path / "bag")[0].samples, SAMPLES)


def test_lost_samples_are_a_gap_and_so_is_a_restart(tmp_path):
    bag = write_bag(tmp_path / "bag", [BLOCKS[0], BLOCKS[2], BLOCKS[0]])
    assert [block.first_index for block in read(bag)] == [0, 20, 280]


def test_the_raw_topic_is_found_or_asked_for(tmp_path):
    assert read(write_bag(tmp_path / "one", topic="/eog /ward/emg/raw"))
    two = write_bag(tmp_path / "two", topic="/a/emg/raw /b/emg/raw")
    with pytest.raises(UserError, match="--stream can pick from /a/emg/raw, /b/emg/raw"):
        read(two)
    assert read(two, stream="b/emg/raw")


@pytest.mark.parametrize(
    ("blocks", "cause"),
    [([], "no samples"), ([BLOCKS[0], replace(BLOCKS[1], rate_hz=500.0)], "rate or channels")],
)
def test_what_cannot_be_one_recording_is_refused(tmp_path, blocks, cause):
    with pytest.raises(UserError, match=cause):
        read(write_bag(tmp_path / "bag", blocks))


@pytest.mark.parametrize(("storage", "ending"), [("MCAP", "mcap"), ("SQLITE3", "db3")])
def test_damage_is_never_a_traceback(tmp_path, storage, ending):
    (path,) = write_bag(tmp_path / "bag", storage=storage).glob(f"*.{ending}")
    whole = path.read_bytes()

    @settings(max_examples=150)
    @given(st.integers(16, len(whole)), st.binary(min_size=1, max_size=8), st.booleans())
    def damage(at, junk, cut):
        path.write_bytes(whole[:at] + (b"" if cut else junk + whole[at + len(junk) :]))
        with suppress(UserError):
            assert all(block.samples.shape[1] == len(block.channels) for block in read(path))

    damage()


@pytest.mark.parametrize("crashed", [False, True])
def test_reading_a_database_leaves_nothing_beside_it(tmp_path, crashed):
    (path,) = write_bag(tmp_path / "bag", storage="SQLITE3").glob("*.db3")
    count = len(list(read(path)))
    with closing(sqlite3.connect(path)) as database:
        database.execute("PRAGMA journal_mode = WAL")  # as `ros2 bag record` may
        with database:
            database.execute("CREATE TABLE kept AS SELECT * FROM messages")
            database.execute("DELETE FROM messages")
        database.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        with database:
            database.execute("INSERT INTO messages SELECT * FROM kept")
        if crashed:  # the messages are in the log alone
            shutil.copytree(path.parent, tmp_path / "left", ignore=shutil.ignore_patterns("*-shm"))
            path = tmp_path / "left" / path.name
    before = sorted(path.parent.iterdir())
    assert len(list(read(path))) == count > 0
    assert sorted(path.parent.iterdir()) == before
