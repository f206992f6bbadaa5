"""Works the synthetic person's face in a running chair, in place of the pilot."""

import time

from rcl_interfaces.srv import SetParameters
from rclpy.parameter import Parameter
from rclpy.time import Time
from std_msgs.msg import String

from emg_interfaces.msg import State
from testbed.ros_kit import wait_until

#: A sequence counts only with two seconds of rest before it.
REST_BEFORE_S = 2.3
_GESTURE_S, _REST_S = 0.55, 0.8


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

    def make(self, *labels, seconds=_GESTURE_S, rest_s=_REST_S):
        for label in labels:
            self.act(label)
            time.sleep(seconds)
            self.act("rest")
            time.sleep(rest_s)

    def achieve(self, test, *labels):
        """Make the gestures, and return the state that they lead to."""
        since_s = time.monotonic()
        self.make(*labels)
        return self._ros.wait_for("hmi/state", test, since_s, timeout_s=5)[1]

    def choose(self, choice, taken):
        """Open the menu, and pick from it."""
        time.sleep(REST_BEFORE_S)
        self.achieve(lambda state: state.menu, *["right_wink"] * 3)
        self.until(lambda state: state.menu_choice == choice)
        time.sleep(0.5)
        return self.achieve(lambda state: taken(state) and not state.menu, "right_wink")

    def set_off(self):
        """An attendant arms the chair, and the rider clenches."""
        wait_until(self._faces.get_subscription_count, "the synthetic person")
        self.until(lambda state: not state.not_ready and not state.paused)
        self._ros.arm()
        self.act("jaw")
        state = self.until(lambda state: state.linear_mps > 0 or state.paused or not state.armed)
        self.act("rest")
        assert state.linear_mps > 0, f"the chair did not set off: {state}"
