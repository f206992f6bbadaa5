"""Where the simulated chair and the people around it really are, whatever its odometry says."""

import time
from collections.abc import Callable, Sequence

from geometry_msgs.msg import PoseArray
from nav_msgs.msg import Odometry

from emg_common.ros.node import LATEST, SuiteNode
from wheelchair_base.course import Pose
from wheelchair_base.odometry import from_place, pose_of, to_place

TOPIC = "sim/truth"
_FRESH_S = 0.5


def truth_message(poses: Sequence[Pose], odometry: Odometry) -> PoseArray:
    """The chair comes first."""
    message = PoseArray(poses=list(map(to_place, poses)))
    message.header.stamp, message.header.frame_id = odometry.header.stamp, "course"
    return message


def poses_of(truth: PoseArray) -> list[Pose]:
    return list(map(from_place, truth.poses))


def watch_pose(node: SuiteNode, on_pose: Callable[[Pose], None]) -> None:
    """Follow the truth where a simulator publishes it, and otherwise odometry."""
    truth_s = -_FRESH_S

    def on_truth(truth: PoseArray) -> None:
        nonlocal truth_s
        truth_s = time.monotonic()
        for pose in poses_of(truth)[:1]:
            on_pose(pose)

    def on_odometry(odometry: Odometry) -> None:
        if time.monotonic() - truth_s > _FRESH_S:
            on_pose(pose_of(odometry))

    node.create_subscription(PoseArray, TOPIC, on_truth, LATEST)
    node.create_subscription(Odometry, "odom", on_odometry, LATEST)
