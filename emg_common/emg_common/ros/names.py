"""Checks a name that a user gives to a topic or a namespace."""

from rclpy.exceptions import InvalidTopicNameException
from rclpy.validate_full_topic_name import validate_full_topic_name

from emg_common.errors import UserError


def checked_name(name: str, given_as: str) -> str:
    """Return `name`, relative or absolute. `given_as` is the flag or argument that gave it."""
    try:
        validate_full_topic_name("/" + name.removeprefix("/"))
    except (InvalidTopicNameException, ValueError, TypeError):
        raise UserError(f"{given_as} is not a ROS topic name") from None
    return name
