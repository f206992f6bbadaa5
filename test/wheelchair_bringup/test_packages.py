"""Each folder must be a complete ROS package, which the pip install does not show."""

import configparser
from xml.etree import ElementTree

import pytest

from testbed.package_kit import (
    FROM_PIP,
    PACKAGES,
    ROOT,
    data_files,
    imported,
    node_entry_points,
    rosdep_keys,
)

each_package = pytest.mark.parametrize("name", sorted(PACKAGES))


def setup_list(name, section, key):
    setup = configparser.ConfigParser()
    setup.read(PACKAGES[name] / "setup.cfg")
    listed = setup.get(section, key, fallback="").replace(",", "\n")
    return {line.strip() for line in listed.splitlines()}


@each_package
def test_every_node_runs_by_ros2_run(name):
    assert node_entry_points(name) <= setup_list(name, "options.entry_points", "console_scripts")


@each_package
def test_all_that_is_imported_is_declared(name):
    declared = ElementTree.parse(PACKAGES[name] / "package.xml").findall("exec_depend")
    assert rosdep_keys(name) <= {each.text for each in declared}
    manual = (ROOT / "docs/launch.md").read_text()
    for module in imported(name) & FROM_PIP.keys():
        assert FROM_PIP[module] in manual


@each_package
def test_colcon_installs_every_module_and_data_file(name):
    inner = PACKAGES[name] / name
    assert all((path.parent / "__init__.py").exists() for path in inner.rglob("*.py"))
    patterns = setup_list(name, "options.package_data", "*")
    for path in data_files(name):
        package = next(up for up in path.parents if (inner / up / "__init__.py").exists())
        installed = {found for each in patterns if each for found in (inner / package).glob(each)}
        assert inner / path in installed
