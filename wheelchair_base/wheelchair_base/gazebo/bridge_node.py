"""Takes the place of ros_gz_bridge where that is missing, and reads the same list of topics."""

import os
import socket
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import yaml

from emg_common.errors import UserError
from emg_common.ros.node import SuiteNode
from emg_common.ros.parameters import declare_settings
from emg_common.ros.process import Process, run_nodes
from emg_common.settings import setting
from wheelchair_base.gazebo import relay
from wheelchair_base.gazebo.bridge_messages import TYPES
from wheelchair_base.gazebo.installation import find_installation

_LOOK_S = 0.2


@dataclass(frozen=True)
class Settings:
    config_file: str = setting("", "The topics, as for ros_gz_bridge")


class _BridgeNode(SuiteNode):
    def __init__(self, process: Process) -> None:
        super().__init__("bridge", process)
        rows = yaml.safe_load(Path(declare_settings(self, Settings).config_file).read_text())
        gazebo = find_installation()
        self._link, far_end = socket.socketpair(type=socket.SOCK_SEQPACKET)
        with far_end:
            self._relay = subprocess.Popen(
                [gazebo.python, "-I", relay.__file__],
                stdin=far_end.fileno(),
                env=os.environ | gazebo.environment(),
                start_new_session=True,  # it must carry the last zero after Ctrl-C
            )
        self._outputs: dict[str, tuple[Any, Callable[[Any], Any]]] = {}
        self._unasked: dict[str, str] = {}
        for row in rows:
            self._add(row)
        self.create_timer(_LOOK_S, self._ask_for_what_is_wanted)

    def start(self) -> None:
        self.process.start_thread(self._pass_on, "relay")

    def close(self) -> None:
        self._relay.kill()
        self._relay.wait()

    def on_ending(self, ending: Any) -> None:
        super().on_ending(ending)
        self._link.shutdown(socket.SHUT_RD)

    def _add(self, row: dict[str, str]) -> None:
        topic, kind = row["gz_topic_name"], row["gz_type_name"].removeprefix("gz.msgs.")
        ros_type, convert = TYPES[kind]
        if row["direction"] == "ROS_TO_GZ":
            relay.send(self._link, "open", topic, kind)
            send = partial(relay.send, self._link, "message", topic)
            self.create_subscription(ros_type, row["ros_topic_name"], lambda m: send(convert(m)), 1)
        elif ros_type:
            publisher = self.create_publisher(ros_type, row["ros_topic_name"], 10)
            self._outputs[topic], self._unasked[topic] = (publisher, convert), kind

    def _ask_for_what_is_wanted(self) -> None:
        """Gazebo renders a sensor only once someone listens."""
        for topic in list(self._unasked):
            if self._outputs[topic][0].get_subscription_count():
                relay.send(self._link, "open", topic, self._unasked.pop(topic))

    def _pass_on(self) -> None:
        while packet := relay.receive(self._link):
            _, topic, fields = packet
            publisher, convert = self._outputs[topic]
            if publisher.get_subscription_count():
                publisher.publish(convert(fields))
        raise UserError("the bridge has lost its link to Gazebo")


if __name__ == "__main__":
    sys.exit(run_nodes(_BridgeNode))
