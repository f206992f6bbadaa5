"""Turns the stages' dataclasses into ROS messages and back, field by field of the same name.

A dataclass may have more fields than its message. A field that the message lacks stays
in its process, and a receiver elsewhere sees that field's default.
"""

from array import array
from dataclasses import MISSING, Field, dataclass, fields
from functools import cache
from typing import Any, TypeVar, get_origin

import numpy as np
from builtin_interfaces.msg import Time

from emg_interfaces.msg import IntMatrix, Matrix

T = TypeVar("T")


@dataclass(frozen=True)
class Origin:
    """Where a value comes from. It rides along from the samples to the supervisor."""

    stamp_ns: int
    live: bool = False
    profile_id: str = ""
    source_rate_hz: float = 0.0


_CARRIED = ("live", "profile_id", "source_rate_hz")


def stamp(time_ns: int) -> Time:
    seconds, nanoseconds = divmod(time_ns, 1_000_000_000)
    return Time(sec=seconds, nanosec=nanoseconds)


def to_message(message_type: Any, value: Any, origin: Origin) -> Any:
    message = message_type()
    message.header.stamp = stamp(origin.stamp_ns)
    for name in _CARRIED:
        if hasattr(message, name):
            setattr(message, name, getattr(origin, name))
    for each in shared_fields(value.__class__, message_type):
        setattr(message, each.name, _encode(getattr(value, each.name), getattr(message, each.name)))
    return message


def from_message(value_type: type[T], message: Any) -> tuple[T, Origin]:
    values = {}
    for each in shared_fields(value_type, type(message)):  # type: ignore[arg-type]
        values[each.name] = _decode(getattr(message, each.name), get_origin(each.type) is tuple)
    time = message.header.stamp
    carried = {name: getattr(message, name) for name in _CARRIED if hasattr(message, name)}
    return value_type(**values), Origin(time.sec * 1_000_000_000 + time.nanosec, **carried)


@cache
def shared_fields(value_type: Any, message_type: Any) -> tuple[Field[Any], ...]:
    """Return the fields that travel. Raise `TypeError` if a receiver could not do without one."""
    carried = message_type.get_fields_and_field_types()
    for each in fields(value_type):
        if each.name not in carried and each.default is each.default_factory is MISSING:
            raise TypeError(
                f"{value_type.__name__}.{each.name} needs a default, "
                f"as the message {message_type.__name__} does not carry it"
            )
    return tuple(each for each in fields(value_type) if each.name in carried)


def _encode(value: Any, blank: Any) -> Any:
    if isinstance(blank, Matrix | IntMatrix):
        blank.rows, blank.columns = value.shape
        blank.values = _encode(value, blank.values)
        return blank
    if isinstance(blank, array):
        return array(blank.typecode, np.asarray(value, dtype=blank.typecode).tobytes())
    if isinstance(blank, list):
        return [str(item) for item in value]
    return type(blank)(value)


def _decode(value: Any, as_tuple: bool) -> Any:
    if isinstance(value, Matrix | IntMatrix):
        return np.asarray(value.values).reshape(value.rows, value.columns)
    if isinstance(value, array | list):
        return tuple(value) if as_tuple else np.asarray(value)
    return value
