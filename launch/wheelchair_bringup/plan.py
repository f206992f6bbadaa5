"""What one launch starts, as plain data."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from emg_common.errors import UserError
from wheelchair_base.gazebo.programs import Program
from wheelchair_bringup.arguments import Given


@dataclass(frozen=True)
class Part:
    """One of the suite's nodes."""

    module: str
    #: These outrank every parameter file.
    parameters: dict[str, Any] = field(default_factory=dict)
    #: Needs a process of its own, even with one_process.
    alone: bool = False
    #: The launch ends when this does.
    vital: bool = True
    #: For its own command line, if it is alone.
    arguments: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return self.module.rpartition(".")[2].removesuffix("_node")

    @property
    def package(self) -> str:
        return self.module.partition(".")[0]


@dataclass(frozen=True)
class Executable:
    """One `ros2 run`."""

    name: str
    package: str
    executable: str
    arguments: tuple[str, ...]
    vital: bool


@dataclass
class Plan:
    given: Given
    #: A file of config/.
    config: str = ""
    parts: list[Part] = field(default_factory=list)
    programs: list[Program] = field(default_factory=list)
    remappings: dict[str, str] = field(default_factory=dict)

    def add(
        self, module: str, /, *, alone: bool = False, vital: bool = True, **parameters: Any
    ) -> None:
        self.parts.append(Part(module, parameters, alone, vital))

    def environment(self) -> dict[str, str]:
        return {
            # For other projects' programs: Jazzy's setup.bash opens discovery to the subnet.
            "ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST",
            "ROS_STATIC_PEERS": self.given["peer"],
            "OPENBLAS_NUM_THREADS": os.environ.get("OPENBLAS_NUM_THREADS", "1"),
        }

    def executables(self) -> list[Executable]:
        """Write the parameters into the scratch folder, and return what to run."""
        path = self.given.scratch / "parameters.yaml"
        prefix = self.given.namespace.rstrip("/")
        nodes = {f"{prefix}/{name}": values for name, values in self.parameters().items() if values}
        _write_parameters(path, nodes)
        flags = ["--ros-args", "-r", f"__ns:={self.given.namespace}"]
        flags += ["--params-file", str(path)] * bool(nodes)
        for old, new in self.remappings.items():
            flags += ["-r", f"{old}:={new}"]
        shared = [p.module for p in self.parts if self.given.flag("one_process") and not p.alone]
        found = [
            Executable(part.name, part.package, part.name, (*part.arguments, *flags), part.vital)
            for part in self.parts
            if part.module not in shared
        ]
        if shared:
            found.append(Executable("emgchair", "emgchair", "together", (*shared, *flags), True))
        return found

    def parameters(self) -> dict[str, dict[str, Any]]:
        """Merge the files and the arguments here, so that it is certain which one wins."""
        files = [self.given.share / "config" / self.config] if self.config else []
        files += [Path(self.given.path("params_file"))] if self.given["params_file"] else []
        merged: dict[str, dict[str, Any]] = {part.name: {} for part in self.parts}
        for file in files:
            for node, values in _read_parameters(file):
                for name in merged if node in ("*", "**") else merged.keys() & {node}:
                    merged[name] |= values
        for part in self.parts:
            merged[part.name] |= part.parameters
        return merged


def _read_parameters(path: Path) -> Iterator[tuple[str, dict[str, Any]]]:
    def walk(name: str, branch: Any) -> Iterator[tuple[str, dict[str, Any]]]:
        if not isinstance(branch, dict):
            raise UserError(f"{path}: each node needs its `ros__parameters:`, with values under it")
        for key, inner in branch.items():
            if key == "ros__parameters" and isinstance(inner, dict | None):
                yield name.rpartition("/")[2], inner or {}
            else:
                yield from walk(str(key), inner)

    try:
        yield from walk("", yaml.safe_load(path.read_bytes()) or {})
    except OSError as error:
        raise UserError(f"cannot read {path}: {error.strerror}") from error
    except yaml.YAMLError as error:
        raise UserError(f"{path} is not YAML: {' '.join(str(error).split())}") from error


class _Dumper(yaml.SafeDumper):
    """Writes what ROS reads back unchanged: no aliases, quoted text, and lists of one type."""

    def ignore_aliases(self, data: Any) -> bool:
        return True

    def represent_text(self, text: str) -> yaml.Node:
        return self.represent_scalar("tag:yaml.org,2002:str", text, style='"')

    def represent_array(self, items: list[Any]) -> yaml.Node:
        return self.represent_list([float(item) if type(item) is int else item for item in items])


_Dumper.add_representer(str, _Dumper.represent_text)
_Dumper.add_representer(list, _Dumper.represent_array)


def _write_parameters(path: Path, nodes: dict[str, dict[str, Any]]) -> None:
    tree = {
        # ROS has no way to write an empty list, which is every list's default.
        name: {"ros__parameters": {key: value for key, value in values.items() if value != []}}
        for name, values in nodes.items()
    }
    path.write_text(yaml.dump(tree, Dumper=_Dumper, allow_unicode=True), encoding="utf-8")
