"""`ros2 run emgchair together MODULE...`: several of the suite's nodes in one process."""

from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec

from rclpy.utilities import remove_ros_args

from emg_common.notices import tell
from emg_common.ros.node import SuiteNode
from emg_common.ros.process import run_nodes


def node_class(module: str) -> Callable[..., SuiteNode]:
    """Return the one node that a module such as `emg_driver.source_node` defines."""
    loaded = import_module(module)
    (found,) = (
        each
        for each in vars(loaded).values()
        if isinstance(each, type)
        and issubclass(each, SuiteNode)
        and each.__module__ == loaded.__name__
    )
    return found


def main() -> int:
    modules = remove_ros_args()[1:]
    if not (modules and all(map(_is_node, modules))):
        tell("name the nodes' modules, such as emg_driver.source_node")
        return 2
    return run_nodes(*map(node_class, modules))


def _is_node(module: str) -> bool:
    try:
        return module.endswith("_node") and find_spec(module) is not None
    except ImportError:
        return False
