"""Works the synthetic person's face in a running chair, in place of the pilot."""

import time

from rcl_interfaces.srv import SetParameters
from rclpy.parameter import Parameter
from rclpy.time import Time
from std_msgs.msg import String

from emg_interfaces.msg import State
from testbed.ros_kit import wait_until


class LiveFace:
    def __init__(self, ros):
        self._ros = ros
        self._faces = ros.node.create_publisher(String, "synthetic/face", 10)
        ros.watch(State, "hmi/state")

    @property
    def state(self):
        return wait_until(lambda: self._ros.heard["hmi/state"], "the chair")[-1][1]

    def until(self, test, timeout_s=30):
        """Go by the stamps too, as a state from before this call may still be on its way."""
        now_ns = time.time_ns()

        def passes(state):
            return Time.from_msg(state.header.stamp).nanoseconds >= now_ns and test(state)

        return self._ros.wait_for("hmi/state", passes, time.monotonic(), timeout_s)[1]

    def take_over(self):
        change = Parameter("enabled", value=False).to_parameter_msg()
        self._ros.call(
            SetParameters, "pilot/set_parameters", SetParameters.Request(parameters=[change])
        )
        wait_until(self._faces.get_subscription_count, "the synthetic person")

    def act(self, label):
        self._faces.publish(String(data=label))

    def make(self, *labels, seconds=0.6, rest_s=1.0):
        for label in labels:
            self.act(label)
            time.sleep(seconds)
            self.act("rest")
            time.sleep(rest_s)

    def achieve(self, test, *labels):
        """Make the gestures and rest, and start again if that did not work, as a rider does."""
        for _ in range(4):
            since_s = time.monotonic()
            self.make(*labels)
            try:
                return self._ros.wait_for("hmi/state", test, since_s, timeout_s=3.5)[1]
            except AssertionError:
                continue
        raise AssertionError(f"{labels} did not work: {self.state}")

    def choose(self, choice, taken):
        """A blink can hide the wink that picks. The rider lets the menu close, and starts again."""
        for _ in range(3):
            self.achieve(lambda state: state.menu, *["right_wink"] * 3)
            self.until(lambda state: state.menu_choice == choice)
            time.sleep(0.5)
            self.make("right_wink")
            if taken(state := self.until(lambda state: not state.menu, timeout_s=40)):
                return state
        raise AssertionError(f"{choice} was not taken: {self.state}")

    def set_off(self):
        """An attendant arms the chair, and the rider clenches. A busy machine may need two goes."""
        wait_until(self._faces.get_subscription_count, "the synthetic person")
        for _ in range(5):
            self._ros.arm()
            self.until(lambda state: not state.paused)
            self.act("jaw")
            state = self.until(lambda s: s.linear_mps > 0 or s.paused or not s.armed)
            self.act("rest")
            if state.linear_mps > 0:
                return
        raise AssertionError(f"the chair did not set off: {self.state}")
