"""The supervisor's settings as a user gave them, and as they are said back."""

from dataclasses import fields

from rclpy.node import Node

from emg_common.errors import UserError
from emg_common.ros.parameters import declare_settings
from emg_common.spelling import SURELY, nearest
from wheelchair_hmi.settings import Settings

_OF_ROS = ("use_sim_time", "start_type_description_service")
#: Other programs have settings much like these, and may be given them in the same breath.
_COMMON = ("base_frame", "sonar_topics", "stamped")


def misspelt_setting(name: str) -> str:
    """Return the setting that a name given to every node must have meant, or ""."""
    names = [each.name for each in fields(Settings)]
    return "" if name in names else nearest(name, set(names) - set(_COMMON), SURELY)


def read_settings(node: Node) -> Settings:
    """The node has declared all that it was given, so that no slip passes in silence."""
    given = [name for name in node.get_parameters_by_prefix("") if name not in _OF_ROS]
    for name in given:
        if meant := misspelt_setting(name):
            raise UserError(f"the supervisor has no setting {name}; did you mean {meant}?")
        node.undeclare_parameter(name)
    settings = declare_settings(node, Settings)
    if unknown := [name for name in given if not node.has_parameter(name)]:
        node.get_logger().warning(f"these are not the supervisor's: {', '.join(unknown)}")
    return settings


def describe_limits(s: Settings) -> str:
    beat = (
        f"a heartbeat of {s.estop_heartbeat_s:g} s" if s.estop_heartbeat_s else "no set heartbeat"
    )
    held_mps = sorted(s.paces_mps) or [min(s.momentary_speed_mps, s.max_speed_mps)]
    return (
        f"limits: {s.max_speed_mps:g} m/s at most, {' or '.join(f'{v:g}' for v in held_mps)} "
        f"while held and {min(s.reverse_speed_mps, s.max_speed_mps):g} in reverse; turns at "
        f"{s.spot_turn_radps:g} rad/s; {s.front_m:g} m ahead of the axle, {s.rear_m:g} m behind "
        f"and {s.width_m:g} m wide; {'a laser is' if s.use_scan else 'no laser is'} required, and "
        f"{len(s.sonar_topics)} sonars; the base is {'' if s.watch_base else 'not '}watched; "
        f"the floor is {'' if s.level_floor else 'not known to be '}level; "
        f"stop buttons have {beat}; the signal may be silent for {s.signal_timeout_s:g} s"
    )
