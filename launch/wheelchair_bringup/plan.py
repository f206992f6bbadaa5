"""What one launch starts, as plain data."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from emg_common.ros.network import ros_environment
from emgchair.assembly import Part
from wheelchair_base.gazebo.programs import Program
from wheelchair_bringup.arguments import Given
from wheelchair_bringup.parameter_files import EVERY_NODE, Section, check_section, read_sections
from wheelchair_hmi.ros.velocity_output import velocity_topic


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

    def add(self, module: str, /, *, vital: bool = True, **fixed: Any) -> None:
        self.parts.append(Part(module, fixed, vital=vital))

    def environment(self) -> dict[str, str]:
        """It is for other projects' programs too."""
        threads = os.environ.get("OPENBLAS_NUM_THREADS", "1")
        return ros_environment(self.given["peer"]) | {"OPENBLAS_NUM_THREADS": threads}

    def executables(self) -> list[Executable]:
        """Write the parameters into the scratch folder, and return what to run."""
        path = self.given.scratch / "parameters.yaml"
        prefix = self.given.namespace.rstrip("/")
        nodes = {f"{prefix}/{name}": values for name, values in self.parameters().items() if values}
        _write_parameters(path, nodes)
        flags = ["--ros-args", "-r", f"__ns:={self.given.namespace}"]
        flags += ["--params-file", str(path)] * bool(nodes)
        for old, new in self._rules():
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
        merged = {part.name: dict(part.usual) for part in self.parts}
        shipped = read_sections(self.given.share / "config" / self.config) if self.config else []
        for section in (*shipped, *self._users_sections()):
            for name in _reached(section, merged):
                merged[name] |= section.values
        for part in self.parts:
            merged[part.name] |= part.fixed
        return merged

    def _users_sections(self) -> list[Section]:
        """A parent's come first, as ROS lets a node's own parameters outrank those."""
        given, sections = self.given, []
        for each in given.parameters:
            if isinstance(each, tuple):
                value = list(each[1]) if isinstance(each[1], tuple) else each[1]
                sections.append(Section("SetParameter", "/**", {each[0]: value}))
            else:
                sections += read_sections(Path(each))
        sections += read_sections(Path(given.path("params_file"))) if given["params_file"] else []
        for section in sections:
            check_section(section, {part.name: part for part in self.parts}, given.namespace)
        return sections

    def overruled(self) -> list[str]:
        """Say which of a user's values the launch does not obey."""
        parts, sections = {part.name: part for part in self.parts}, self._users_sections()
        file = self.given.path("params_file")
        used = {each.origin for each in sections if each.values and _reached(each, parts)}
        unused = bool(file) and str(Path(file)) not in used
        return [f"{file} sets nothing for any node of this launch"] * unused + [
            f"{section.origin}: the {name}'s {key} is {fixed!r}, not {value!r}: the launch sets it"
            for section in sections
            for name in _reached(section, parts)
            for key, value in section.values.items()
            if (fixed := parts[name].fixed.get(key, value)) != value
        ]

    def _rules(self) -> list[tuple[str, str]]:
        """The first rule for a name wins. Ours keep an access method off a chair."""
        ours = [(old, new) for old, new in self.remappings.items() if old != new]
        return [*ours, *self.given.remappings]

    def chair_names(self) -> list[str]:
        """Return the names that no other chair may be using."""
        supervisor = next((part for part in self.parts if part.name == "supervisor"), None)
        if not supervisor:
            return []

        def full(name: str) -> str:
            return name if name.startswith("/") else f"{self.given.namespace.rstrip('/')}/{name}"

        rules = [(full(old.removeprefix("supervisor:")), full(new)) for old, new in self._rules()]
        names = "hmi/arm", velocity_topic(supervisor.fixed["simulated_base"])
        return [dict(reversed(rules)).get(full(name), full(name)) for name in names]


def _reached(section: Section, nodes: Mapping[str, Any]) -> list[str]:
    return [name for name in nodes if section.node in (name, *EVERY_NODE)]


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
