"""The command lines of Gazebo and its bridge, for `drive` and the launch file alike."""

import os
import shutil
import sys
from dataclasses import dataclass, field
from pathlib import Path

from emg_common.errors import UserError
from wheelchair_base.course import Course
from wheelchair_base.gazebo.world import BRIDGE_CONFIG, write_world

_INSTALL = "sudo apt install ros-jazzy-ros-gz, then source /opt/ros/jazzy/setup.bash"


@dataclass(frozen=True)
class Program:
    name: str
    command: tuple[str, ...]
    environment: dict[str, str] = field(default_factory=dict)
    #: The run ends when this does.
    vital: bool = True

    @property
    def tied_command(self) -> list[str]:
        """The command, such that the kernel ends it if whatever started it is killed."""
        tie = ["setpriv", "--pdeathsig", "KILL"] if shutil.which("setpriv") else []
        return [*tie, *self.command]


def find_ros_program(package: str, executable: str) -> str | None:
    """Return the path that `ros2 run` would start. Run directly, it gets our signals itself."""
    prefixes = filter(None, os.environ.get("AMENT_PREFIX_PATH", "").split(os.pathsep))
    folders = os.pathsep.join(str(Path(prefix, "lib", package)) for prefix in prefixes)
    return shutil.which(executable, path=folders)


def find_gazebo() -> tuple[str, str]:
    """Return the paths of `gz` and of its bridge, or raise `UserError`."""
    gz, bridge = shutil.which("gz"), find_ros_program("ros_gz_bridge", "parameter_bridge")
    if not (gz and bridge):
        missing = ["Gazebo Harmonic (no `gz` on PATH)"] * (not gz)
        missing += ["ros_gz_bridge (not on AMENT_PREFIX_PATH)"] * (not bridge)
        raise UserError(f"cannot find {' or '.join(missing)}: {_INSTALL}")
    return gz, bridge


def gazebo_programs(
    folder: Path, course: Course, sensors: bool, window: bool, namespace: str = "/"
) -> list[Program]:
    """Write the world into `folder`. Raise `UserError`, naming it, if anything is missing."""
    gz, bridge = find_gazebo()
    environment = _environment(namespace)
    has_screen = bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))
    offscreen = ["--headless-rendering"] * (sensors and not has_screen)
    world = write_world(folder, course, sensors)
    config = shutil.copy(BRIDGE_CONFIG, folder)  # a short path that needs no quoting
    settings = ("--ros-args", "-r", f"__ns:={namespace}", "-p", f"config_file:={config}")
    programs = [
        Program("gazebo", (gz, "sim", "-s", "-r", *offscreen, str(world)), environment),
        Program("ros_gz_bridge", (bridge, *settings), environment),
    ]
    if window and has_screen:
        programs.append(Program("gazebo_window", (gz, "sim", "-g"), environment, vital=False))
    return programs


def _environment(namespace: str) -> dict[str, str]:
    domain = os.environ.get("ROS_DOMAIN_ID") or "0"
    defaults = {
        "GZ_IP": "127.0.0.1",
        # Two simulations that ROS keeps apart must not share Gazebo's topics.
        "GZ_PARTITION": f"emgchair_{domain}{namespace.rstrip('/').replace('/', '_')}",
    }
    environment = {name: os.environ.get(name) or value for name, value in defaults.items()}
    environment["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
    # The ROS wheels add their own libraries, which must not stand in for the system's.
    folders = filter(None, os.environ.get("LD_LIBRARY_PATH", "").split(os.pathsep))
    ordered = sorted(folders, key=lambda folder: Path(folder).is_relative_to(sys.prefix))
    return environment | {"LD_LIBRARY_PATH": os.pathsep.join(ordered)}
