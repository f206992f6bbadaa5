"""Declares a settings dataclass as ROS parameters, with descriptions and ranges."""

from array import array
from collections.abc import Callable
from dataclasses import fields, replace
from typing import Any, TypeVar

from rcl_interfaces.msg import FloatingPointRange, ParameterDescriptor, SetParametersResult
from rclpy.exceptions import InvalidParameterValueException
from rclpy.node import Node
from rclpy.parameter import Parameter

from emg_common.errors import UserError

T = TypeVar("T")


def declare_settings(
    node: Node, settings_type: type[T], on_change: Callable[[T], None] | None = None
) -> T:
    """Return the node's settings. They are read-only without `on_change`.

    `on_change` may refuse new settings by raising `UserError`.
    """
    values = {}
    for each in fields(settings_type):  # type: ignore[arg-type]
        # Dynamic typing lets 1 stand for 1.0; the dataclass checks the kind itself.
        descriptor = ParameterDescriptor(
            description=each.metadata["description"], dynamic_typing=True, read_only=not on_change
        )
        limits = each.metadata["limits"]
        if limits and not isinstance(each.default, tuple):
            low, high = map(float, limits)
            descriptor.floating_point_range = [FloatingPointRange(from_value=low, to_value=high)]
        default = list(each.default) if isinstance(each.default, tuple) else each.default
        try:
            values[each.name] = _plain(node.declare_parameter(each.name, default, descriptor).value)
        except InvalidParameterValueException as error:
            raise UserError(f"{each.name} must be a number from {low:g} to {high:g}") from error
    current = first = settings_type(**values)

    def change(parameters: list[Parameter]) -> SetParametersResult:
        nonlocal current
        changes = {each.name: _plain(each.value) for each in parameters if each.name in values}
        if changes and on_change:
            try:
                changed = replace(current, **changes)  # type: ignore[type-var]
                on_change(changed)
            except UserError as error:
                return SetParametersResult(successful=False, reason=str(error))
            current = changed
        return SetParametersResult(successful=True)

    node.add_on_set_parameters_callback(change)
    return first


def _plain(value: Any) -> Any:
    return tuple(value) if isinstance(value, list | array) else value
