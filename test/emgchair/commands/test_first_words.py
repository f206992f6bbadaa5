"""What the command line says to someone who has not read the manual."""

import argparse
import shlex
import tomllib
from pathlib import Path

import pytest

from emg_driver.sources import DEVICES
from emgchair.cli import _COMMANDS, main
from emgchair.commands.examples import epilog

ROOT = Path(__file__).parents[3]


def test_the_bare_command_prints_help_with_each_kind_of_source(capsys):
    assert main([]) == 0
    printed = capsys.readouterr().out
    assert all(f"\n    {name}" in printed for name in _COMMANDS)
    assert all(f"  {kind}:" in printed for kind in DEVICES)


def test_the_version_is_that_of_every_package(capsys):
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    with pytest.raises(SystemExit):
        main(["--version"])
    assert capsys.readouterr().out == f"emgchair {version}\n"
    assert all(f">{version}<" in path.read_text() for path in ROOT.glob("*/package.xml"))


@pytest.mark.parametrize("command", _COMMANDS)
def test_each_example_is_a_command_that_parses(command, monkeypatch):
    parse, parsed = argparse.ArgumentParser.parse_args, []

    def only_parse(parser, argv):
        parsed.append(parse(parser, argv).command)
        return argparse.Namespace(run=lambda _: 0)

    monkeypatch.setattr(argparse.ArgumentParser, "parse_args", only_parse)
    for line in epilog(command).splitlines():
        if line.startswith("  emgchair "):
            assert main(shlex.split(line)[1:]) == 0
    assert set(parsed) == {command}
