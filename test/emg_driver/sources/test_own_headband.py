"""The real BrainFlow, over an emulated radio, must keep to the rider's own Muse."""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import brainflow
import pytest

from emg_common.errors import UserError
from emg_driver.recordings import ReadOptions
from emg_driver.recordings.channels import numbered_channels
from emg_driver.sources import own_headband
from emg_driver.sources.device import Connection, DeviceSource
from emg_driver.sources.own_headband import open_own_source
from testbed import emulators

OWN, STRANGER = "00:55:DA:00:00:01 Muse-0001 0\n", "00:55:DA:00:00:02 Muse-0002 512\n"
OPEN = """
import os, sys, time
from pathlib import Path
from emg_common.errors import UserError
from emg_driver.recordings import ReadOptions
from emg_driver.sources.own_headband import open_own_source
try:
    source = open_own_source("brainflow:muse_2,timeout=1", ReadOptions())
except UserError as error:
    sys.exit(str(error))
levels = {source.read(10).samples[-1, 0]}
for in_range, awaited in zip(sys.argv[1::2], sys.argv[2::2]):
    Path(os.environ["MUSE_RADIO"]).write_text(in_range)
    while awaited not in "".join(source.notices()):
        if block := source.read(0.1):
            levels.add(block.samples[-1, 0])
print(*levels | {source.read(10).samples[-1, 0]}, flush=True)
os._exit(0)
"""


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    """A BrainFlow that finds the emulator where it looks for SimpleBLE: beside itself."""
    folder = tmp_path_factory.mktemp("radio")
    theirs, ours = Path(brainflow.__file__).parent, folder / "brainflow"
    shutil.copytree(theirs, ours, ignore=shutil.ignore_patterns("lib"))
    (ours / "lib").mkdir()
    shutil.copy(theirs / "lib/libBoardController.so", ours / "lib")
    source = Path(emulators.__file__).with_name("muse_radio.cpp")
    build = ["c++", "-std=c++20", "-shared", "-fPIC", "-pthread", source]
    subprocess.run([*build, "-o", ours / "lib/libsimpleble-c.so"], check=True)
    return folder


@pytest.fixture
def start(library, tmp_path):
    def run(in_range, *later):
        (tmp_path / "radio").write_text(in_range)
        variables = {"PYTHONPATH": library, "MUSE_RADIO": tmp_path / "radio"}
        variables["LD_PRELOAD"] = library / "brainflow/lib/libsimpleble-c.so"
        result = subprocess.run(
            [sys.executable, "-P", "-c", OPEN, *later],
            env=os.environ | variables | {"XDG_DATA_HOME": tmp_path},
            capture_output=True,
            text=True,
            timeout=30,
        )
        assert result.returncode in (0, 1), result.stderr
        return result

    return run


def test_a_muse_that_drops_out_is_waited_for_and_no_other_is_taken_even_after_a_restart(start):
    run = start(OWN, STRANGER, "did not start", STRANGER + OWN, "is back")
    assert run.stdout == "0.0\n", run.stderr
    assert "keeps to the headband that it first used" in start(STRANGER).stderr
    assert start(OWN + STRANGER).stdout == "0.0\n"


def test_of_two_muses_in_range_neither_is_guessed_at(start, tmp_path):
    assert "Muse-0001 (00:55:DA:00:00:01) and Muse-0002" in start(OWN + STRANGER).stderr
    assert not (tmp_path / "emgchair").exists()


def test_a_device_that_cannot_be_told_from_another_is_not_looked_for_again():
    class Nameless(Connection):
        rate_hz, channels, anonymous = 250.0, numbered_channels(1), "takes any"

        def poll(self):
            raise OSError

        def close(self):
            pass

    source = DeviceSource("radio:x", lambda *_: Nameless(), "x", ReadOptions())
    with source, pytest.raises(UserError, match=r"was lost\. It takes any"):
        source.read(10)


def test_the_default_sound_card_is_refused():
    with pytest.raises(UserError, match="microphone"):
        open_own_source("audio:default", ReadOptions())


@pytest.mark.parametrize("spec", ["brainflow:muse_2", "lsl:Muse"])
@pytest.mark.parametrize(
    "text", ["", "[]", '{"sources": 3}', '{"sources": {"lsl:Muse": null}}', "[" * 10**5], ids=len
)
def test_with_a_damaged_memory_no_headband_is_trusted(spec, text, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    (memory := tmp_path / "emgchair/headbands.json").parent.mkdir()
    memory.write_text(text)
    assert not open_own_source("synthetic", ReadOptions()).unfit_to_drive  # it needs no memory
    found = SimpleNamespace(own_spec=f"{spec},serial_number=neighbour", anonymous="")
    monkeypatch.setattr(own_headband, "open_source", lambda *_: found)
    assert f"{memory} cannot be read" in open_own_source(spec, ReadOptions()).unfit_to_drive
    assert memory.read_text() == text
