"""The yardstick of the live benchmarks: a bare rclpy node passing itself 50 messages a second."""

import contextlib
import time

import rclpy
from rclpy.executors import ExternalShutdownException
from std_msgs.msg import Float64

rclpy.init(args=[])
node = rclpy.create_node("bare")
publisher = node.create_publisher(Float64, "hop", 10)
node.create_subscription(Float64, "hop", lambda _message: None, 10)
node.create_timer(0.02, lambda: publisher.publish(Float64(data=time.monotonic())))
with contextlib.suppress(ExternalShutdownException):
    rclpy.spin(node)
