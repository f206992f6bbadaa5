"""Settings as dataclass fields that carry a description and a range."""

import math
from dataclasses import dataclass, field, fields
from typing import TypeVar

from emg_common.errors import UserError

T = TypeVar("T")


def setting(default: T, description: str, limits: tuple[float, float] | None = None) -> T:
    """Declare a field. `limits` bounds a number, or each number of a tuple."""
    return field(default=default, metadata={"description": description, "limits": limits})


@dataclass(frozen=True)
class Checked:
    """Refuses a field of the wrong kind or out of its range, by name."""

    def __post_init__(self) -> None:
        for each in fields(self):
            value, limits = getattr(self, each.name), each.metadata["limits"]
            if not isinstance(each.default, tuple):
                _check(each.name, value, float if limits else type(each.default), limits)
            elif not isinstance(value, tuple):
                raise UserError(f"{each.name} must be a list, not {value!r}")
            else:
                for item in value:
                    _check(each.name, item, float if limits else str, limits)


def _check(name: str, value: object, kind: type, limits: tuple[float, float] | None) -> None:
    if kind is not float:
        if not isinstance(value, kind):
            wanted = {bool: "true or false", str: "text", int: "a whole number"}[kind]
            raise UserError(f"{name} must be {wanted}, not {value!r}")
        return
    low, high = limits or (-math.inf, math.inf)
    if isinstance(value, bool) or not isinstance(value, int | float) or not low <= value <= high:
        raise UserError(f"{name} must be a number from {low:g} to {high:g}, not {value!r}")
