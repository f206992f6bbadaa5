import fcntl
import os
from pathlib import Path

import pytest

from testbed.seeding import seed_properties

os.environ.setdefault("OMP_NUM_THREADS", "1")

seed_properties()

#: Files that run in real time without the `ros` fixture.
LIVE_FILES = {
    "test_launch_plans.py",
    "test_library_sources.py",
    "test_live_faults.py",
    "test_network.py",
    "test_own_headband.py",
    "test_page_server.py",
    "test_whill_node.py",
}
#: Started first, so that no worker is left with one at the end.
LONG_FILES = (
    "test_live_faults.py",
    "test_drive.py",
    "test_page_calibration.py",
    "test_real_recognition.py",
    "test_whole_day.py",
)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if {"ros", "gazebo", "page"} & {*item.fixturenames} or item.path.name in LIVE_FILES:
            item.add_marker("live")
        if "gazebo" in item.fixturenames:
            item.add_marker("gazebo")
        # Two browsers at once would starve their chairs, which then rightly stop.
        group = "browser" if "page" in item.fixturenames else item.path.stem
        if not item.get_closest_marker("xdist_group"):
            item.add_marker(pytest.mark.xdist_group(group))
    items.sort(key=lambda item: item.path.name not in LONG_FILES)


@pytest.fixture(scope="session")
def data():
    """The folder of public recordings, which is not part of the project."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        if os.environ.get("CI"):
            pytest.fail(f"CI needs the public recordings in {folder}")
        pytest.skip(f"the public recordings are not in {folder}")
    return folder


@pytest.fixture(scope="session")
def gazebo():
    """Skips where Gazebo is not installed, but never in CI."""
    from emg_common.errors import UserError
    from wheelchair_base.gazebo.installation import find_installation

    reason = ""
    try:
        if not find_installation().has_bindings:
            reason = "these tests need Gazebo's Python bindings, as conda-forge has them"
    except UserError as error:
        reason = str(error)
    if reason:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


@pytest.fixture
def ros():
    """A ROS domain of this test's own: see `ros_kit.Ros`."""
    from testbed.ros_kit import Ros

    with Ros() as domain:
        yield domain


@pytest.fixture(scope="session")
def muse_profile(data, tmp_path_factory):
    """The path of a profile made from `muse/calibrate`."""
    from emgchair.cli import main

    folder = tmp_path_factory.getbasetemp()
    path = (folder.parent if "PYTEST_XDIST_WORKER" in os.environ else folder) / "muse.json"
    with path.with_suffix(".lock").open("w") as lock:  # one worker calibrates for all
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not path.exists():
            assert main(["calibrate", str(data / "muse/calibrate"), "-o", str(path)]) == 0
    return path


@pytest.fixture(scope="module")
def browser():
    """No wider in scope: while it lasts, nothing else in this thread can run an event loop."""
    from testbed.page_kit import chromium

    with chromium() as launched:
        yield launched


@pytest.fixture
def page(browser):
    from testbed.page_kit import new_page

    with new_page(browser) as opened:
        yield opened
