"""Reads `--set NAME=VALUE`."""

from collections.abc import Sequence
from dataclasses import fields
from typing import Any

import yaml

from emg_common.errors import UserError
from emg_common.spelling import SURELY, nearest
from wheelchair_hmi.settings import Settings

# These follow from --base and --armed, so that no setting can pass a real base off as simulated.
_NOT_SETTABLE = ("simulated_base", "start_armed")


def parse_setting(text: str, others: Sequence[str] = ()) -> tuple[str, Any]:
    name, equals, written = text.partition("=")
    names = [each.name for each in fields(Settings) if each.name not in _NOT_SETTABLE]
    names += others
    if equals and name not in names and (meant := nearest(name, names, SURELY)):
        raise UserError(f"--set {text}: there is no such setting; did you mean {meant}?")
    if not equals or name not in names:
        raise UserError(f"--set {text}: give NAME=VALUE, where NAME is one of {', '.join(names)}")
    try:
        value = yaml.safe_load(written)
    except (yaml.YAMLError, ValueError, RecursionError):  # such as a 13th month
        raise UserError(f"--set {name}: cannot read the value {written[:80]!r}") from None
    if value is None and isinstance(getattr(Settings, name, None), str):
        value = ""
    if isinstance(value, list):  # a ROS list holds one type only
        value = tuple(float(item) if type(item) is int else item for item in value)
    return name, value
