"""Finds Gazebo, and what can bridge it to ROS."""

import os
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path

from emg_common.errors import UserError

VARIABLE = "EMGCHAIR_GAZEBO"
#: Where `make gazebo` puts it: beside the venv.
OWN_PREFIX = Path(sys.prefix).parent / ".gazebo"
_WINDOW = "libexec/gz/sim*/gz-sim-gui-client"
_ADVICE = (
    "run `make gazebo` in the checkout; or, with ROS 2 Jazzy, "
    "sudo apt install ros-jazzy-ros-gz, then source /opt/ros/jazzy/setup.bash"
)


def find_ros_program(package: str, executable: str) -> str | None:
    """Return the path that `ros2 run` would start. Run directly, it gets our signals itself."""
    prefixes = filter(None, os.environ.get("AMENT_PREFIX_PATH", "").split(os.pathsep))
    folders = os.pathsep.join(str(Path(prefix, "lib", package)) for prefix in prefixes)
    return shutil.which(executable, path=folders)


@dataclass(frozen=True)
class Installation:
    gz: Path
    #: The path of ros_gz_bridge, or "" where ours takes its place.
    ros_bridge: str = ""

    @property
    def prefix(self) -> Path:
        return self.gz.parents[1]

    @property
    def python(self) -> Path:
        """Gazebo's bindings are built for this Python, not for ours."""
        return self.gz.with_name("python3")

    @property
    def from_conda(self) -> bool:
        return (self.prefix / "conda-meta").is_dir()

    @property
    def has_bindings(self) -> bool:
        bindings = self.prefix.glob("lib/python3*/*-packages/gz/transport*")
        return self.python.exists() and any(bindings)

    @property
    def since_jetty(self) -> bool:
        return any(self.prefix.glob(_WINDOW))

    def window_command(self) -> tuple[str, ...]:
        """Since Jetty `gz sim -g` starts the window as a child, which would outlive it."""
        clients = sorted(self.prefix.glob(_WINDOW))
        return (str(clients[-1]),) if clients else (str(self.gz), "sim", "-g")

    def environment(self) -> dict[str, str]:
        """Return what Gazebo's programs need changed in this process's environment."""
        if not self.from_conda:
            # The ROS wheels add their own libraries, which must not stand in for the system's.
            folders = filter(None, os.environ.get("LD_LIBRARY_PATH", "").split(os.pathsep))
            ordered = sorted(folders, key=lambda folder: Path(folder).is_relative_to(sys.prefix))
            return {"LD_LIBRARY_PATH": os.pathsep.join(ordered)}
        # As if it were activated, and no ROS had been sourced.
        return {
            "LD_LIBRARY_PATH": "",
            "GZ_CONFIG_PATH": str(self.prefix / "share/gz"),
            "OGRE2_RESOURCE_PATH": str(self.prefix / "lib/OGRE-Next"),
            "PATH": os.pathsep.join([str(self.gz.parent), os.environ.get("PATH", os.defpath)]),
        }


def find_installation() -> Installation:
    """Raise `UserError`, naming what is missing, unless there is a Gazebo that can be bridged."""
    if named := os.environ.get(VARIABLE):
        chosen = Installation(Path(named).absolute() / "bin/gz")
        if not (chosen.gz.exists() and chosen.has_bindings):
            raise UserError(f"{VARIABLE} is {named}, which has no bin/gz with its Python bindings")
        return chosen
    gz, bridge = shutil.which("gz"), find_ros_program("ros_gz_bridge", "parameter_bridge")
    if gz:
        on_path = Installation(Path(gz).absolute())
        # ROS's bridge speaks only to the version of Gazebo that it was built for.
        if on_path.has_bindings and (on_path.from_conda or not bridge):
            return on_path
        if bridge:
            return Installation(on_path.gz, bridge)
    if (own := Installation(OWN_PREFIX / "bin/gz")).has_bindings:
        return own
    missing = ["Gazebo (no `gz` on PATH)"] * (not gz)
    missing += ["ros_gz_bridge (not on AMENT_PREFIX_PATH)"] * (not bridge)
    raise UserError(f"cannot find {' or '.join(missing)}: {_ADVICE}")
