"""Runs a launch file's plan without `launch`, which only a ROS installation has.

As a script, it runs the simulated chair from a sourced colcon install space.
"""

import runpy
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import yaml

from wheelchair_bringup.arguments import Given

SOURCE = Path(__file__).resolve().parents[2] / "launch"


def make_plan(name, scratch, share=SOURCE, **values):
    file = runpy.run_path(str(next(share.glob(f"**/{name}.launch.py"))))
    defaults = {each.name: each.default for each in file["ARGUMENTS"]}
    given = defaults | {key: str(value) for key, value in values.items()}
    return file["make_plan"](Given(given, share, scratch))


def loose_parameters(folder):
    """Write `ros_kit.LOOSE` as a parameter file."""
    from testbed.ros_kit import LOOSE

    path = folder / "loose.yaml"
    path.write_text(yaml.safe_dump({"supervisor": {"ros__parameters": LOOSE}}))
    return path


def commands(plan):
    """Return what `ros2 run` would start, by name, but from this Python's packages."""
    modules = {part.name: part.module for part in plan.parts} | {"together": "emgchair.one_process"}
    code = "import sys; from {} import main; sys.exit(main())"
    return {
        each.name: [sys.executable, "-Pc", code.format(modules[each.executable]), *each.arguments]
        for each in plan.executables()
    }


def ros2_launch(name, **values):
    """Return the real command, for the benchmarks."""
    arguments = [f"{key}:={value}" for key, value in values.items()]
    return ["ros2", "launch", "-n", "wheelchair_bringup", f"{name}.launch.py", *arguments]


def still_running(processes):
    """Count the `psutil` processes that have not ended."""
    import psutil

    count = 0
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            count += process.status() != psutil.STATUS_ZOMBIE
    return count


def _drive_from_install_space(scratch):
    from ament_index_python import get_package_prefix, get_package_share_path

    from emg_interfaces.msg import Intent
    from testbed.ros_kit import Ros
    from wheelchair_base.course import find_course
    from wheelchair_base.gazebo.world import write_world

    write_world(scratch, find_course())
    share = get_package_share_path("wheelchair_bringup")
    values = {"armed": True, "page": False, "record_to": scratch / "bag"}
    plan = make_plan("sim", scratch, share, params_file=loose_parameters(scratch), **values)
    with Ros() as ros:
        ros.watch(Intent, "hmi/intent")
        for each in plan.executables():
            folder = Path(get_package_prefix(each.package), "lib", each.package)
            ros.spawn([folder / each.executable, *each.arguments])
        # The source starts only once the simulator and every node answer.
        ros.wait_for("hmi/intent", lambda intent: intent.t_s > 2, timeout_s=120)
    assert "/emg/raw" in (scratch / "bag" / "metadata.yaml").read_text()
    print("the simulated chair ran, and was recorded, from the colcon install space")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        _drive_from_install_space(Path(folder))
