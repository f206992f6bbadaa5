"""The launch arguments that several files take, and their checked values."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from emg_common.errors import UserError
from emg_common.ros.names import checked_name
from emg_common.spelling import SURELY, did_you_mean, nearest
from wheelchair_base.course import COURSES, DEFAULT_COURSE
from wheelchair_bringup.parameter_files import settings_of


@dataclass(frozen=True)
class Argument:
    name: str
    #: None if it must be given.
    default: str | None
    description: str
    choices: tuple[str, ...] = ()


def switch(name: str, default: bool, description: str) -> Argument:
    return Argument(name, str(default).lower(), description, ("true", "false", "True", "False"))


EVERYWHERE = (
    Argument("namespace", "/", "Moves every node, topic and service"),
    switch("one_process", True, "Run the nodes in one process, or else each in its own"),
    Argument("params_file", "", "A ROS parameter file, laid over the shipped one"),
    switch("record", False, "Record a bag"),
    Argument("record_to", "", "The bag's folder; named by the time if empty"),
    Argument("peer", "", "The address of a second computer; without one, ROS stays on this host"),
)
DRIVING = (
    switch("page", True, "Serve the web page on 127.0.0.1"),
    Argument("port", "", "The page's port; that of `emgchair drive` if empty"),
    switch("stamped", True, "cmd_vel is TwistStamped, or else Twist"),
)
SIMULATED = (
    Argument("course", DEFAULT_COURSE, f"The course: {', '.join(COURSES)}, home or home:SEED"),
    switch("rviz", False, "Open RViz"),
)
RIDER = (
    Argument("source", "synthetic", "As --source, or `remote` if emg/raw comes from elsewhere"),
    Argument("profile", "", "The rider's profile; the synthetic person needs none"),
    switch("armed", False, "Skip the first arming"),
)


@dataclass(frozen=True)
class Given:
    """The values of one launch."""

    values: Mapping[str, str]
    #: The package's installed folder.
    share: Path
    #: Lasts as long as the launch.
    scratch: Path
    #: From a parent launch: PushRosNamespace, SetRemap, and SetParameter's pairs and files.
    pushed_namespace: str = ""
    remappings: Sequence[tuple[str, str]] = ()
    parameters: Sequence[tuple[str, Any] | str] = ()

    def __getitem__(self, name: str) -> str:
        return self.values[name]

    def flag(self, name: str) -> bool:
        return self.values.get(name, "").lower() == "true"

    def number(self, name: str, low: float, high: float) -> float:
        try:
            value = float(self[name])
        except ValueError:
            value = math.nan
        if not low <= value <= high:
            raise UserError(f"{name} must be a number from {low:g} to {high:g}, not {self[name]!r}")
        return value

    def path(self, name: str) -> str:
        """Expand `~`, which the shell leaves alone after `:=`."""
        return str(Path(self[name]).expanduser()) if self[name].startswith("~/") else self[name]

    def ros_name(self, name: str) -> str:
        return checked_name(self[name], f"{name}:={self[name]}")

    @property
    def namespace(self) -> str:
        ours = "/" + self.ros_name("namespace").strip("/") if self["namespace"].strip("/") else ""
        pushed = self.pushed_namespace.rstrip("/")
        if ours and self["namespace"].startswith("/"):
            return ours
        # A parent that pushes its own `namespace` argument hands that one to us as well.
        return (pushed if pushed.endswith(ours) else pushed + ours) or "/"


def check_names(passed: Iterable[str], arguments: Sequence[Argument], alone: bool) -> None:
    """Refuse an argument that would do nothing. A parent may pass on some of its own."""
    known, settings = [each.name for each in arguments], settings_of("supervisor")
    for name in passed:
        if name in known or name.startswith("launch-prefix"):
            continue
        if meant := nearest(name, known, SURELY):
            raise UserError(f"there is no argument {name}:=; did you mean {meant}:=?")
        if meant := nearest(name, settings, SURELY):
            raise UserError(
                f"there is no argument {name}:=; did you mean the supervisor's setting {meant}? "
                "That goes in params_file:=FILE"
            )
        if alone:
            raise UserError(f"there is no argument {name}:={did_you_mean(name, known)}")
