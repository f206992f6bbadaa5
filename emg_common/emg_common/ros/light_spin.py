"""Serves busy subscriptions without rclpy's executor, which rebuilds all its lists at each wake."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from typing import Any

from rclpy.context import Context
from rclpy.impl.implementation_singleton import rclpy_implementation
from rclpy.subscription import Subscription

_WAIT_NS = 100_000_000


def take_waiting(subscription: Subscription) -> Iterator[tuple[Any, dict[str, Any]]]:
    """Yield each message that has come, with what ROS knows of it."""
    with subscription.handle:
        while taken := subscription.handle.take_message(subscription.msg_type, subscription.raw):
            yield taken


def spin_lightly(
    subscriptions: Sequence[Subscription], context: Context, running: Callable[[], bool]
) -> None:
    """This waits as `rclpy.wait_for_message` does."""
    waits = rclpy_implementation.WaitSet(len(subscriptions), 0, 0, 0, 0, 0, context.handle)
    with ExitStack() as in_use:  # so that nothing is destroyed under the wait
        for handle in (context.handle, waits, *(each.handle for each in subscriptions)):
            in_use.enter_context(handle)
        while running():
            waits.clear_entities()
            for each in subscriptions:
                waits.add_subscription(each.handle)
            waits.wait(_WAIT_NS)
            for each in subscriptions:
                if taken := each.handle.take_message(each.msg_type, each.raw):
                    each.callback(taken[0])
