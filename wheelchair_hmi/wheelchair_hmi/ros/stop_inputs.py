"""The supervisor node's subscriptions to the stop buttons."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from rclpy.node import Node
from std_msgs.msg import Bool

from emg_common.ros.names import checked_name
from emg_common.ros.node import BEST_EFFORT, LATCHED, QUIETLY, with_info
from wheelchair_hmi.settings import Settings
from wheelchair_hmi.supervision.stop_buttons import ESTOP, Word


def subscribe_to_stops(node: Node, settings: Settings, on_word: Callable[[Word], None]) -> None:
    def hear(topic: str, message: Bool, about: Mapping[str, Any]) -> None:
        found = node.get_publishers_info_by_topic(topic)
        publishers: frozenset[object] = frozenset(bytes(each.endpoint_gid) for each in found)
        on_word(Word(topic, message.data, publishers, about["source_timestamp"]))

    for topic in dict.fromkeys((ESTOP, *settings.estop_topics)):
        checked_name(topic, f"estop_topics: {topic!r}")
        # Reliable where the publisher is, and still heard where it is not. A latched stop that was
        # pressed before this node started counts too.
        for qos in (10, BEST_EFFORT, LATCHED):
            node.create_subscription(
                Bool, topic, with_info(partial(hear, topic)), qos, event_callbacks=QUIETLY
            )
