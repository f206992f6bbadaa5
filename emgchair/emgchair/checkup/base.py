"""Checks a base, without moving it."""

import time
from collections.abc import Iterator

from emg_common.errors import UserError
from emgchair.checkup.finding import Finding, Level

_DISCOVERY_S = 3.0


def check_base(spec: str, topic: str) -> Iterator[Finding]:
    kind, _, port = spec.partition(":")
    try:
        if spec == "sim":
            yield Finding(Level.OK, "base", "the simulator is built in")
        elif spec == "gazebo":
            yield _check_gazebo()
        elif spec == "ros":
            yield from _check_ros(topic)
        elif kind == "whill" and port:
            yield from _check_whill(port)
        else:
            raise UserError(f"unknown base {spec!r}; choose from sim, gazebo, ros and whill:PORT")
    except UserError as error:
        yield Finding(Level.MEND, "base", str(error))


def _check_gazebo() -> Finding:
    from wheelchair_base.gazebo.programs import find_gazebo

    gz, bridge = find_gazebo()
    return Finding(Level.OK, "base", f"Gazebo is at {gz}, and its bridge at {bridge}")


def _check_whill(port: str) -> Iterator[Finding]:
    from wheelchair_base.whill.link import WhillLink
    from wheelchair_base.whill.protocol import LOW_BATTERY_PERCENT

    link = WhillLink(port, timeout_s=1.0)
    report = link.wake()
    problem = link.control.problem(time.monotonic())
    link.close()
    battery = f"its battery is at {report.battery_percent} %"
    yield Finding(Level.OK, "base", f"the WHILL on {port} answers; {battery}")
    if problem:
        yield Finding(Level.MEND, "base", problem.detail)
    if report.battery_percent <= LOW_BATTERY_PERCENT:
        yield Finding(Level.NOTE, "base", "charge the WHILL: a CR2 stops answering at 19 %")


def _check_ros(topic: str) -> Iterator[Finding]:
    import rclpy

    from emg_common.ros.names import checked_name
    from emg_common.ros.process import Process

    topic = "/" + checked_name(topic, f"--topic {topic!r}").removeprefix("/")
    with Process(["emgchair"]):
        node = rclpy.create_node("doctor")
        time.sleep(_DISCOVERY_S)  # all of it, as a second publisher may be found last
        subscribers = node.get_subscriptions_info_by_topic(topic)
        publishers = node.get_publishers_info_by_topic(topic)
        node.destroy_node()
    if not subscribers:
        raise UserError(
            f"nothing subscribes to {topic}; start the base, and check --topic, ROS_DOMAIN_ID "
            "and, for another computer, ROS_STATIC_PEERS"
        )
    for each in subscribers:
        kind = each.topic_type.rpartition("/")[2]
        text = f"{each.node_name} takes {kind} on {topic}"
        if kind == "TwistStamped":
            yield Finding(Level.OK, "base", text)
        elif kind == "Twist":
            yield Finding(Level.NOTE, "base", f"{text}; drive with --set stamped=false")
        else:
            yield Finding(Level.MEND, "base", f"{text}, which is not a velocity")
    for each in publishers:
        if each.node_name != "supervisor":
            text = f"{each.node_name} publishes {topic} too, and the rider could not stop that"
            yield Finding(Level.MEND, "base", text)
