"""A program written against a release must keep working."""

import configparser
import subprocess
import sys
from functools import reduce
from importlib import import_module
from pathlib import Path

import pytest

from emg_common._released_names import MOVED
from emgchair.one_process import node_class
from testbed.package_kit import PACKAGES, ROOT
from testbed.public_names import parameters

LINES = [
    line
    for path in ROOT.glob("test/released/names-*.txt")
    for line in path.read_text().splitlines()
]
NAMES = [line for line in LINES if not line.startswith(("ros2 run ", "python -m "))]


def after(prefix):
    return [line.removeprefix(prefix) for line in LINES if line.startswith(prefix)]


def takes_the_old_calls(old, new):
    def by_position(listed):
        marks = [at for at, each in enumerate(listed) if each.startswith("*")]
        return [each.rstrip("=") for each in listed[: min(marks, default=len(listed))]]

    kept = all(each in new or f"{each}=" in new for each in old if each != "*")
    optional = all(each in old or each.endswith("=") or each[0] == "*" for each in new)
    return kept and optional and by_position(new)[: len(by_position(old))] == by_position(old)


def is_kept(line):
    module, _, name = line.partition(":")
    name, called, listed = name.removesuffix(")").partition("(")
    try:
        value = reduce(getattr, filter(None, name.split(".")), import_module(module))
    except (ImportError, AttributeError):
        return False
    old = listed.split(", ") if listed else []
    return not called or takes_the_old_calls(old, parameters(value))


def test_every_released_name_is_there_and_takes_the_same_calls():
    assert len(NAMES) > 1500
    assert [line for line in NAMES if not is_kept(line)] == []


@pytest.mark.parametrize(
    "line",
    [
        "emg_driver.gone",
        "emg_driver.errors:Gone",
        "emg_driver.files:write_atomically(content, path)",
        "emg_driver.files:write_atomically(path)",
        "emg_driver.files:write_atomically(path, content=)",
    ],
)
def test_a_break_would_be_noticed(line):
    assert not is_kept(line)


def test_the_table_holds_only_released_names_and_loads_nothing_twice():
    released = {line.partition("(")[0] for line in NAMES}
    assert MOVED.keys() <= released
    for old, new in MOVED.items():
        assert ":" in old or import_module(old) is import_module(new)


def test_old_paths_work_in_a_program_that_has_imported_nothing_else():
    code = (
        "from emg_driver.ros.node import SuiteNode; from wheelchair_base import whill_protocol; "
        "import wheelchair_hmi; assert wheelchair_hmi.decoder.Decoder; "
        "from wheelchair_base.habits import Habits; import emg_common.ros.node as new; "
        "assert new.SuiteNode is SuiteNode"
    )
    subprocess.run([sys.executable, "-P", "-W", "error::ImportWarning", "-c", code], check=True)


@pytest.mark.parametrize("entry", after("ros2 run "))
def test_every_released_executable_is_there(entry):
    package, executable = entry.split()
    setup = configparser.ConfigParser()
    setup.read(PACKAGES[package] / "setup.cfg")
    scripts = setup["options.entry_points"]["console_scripts"].strip().splitlines()
    module, function = dict(each.split(" = ") for each in scripts)[executable].split(":")
    assert callable(getattr(import_module(module), function))


def test_every_module_that_could_be_run_still_can():
    for name in after("python -m "):
        assert '__name__ == "__main__"' in Path(import_module(name).__file__).read_text()


def test_an_old_path_runs_with_python_m(ros):
    command = [sys.executable, "-P", "-m", "wheelchair_base.whill_node"]
    node = ros.spawn(command, stderr=subprocess.PIPE)
    assert "port must name" in node.communicate(timeout=60)[1]
    assert node.returncode == 2


def test_nodes_can_be_put_in_one_process_by_their_old_paths():
    assert node_class("wheelchair_base.simulator_node").__name__ == "SimulatorNode"
