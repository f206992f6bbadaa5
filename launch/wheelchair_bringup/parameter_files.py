"""Reads ROS parameter files, and refuses what in them would be lost in silence."""

from collections.abc import Iterator, Mapping
from dataclasses import fields
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

import yaml
from ruamel.yaml import YAML
from ruamel.yaml.constructor import DuplicateKeyError
from ruamel.yaml.error import YAMLError

from emg_common.errors import UserError
from emg_common.spelling import SURELY, did_you_mean, nearest

EVERY_NODE = ("*", "**")
#: Where the settings of each node that has any are.
SETTINGS = {
    "supervisor": "wheelchair_hmi.settings:Settings",
    "source": "emg_driver.source_node:Settings",
    "classifier": "emg_classifier.classifier_node:Settings",
    "simulator": "wheelchair_base.sim.simulator_node:Settings",
    "pilot": "wheelchair_base.rider.pilot_node:Settings",
    "whill": "wheelchair_base.whill.whill_node:Settings",
    "watchdog": "wheelchair_base.gazebo.watchdog_node:Settings",
    "access": "emg_access.access_node:Settings",
    "scan": "emg_access.scanning.scan_node:Settings",
    "recorder": "emgchair.bags.recorder_node:Settings",
    "cue": "emgchair.bags.cue_node:Settings",
}
_OF_ROS = ("use_sim_time", "start_type_description_service", "qos_overrides")


class Section(NamedTuple):
    #: Where it was given, for messages.
    origin: str
    #: The node's name as it was written, such as /**/supervisor.
    path: str
    values: dict[str, Any]

    @property
    def node(self) -> str:
        return self.path.rpartition("/")[2]


def read_sections(path: Path) -> list[Section]:
    def walk(name: str, branch: Any) -> Iterator[Section]:
        if not isinstance(branch, dict):
            raise UserError("each node needs its `ros__parameters:`, with values under it")
        for key, inner in branch.items():
            if key == "ros__parameters" and isinstance(inner, dict | None):
                yield Section(str(path), name, inner or {})
            else:
                yield from walk(f"{name}/{str(key).strip('/')}", inner)

    try:
        # PyYAML reads values as ROS's launch does, but lets a repeated key hide the first.
        values = yaml.safe_load(content := path.read_bytes())
        YAML().load(content)
        return list(walk("", values or {}))
    except DuplicateKeyError as error:
        key, line = error.problem.split('"')[1], error.problem_mark.line + 1
        raise UserError(f"{path}: {key} is given again on line {line}; keep one") from None
    except RecursionError:
        raise UserError(f"{path} is nested too deeply") from None
    except UserError as error:
        raise UserError(f"{path}: {error}") from None
    except OSError as error:
        raise UserError(f"cannot read {path}: {error.strerror}") from error
    except (yaml.YAMLError, YAMLError, ValueError) as error:
        raise UserError(f"{path} is not YAML: {' '.join(str(error).split())}") from error


def settings_of(node: str) -> list[str]:
    module, _, name = SETTINGS.get(node, "").partition(":")
    return [each.name for each in fields(getattr(import_module(module), name))] if module else []


def check_section(section: Section, launched: Mapping[str, Any], namespace: str) -> None:
    """Refuse a misspelt key or node. What belongs to other programs is left alone."""
    node = section.node
    keys = [str(key) for key in section.values if str(key).partition(".")[0] not in _OF_ROS]
    if node in EVERY_NODE:
        from wheelchair_hmi.ros.given_settings import misspelt_setting

        faults = [
            f"{key} is no setting; did you mean {m}?"
            for key in keys
            if (m := misspelt_setting(key))
        ]
    elif node in launched:
        known, above = settings_of(node), section.path.rpartition("/")[0]
        ours = above in ("", namespace.rstrip("/")) or "*" in above
        faults = [
            f"the {node} has no setting {key}{did_you_mean(key, known)}"
            for key in keys
            if key not in known and (ours or nearest(key, known, SURELY))
        ]
        faults += [f"{key} has no value" for key in known if section.values.get(key, "") is None]
    elif meant := node not in SETTINGS and _meant_node(node, keys, launched):
        faults = [f"there is no node {node or 'without a name'}; did you mean {meant}?"]
    else:
        faults = []
    if faults:
        raise UserError(f"{section.origin}: {' And '.join(_ended(each) for each in faults)}")


def _meant_node(node: str, keys: list[str], launched: Mapping[str, Any]) -> str:
    meant = nearest(node, launched, 0.7)
    if meant and any(nearest(key, settings_of(meant), SURELY) for key in keys):
        return meant
    telling = set(keys) - {"base_frame", "stamped"}
    ours = "supervisor" in launched and telling and telling <= set(settings_of("supervisor"))
    return "supervisor" if ours else ""


def _ended(sentence: str) -> str:
    return sentence if sentence.endswith("?") else f"{sentence}."
