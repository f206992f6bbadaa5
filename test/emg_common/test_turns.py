"""A node's beat, on a real executor."""

import threading
import time

import pytest
import rclpy
from rclpy.executors import SingleThreadedExecutor
from std_msgs.msg import Bool

from emg_common.ros.turns import Turns
from testbed.ros_kit import wait_until


@pytest.fixture
def rig(ros):
    class Rig:
        running, node = True, rclpy.create_node("beating", context=ros.node.context)
        turns, threads = Turns(lambda: Rig.running), []
        executor = SingleThreadedExecutor(context=ros.node.context)

        def start(work, *arguments):
            Rig.threads.append(threading.Thread(target=work, args=arguments))
            Rig.threads[-1].start()

    Rig.executor.add_node(Rig.node)
    yield Rig
    Rig.running = False
    for thread in Rig.threads:
        thread.join()
    Rig.executor.shutdown()
    Rig.node.destroy_node()


def test_the_beat_stops_while_a_callback_hangs(ros, rig):
    beats, hanging, freed = [], threading.Event(), threading.Event()
    rig.node.create_subscription(Bool, "hang", lambda _: hanging.set() or freed.wait(30), 1)
    rig.start(rig.turns.serve, rig.executor)
    rig.start(rig.turns.beat, 0.01, lambda: beats.append(hanging.is_set() and not freed.is_set()))
    wait_until(lambda: len(beats) > 3)
    publisher = ros.node.create_publisher(Bool, "hang", 1)
    wait_until(lambda: hanging.is_set() or publisher.publish(Bool()))
    time.sleep(0.3)
    count = len(beats)
    freed.set()
    wait_until(lambda: len(beats) > count + 3)
    assert not any(beats)


def test_the_beat_stops_when_nothing_serves_the_node(rig):
    beats_s, began_s = [], time.monotonic()
    rig.start(rig.turns.beat, 0.01, lambda: beats_s.append(time.monotonic()))
    time.sleep(2)
    assert began_s < beats_s[-1] < began_s + 1.5


def test_an_extra_call_comes_before_the_next_beat(rig):
    calls_s = []

    def once_more():
        calls_s.append(time.monotonic())
        return calls_s[0] + 0.01 if len(calls_s) == 1 else None

    rig.start(rig.turns.serve, rig.executor)
    rig.start(rig.turns.beat, 1.0, once_more)
    wait_until(lambda: len(calls_s) == 3)
    assert calls_s[1] - calls_s[0] < 0.5 < calls_s[2] - calls_s[0] < 1.5
