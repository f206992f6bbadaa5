"""The manual must keep up with the code."""

import re
from dataclasses import fields
from pathlib import Path

import pytest

from emgchair.cli import _COMMANDS, main
from wheelchair_hmi.settings import Settings
from wheelchair_hmi.state import ROUTINE_REASONS, Reason

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def test_every_link_leads_to_a_file_and_a_heading():
    broken = []
    for page in PAGES:
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in _anchors(target)):
                broken.append(f"{page.name}: {path}#{anchor}")
    assert not broken


def _anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_the_reference_gives_each_setting_its_default():
    text = (ROOT / "docs/reference.md").read_text()
    for each in fields(Settings):
        default = f"{each.default:g} |" if isinstance(each.default, float) else ""
        assert f"| `{each.name}` | {default}" in text


def test_the_manual_names_every_fault_and_only_tests_that_exist():
    text = "".join((ROOT / f"docs/{name}.md").read_text() for name in ("how-it-works", "hazards"))
    for reason in set(Reason) - {Reason.NONE, *ROUTINE_REASONS}:
        assert f"`{reason}`" in text
    tests = "".join(path.name + path.read_text() for path in (ROOT / "test").rglob("test_*.py"))
    assert not [name for name in re.findall(r"`(test_[\w.]+)`", text) if name not in tests]


@pytest.mark.parametrize("command", _COMMANDS)
def test_each_command_is_in_the_reference_and_has_help(command, capsys):
    assert f"| `{command}" in (ROOT / "docs/reference.md").read_text()
    with pytest.raises(SystemExit) as ending:
        main([command, "--help"])
    assert ending.value.code == 0
    assert f"emgchair {command}" in capsys.readouterr().out


def test_the_python_example_prints_what_the_reference_says(tmp_path, monkeypatch, capsys):
    text = (ROOT / "docs/reference.md").read_text().partition("## From Python")[2]
    monkeypatch.chdir(tmp_path)
    assert main(re.search(r"`emgchair (synth .*?)`", text)[1].split()) == 0
    capsys.readouterr()
    exec(re.search(r"```python\n(.*?)```", text, re.DOTALL)[1], {})
    assert capsys.readouterr().out.split() == ["SU", "TL"]


def test_every_file_that_the_manual_names_exists():
    files = [str(path) for folder in ROOT.glob("[a-z]*/") for path in folder.rglob("*.py")]
    named = {name for page in PAGES for name in re.findall(r"\w+/[\w/]+\.py", page.read_text())}
    assert [name for name in named if not any(file.endswith(name) for file in files)] == []
