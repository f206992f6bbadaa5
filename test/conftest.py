import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("OMP_NUM_THREADS", "1")

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    """The folder of public recordings, which is not part of the project."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        if os.environ.get("CI"):
            pytest.fail(f"CI needs the public recordings in {folder}")
        pytest.skip(f"the public recordings are not in {folder}")
    return folder


@pytest.fixture
def ros():
    """A ROS domain of this test's own: see `ros_kit.Ros`."""
    from ros_kit import Ros

    with Ros() as domain:
        yield domain


@pytest.fixture(scope="session")
def muse_profile(data, tmp_path_factory):
    """The path of a profile made from `muse/calibrate`."""
    from emgchair.cli import main

    path = tmp_path_factory.mktemp("muse") / "profile"
    assert main(["calibrate", str(data / "muse/calibrate"), "-o", str(path)]) == 0
    return path
