"""A message type's definition, as a bag stores it for readers that lack the type."""

import json
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from emg_common.errors import UserError

_SEPARATOR = "=" * 80


@dataclass(frozen=True)
class Definition:
    name: str
    #: Its .msg file, and then those of the types within it.
    text: str
    type_hash: str


def find_definition(name: str) -> Definition:
    """Read the installed definition of a type such as `nav_msgs/msg/Odometry`."""
    described = json.loads(_installed(name, ".json").read_text(encoding="utf-8"))
    hashes = {each["type_name"]: each["hash_string"] for each in described["type_hashes"]}
    parts = [_installed(name, ".msg").read_text(encoding="utf-8")]
    for inner in sorted(hashes.keys() - {name}):
        heading = f"{_SEPARATOR}\nMSG: {inner.replace('/msg/', '/')}\n"
        parts.append(heading + _installed(inner, ".msg").read_text(encoding="utf-8"))
    return Definition(name, "\n".join(parts), hashes[name])


def _installed(name: str, suffix: str) -> Path:
    """Look beside the package's Python module, so that the definition is of the type in use."""
    import_path = Path(import_module(name.partition("/")[0]).__path__[0])
    for prefix in import_path.parents:
        if (path := prefix / "share" / f"{name}{suffix}").is_file():
            return path
    from ament_index_python import get_package_share_path

    package, _, rest = name.partition("/")
    if (path := get_package_share_path(package) / f"{rest}{suffix}").is_file():
        return path
    raise UserError(f"cannot record: the definition of {name} is not installed")
