"""The half of our bridge that runs in Gazebo's own Python, and so imports nothing of ours.

Its standard input is a packet socket to the other half, and it ends when that closes. A packet
is the JSON list [verb, topic, fields, monotonic time].
"""

import json
import os
import socket
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from importlib import import_module
from typing import Any

#: What has waited this long in a queue tells of the past.
STALE_S = 0.2
_LONGEST_PACKET = 1 << 16
#: The suffixes of the transport and message packages: Jetty and later, Ionic, Harmonic.
_VERSIONS = (("", ""), ("14", "11"), ("13", "10"))


def send(link: socket.socket, verb: str, topic: str, fields: Any) -> None:
    """Never wait: a half that is frozen loses messages, and cannot hold up the other."""
    with suppress(BlockingIOError, ConnectionError):
        packet = json.dumps([verb, topic, fields, time.monotonic()]).encode()
        link.send(packet, socket.MSG_DONTWAIT)


def receive(link: socket.socket) -> tuple[str, str, Any] | None:
    """Return the next packet that is not a stale message, or None once the other half has gone."""
    with suppress(ConnectionError):
        while packet := link.recv(_LONGEST_PACKET):
            verb, topic, fields, sent_s = json.loads(packet)
            if verb != "message" or time.monotonic() - sent_s < STALE_S:
                return verb, topic, fields
    return None


def _xyz(vector: Any) -> list[float]:
    return [vector.x, vector.y, vector.z]


def _header(header: Any) -> dict[str, Any]:
    names = {each.key: each.value[0] for each in header.data if each.value}
    return names | {"ns": header.stamp.sec * 10**9 + header.stamp.nsec}


def _place(pose: Any) -> dict[str, Any]:
    return {"at": _xyz(pose.position), "turn": [*_xyz(pose.orientation), pose.orientation.w]}


def _odometry(odometry: Any) -> dict[str, Any]:
    speeds = {"linear": _xyz(odometry.twist.linear), "angular": _xyz(odometry.twist.angular)}
    return _header(odometry.header) | _place(odometry.pose) | speeds


def _scan(scan: Any) -> dict[str, Any]:
    return _header(scan.header) | {
        "angles": [scan.angle_min, scan.angle_max, scan.angle_step],
        "limits": [scan.range_min, scan.range_max],
        "ranges": list(scan.ranges[: scan.count]),
    }


#: For each of Gazebo's types, its module and what is passed on of it.
_TYPES: dict[str, tuple[str, Callable[[Any], Any] | None]] = {
    "Clock": ("clock", lambda clock: clock.sim.sec * 10**9 + clock.sim.nsec),
    "Empty": ("empty", lambda _: None),
    "LaserScan": ("laserscan", _scan),
    "Odometry": ("odometry", _odometry),
    "Pose_V": ("pose_v", lambda poses: [_header(p.header) | _place(p) for p in poses.pose]),
    "Double": ("double", None),
    "Twist": ("twist", None),
}


def _bindings() -> tuple[Any, str]:
    for transport, messages in _VERSIONS:
        with suppress(ModuleNotFoundError):
            return import_module(f"gz.transport{transport}").Node(), f"gz.msgs{messages}"
    raise SystemExit("emgchair: Gazebo's Python has no gz.transport")


def _serve(link: socket.socket) -> None:
    node, messages = _bindings()
    outputs: dict[str, tuple[Any, Any]] = {}

    def pass_on(topic: str, plain: Callable[[Any], Any], message: Any) -> None:
        send(link, "message", topic, plain(message))

    while packet := receive(link):
        verb, topic, fields = packet
        if verb == "message":
            publisher, message_type = outputs[topic]
            publisher.publish(message_type(**fields))
            continue
        module, plain = _TYPES[fields]
        message_type = getattr(import_module(f"{messages}.{module}_pb2"), fields)
        if plain:
            node.subscribe(message_type, topic, partial(pass_on, topic, plain))
        else:
            outputs[topic] = node.advertise(topic, message_type), message_type
    os._exit(0)  # a node's destructor waits for its callbacks, which wait for the GIL


if __name__ == "__main__":
    _serve(socket.socket(fileno=0))
