"""The command lines of Gazebo and its bridge, for `drive` and the launch file alike."""

import os
import secrets
import shutil
import sys
from dataclasses import dataclass, field
from pathlib import Path

import yaml

from emg_common.ros.network import LOOPBACK, PEERS_VARIABLE, ros_environment
from emg_common.ros.process import PARENT_VARIABLE
from wheelchair_base.course import Course
from wheelchair_base.gazebo.installation import find_installation
from wheelchair_base.gazebo.world import BRIDGE_CONFIG, write_world

_OUR_BRIDGE = Path(__file__).with_name("bridge_node.py")
_WINDOW_CONFIG = Path(__file__).with_name("window.config")
_ERRORS_ONLY = ("-v", "1")
#: What the simulator node needs of the bridge: ROS's topic and type, Gazebo's, and the way.
_MORE_TOPICS = (
    ("gazebo/contact", "std_msgs/msg/Empty", "/contact", "gz.msgs.Empty", "GZ_TO_ROS"),
    ("gazebo/walker", "std_msgs/msg/Float64", "/walker", "gz.msgs.Double", "ROS_TO_GZ"),
)
_TOPIC_KEYS = ("ros_topic_name", "ros_type_name", "gz_topic_name", "gz_type_name", "direction")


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


def find_gazebo() -> tuple[str, str]:
    """Return the paths of `gz` and of its bridge, or raise `UserError`."""
    gazebo = find_installation()
    return str(gazebo.gz), gazebo.ros_bridge or str(_OUR_BRIDGE)


def gazebo_programs(
    folder: Path, course: Course, sensors: bool, window: bool, namespace: str = "/"
) -> list[Program]:
    """Write the world into `folder`. Raise `UserError`, naming it, if anything is missing."""
    gazebo, network = find_installation(), _network(namespace)
    theirs, ours = network | gazebo.environment(), network | {PARENT_VARIABLE: str(os.getpid())}
    has_screen = bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))
    offscreen = ["--headless-rendering"] * (sensors and not has_screen)
    world = write_world(folder, course, sensors)
    if gazebo.since_jetty:  # which warns at length of Harmonic's name for it
        chair = folder / "chair.urdf"
        text = chair.read_text(encoding="utf-8").replace("gz_frame_id>", "frame_id>")
        chair.write_text(text, encoding="utf-8")
    server = (str(gazebo.gz), "sim", "-s", "-r", *_ERRORS_ONLY, *offscreen, str(world))

    def arguments(**parameters: object) -> list[str]:
        pairs = (("-p", f"{name}:={value}") for name, value in parameters.items())
        return [
            "--ros-args",
            "-r",
            f"__ns:={namespace}",
            *(word for pair in pairs for word in pair),
        ]

    def own(name: str, **parameters: object) -> Program:
        module = f"wheelchair_base.gazebo.{name}_node"
        return Program(name, (sys.executable, "-P", "-m", module, *arguments(**parameters)), ours)

    topics = _write_topics(folder)
    programs = [
        Program("gazebo", server, theirs),
        Program("ros_gz_bridge", (gazebo.ros_bridge, *arguments(config_file=topics)), theirs)
        if gazebo.ros_bridge
        else own("bridge", config_file=topics),
        own("simulator", course=course.name, folder=folder, sensors=sensors),
    ]
    if window and has_screen:
        command = (*gazebo.window_command(), *_ERRORS_ONLY, "--gui-config", str(_WINDOW_CONFIG))
        programs.append(Program("gazebo_window", command, theirs, vital=False))
    return programs


def _write_topics(folder: Path) -> Path:
    rows = yaml.safe_load(BRIDGE_CONFIG.read_text(encoding="utf-8"))
    for row in rows:
        if row["ros_topic_name"] == "odom":  # the simulator node passes on what can be believed
            row["ros_topic_name"] = "gazebo/odom"
    rows += [dict(zip(_TOPIC_KEYS, each, strict=True)) for each in _MORE_TOPICS]
    path = folder / BRIDGE_CONFIG.name
    path.write_text(yaml.safe_dump(rows), encoding="utf-8")
    return path


def _network(namespace: str) -> dict[str, str]:
    domain = os.environ.get("ROS_DOMAIN_ID") or "0"
    defaults = {
        # Gazebo's discovery listens on every interface, whatever GZ_IP says. Without a password,
        # a computer that names this one in its GZ_RELAY can publish into the simulation.
        "GZ_TRANSPORT_USERNAME": "emgchair",
        "GZ_TRANSPORT_PASSWORD": secrets.token_hex(16),
        # Two simulations that ROS keeps apart must not share Gazebo's topics.
        "GZ_PARTITION": f"emgchair_{domain}{namespace.rstrip('/').replace('/', '_')}",
    }
    environment = {name: os.environ.get(name) or value for name, value in defaults.items()}
    environment |= {"GZ_IP": LOOPBACK, "GZ_RELAY": ""}
    return environment | ros_environment(os.environ.get(PEERS_VARIABLE, ""))
