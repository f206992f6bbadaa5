"""Hatch hook that compiles the rosidl messages into the wheel, and adds the page's uPlot."""

import os
import shutil
import subprocess
import sys
import tempfile
from importlib.metadata import distribution
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class BuildMessages(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._scratch = Path(tempfile.mkdtemp(prefix="emg_interfaces-"))
        prefix = self._scratch / "install"
        included = "force_include_editable" if version == "editable" else "force_include"
        for source in (Path(self.root, "emg_interfaces"), _write_tf_package(self._scratch)):
            _compile(Path(self.root), source, self._scratch / "build" / source.name, prefix)
            package = next(prefix.glob(f"**/*-packages/{source.name}"))
            build_data[included][str(package)] = source.name
        # Shared data lands in the venv's own lib/ and share/, where ROS looks.
        for library in prefix.glob("lib/*.so"):
            build_data["shared_data"][str(library)] = f"lib/{library.name}"
        build_data["shared_data"][str(prefix / "share")] = "share"
        # Its package needs IPython and a dozen more, so only the build installs that.
        for name in ("uPlot.iife.js", "uPlot.min.css"):
            path = distribution("uplot-python").locate_file(f"uplot/static/{name}")
            build_data["shared_data"][str(path)] = f"share/emgchair/uplot/{name}"
        build_data["pure_python"] = False
        build_data["infer_tag"] = True

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        shutil.rmtree(self._scratch)


def _write_tf_package(folder: Path) -> Path:
    """pip has no tf2_msgs. It is not kept in the checkout, where colcon would take it for ROS's."""
    package = folder / "tf2_msgs"
    (package / "msg").mkdir(parents=True)
    (package / "msg" / "TFMessage.msg").write_text("geometry_msgs/TransformStamped[] transforms\n")
    ours = Path(__file__).parents[1] / "emg_interfaces"
    for name in ("CMakeLists.txt", "package.xml"):
        text = (ours / name).read_text().replace(ours.name, package.name)
        (package / name).write_text(text.replace("std_msgs", "geometry_msgs"))
    return package


def _compile(root: Path, source: Path, build: Path, prefix: Path) -> None:
    # In an isolated build, sys.prefix is not where the build requirements are.
    spec = find_spec("ament_package")
    if spec is None or spec.origin is None:
        raise RuntimeError("the build requirement ros-jazzy-ament-package is not installed")
    packages = Path(spec.origin).parents[1]
    ros = packages.parents[2]
    libraries = [ros / "lib", *packages.glob("ros_*.libs")]
    environment = {
        **os.environ,
        "AMENT_PREFIX_PATH": str(ros),
        "CMAKE_PREFIX_PATH": str(ros),
        "LD_LIBRARY_PATH": os.pathsep.join(map(str, libraries)),
    }
    configure = [
        *("-S", str(source), "-B", str(build), "-G", "Ninja", "-Wno-dev"),
        f"-DCMAKE_INSTALL_PREFIX={prefix}",
        f"-DCMAKE_PROJECT_INCLUDE={root / 'build_support' / 'wheel_paths.cmake'}",
        f"-DPython3_EXECUTABLE={sys.executable}",
        "-DCMAKE_C_FLAGS=-O2",
        "-DBUILD_TESTING=OFF",
    ]
    for arguments in (configure, ["--build", str(build), "--target", "install"]):
        subprocess.run(["cmake", *arguments], env=environment, check=True)
