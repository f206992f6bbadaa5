"""Which Gazebo is chosen, and what `make gazebo` does. Empty files stand for the programs."""

import pytest

from emg_common.errors import UserError
from emgchair.cli import main
from wheelchair_base.gazebo import install, installation
from wheelchair_base.gazebo.programs import find_gazebo


def program(path, script=""):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)
    return str(path)


def conda_gazebo(prefix):
    for folder in ("conda-meta", "lib/python3.11/site-packages/gz/transport"):
        (prefix / folder).mkdir(parents=True)
    program(prefix / "bin/python3")
    return program(prefix / "bin/gz")


@pytest.fixture(autouse=True)
def bare_machine(monkeypatch, tmp_path):
    monkeypatch.delenv("EMGCHAIR_GAZEBO", raising=False)
    monkeypatch.setenv("PATH", str(tmp_path / "usr/bin"))
    monkeypatch.setenv("AMENT_PREFIX_PATH", str(tmp_path / "ros"))
    for module in (install, installation):
        monkeypatch.setattr(module, "OWN_PREFIX", tmp_path / ".gazebo")


def test_drive_says_what_is_missing(capsys):
    assert main(["drive", "--headless", "--base", "gazebo"]) == 2
    message = capsys.readouterr().err
    assert all(word in message for word in ("`gz`", "ros_gz_bridge", "apt install", "make gazebo"))


def test_the_named_one_comes_before_ros_and_ros_before_our_own(monkeypatch, tmp_path):
    own = conda_gazebo(tmp_path / ".gazebo")
    assert find_gazebo()[0] == own
    system = program(tmp_path / "usr/bin/gz")
    assert find_gazebo()[0] == own  # nothing can bridge the system's
    bridge = program(tmp_path / "ros/lib/ros_gz_bridge/parameter_bridge")
    assert find_gazebo() == (system, bridge)
    named = conda_gazebo(tmp_path / "named")
    monkeypatch.setenv("EMGCHAIR_GAZEBO", str(tmp_path / "named"))
    assert find_gazebo()[0] == named


def test_the_bridge_of_ros_is_never_paired_with_a_gazebo_from_conda(tmp_path):
    bridge = program(tmp_path / "ros/lib/ros_gz_bridge/parameter_bridge")
    conda_gazebo(tmp_path / "usr")
    assert find_gazebo()[1] != bridge


def test_a_wrong_variable_is_named_and_nothing_is_installed(monkeypatch, tmp_path, capsys):
    program(tmp_path / "usr/bin/conda", f": > {tmp_path}/ran")
    monkeypatch.setenv("EMGCHAIR_GAZEBO", str(tmp_path))
    with pytest.raises(UserError, match="EMGCHAIR_GAZEBO"):
        find_gazebo()
    assert install.main() == 2
    assert "EMGCHAIR_GAZEBO" in capsys.readouterr().err
    assert not (tmp_path / "ran").exists()


def test_with_no_installer_it_says_how_to_get_one(capsys):
    assert install.main() == 2
    assert "micromamba-installation" in capsys.readouterr().err


@pytest.mark.parametrize("installer", ["micromamba", "mamba", "conda"])
def test_it_says_the_size_first_and_keeps_nothing_of_a_failure(tmp_path, capfd, installer):
    script = f'echo "$@"; /bin/mkdir {tmp_path}/.gazebo; exit 3'
    program(tmp_path / "usr/bin" / installer, script)
    assert install.main() == 2
    output, errors = capfd.readouterr()
    assert output.index("GB") < output.index("--override-channels --channel conda-forge")
    assert "status 3" in errors
    assert not (tmp_path / ".gazebo").exists()
