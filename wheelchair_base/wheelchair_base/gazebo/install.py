"""Installs Gazebo from conda-forge unless one is found, for `make gazebo`."""

import shutil
import subprocess
import sys

from emg_common.errors import UserError
from emg_common.notices import tell
from wheelchair_base.gazebo.installation import OWN_PREFIX, VARIABLE, find_installation

_PACKAGES = ("python=3.11", "gz-sim=10", "gz-transport-python", "gz-msgs-python", "mesalib")
_INSTALLERS = ("micromamba", "mamba", "conda")
_NO_INSTALLER = (
    "installing Gazebo takes micromamba, mamba or conda, and none is on PATH. Get one as "
    "https://mamba.readthedocs.io/en/latest/installation/micromamba-installation.html describes"
)


def _install() -> None:
    installer = next(filter(None, map(shutil.which, _INSTALLERS)), None)
    if not installer:
        raise UserError(_NO_INSTALLER)
    print(
        f"Installing Gazebo from conda-forge into {OWN_PREFIX}. "
        "This downloads about 0.9 GB, and takes 3.2 GB of disk.",
        flush=True,
    )
    channel = ("--override-channels", "--channel", "conda-forge")
    command = [installer, "create", "--yes", "--quiet", "--prefix", str(OWN_PREFIX), *channel]
    status = None
    try:
        status = subprocess.run([*command, *_PACKAGES], check=False).returncode
    finally:
        if status != 0:  # half an installation must not pass for a whole one
            shutil.rmtree(OWN_PREFIX, ignore_errors=True)
    if status:
        raise UserError(f"{installer} could not install Gazebo, and ended with status {status}")


def _ensure() -> None:
    try:
        find_installation()
    except UserError as error:
        if VARIABLE in str(error):
            raise
        _install()


def main() -> int:
    try:
        _ensure()
        print(f"Gazebo is at {find_installation().gz}")
    except UserError as error:
        tell(str(error))
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
