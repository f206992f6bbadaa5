"""Makes the chair's URDF, and the world of a course with the chair at its start."""

from pathlib import Path
from xml.etree import ElementTree

from emg_common.errors import UserError
from wheelchair_base.course import Course
from wheelchair_base.gazebo.scenery import course_models

CHAIR_XACRO = Path(__file__).with_name("chair.urdf.xacro")
FLAT_WORLD = Path(__file__).with_name("flat.sdf")
BRIDGE_CONFIG = Path(__file__).with_name("bridge.yaml")


def chair_urdf(sensors: bool = True, rolling: bool = True) -> str:
    try:
        import xacro
    except ImportError as error:
        raise UserError("xacro is missing: sudo apt install ros-jazzy-xacro") from error
    switches = {"sensors": str(sensors).lower(), "rolling": str(rolling).lower()}
    return str(xacro.process_file(str(CHAIR_XACRO), mappings=switches).toxml())


def write_world(folder: Path, course: Course, sensors: bool = True) -> Path:
    """Write the world and the chair that it includes, and return the world's path."""
    chair = folder / "chair.urdf"
    chair.write_text(chair_urdf(sensors), encoding="utf-8")
    tree = ElementTree.parse(FLAT_WORLD)
    (world,) = tree.getroot()
    unwanted = world.findall("model[@name='walls']")
    if not sensors:
        unwanted += world.findall("plugin[@name='gz::sim::systems::Sensors']")
    for element in unwanted:
        world.remove(element)
    world.extend(map(ElementTree.fromstring, course_models(course)))
    include = ElementTree.SubElement(world, "include")
    ElementTree.SubElement(include, "uri").text = str(chair)
    x_m, y_m, yaw_rad = course.start
    ElementTree.SubElement(include, "pose").text = f"{x_m} {y_m} 0 0 0 {yaw_rad}"
    path = folder / "world.sdf"
    tree.write(path, encoding="utf-8")
    return path
