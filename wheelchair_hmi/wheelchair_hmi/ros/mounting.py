"""Takes the laser's mounting from the settings, and tells tf; or else learns it from tf."""

import math
import time
from collections.abc import Callable
from typing import Any

from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile

from emg_common.ros.node import BEST_EFFORT, LATCHED, QUIETLY
from emg_common.ros.tf import TFMessage, level_transform
from wheelchair_hmi.settings import Settings
from wheelchair_hmi.surroundings.frame_tree import FrameTree, TiltedError
from wheelchair_hmi.surroundings.laser import Mount, said_mount

#: Every publisher's last word, however many there are.
_ALL_LATCHED = QoSProfile(depth=100, durability=DurabilityPolicy.TRANSIENT_LOCAL)
_WAIT_FOR_TF_S = 2.0
#: Drivers' own launch files put every laser at the middle of the axle, where none can sit.
_PLACEHOLDER_M = 0.03
_PLACEHOLDER = (
    "tf puts the laser at the middle of the axle, as a driver's placeholder does, so steering help "
    "is off and the guard may look the wrong way: set scan_pose"
)
_DISAGREE = (
    "tf and scan_pose disagree on the laser's mounting, and scan_pose is used: "
    "mend one, or empty base_frame to ignore tf"
)


class Mounting:
    def __init__(
        self, node: Node, settings: Settings, on_mount: Callable[[Mount | None, bool], None]
    ) -> None:
        self._node, self._base, self._on_mount = node, settings.base_frame, on_mount
        self._said, self._tree = said_mount(settings), FrameTree()
        #: tf, settings, or "" if nobody has said.
        self.source = self.note = ""
        self._laser: str | None = None
        self._first_scan_s = 0.0
        self._waited = False
        self._told = self._moving_frames = None
        self._uses_tf = bool(TFMessage and self._base)
        if self._uses_tf:
            node.create_subscription(TFMessage, "tf_static", self._on_frames, _ALL_LATCHED)

    def on_scan(self, frame: str) -> None:
        if frame != self._laser:
            self._laser, self._first_scan_s, self._waited = frame, time.monotonic(), False
            self.source, self.note = "settings" if self._said else "", ""
            self._on_mount(self._said, True)
            self._look_up()
            if self._uses_tf and self.source != "tf" and not self._moving_frames:
                self._moving_frames = self._node.create_subscription(
                    TFMessage, "tf", self._on_frames, BEST_EFFORT, event_callbacks=QUIETLY
                )
        if not self._waited and time.monotonic() - self._first_scan_s > _WAIT_FOR_TF_S:
            self._waited = True
            if not (self.source or self.note):
                self.note = (
                    "nothing says how the laser is mounted, so steering help is off and the guard "
                    "may look the wrong way: set scan_pose, or publish tf"
                )
            elif self._said and self._uses_tf and frame not in ("", self._base):
                self._tell_tf(frame, self._said)

    def _tell_tf(self, frame: str, mount: Mount) -> None:
        if frame not in self._tree:
            told = level_transform(self._base, frame, (*mount[:2], 0.0), *mount[2:])
            told.header.stamp, self._told = self._node.get_clock().now().to_msg(), told
            publisher = self._node.create_publisher(TFMessage, "tf_static", LATCHED)
            publisher.publish(TFMessage(transforms=[told]))

    def _on_frames(self, message: Any) -> None:
        for frame in message.transforms:
            if frame != self._told:
                shift, turn = frame.transform.translation, frame.transform.rotation
                names = frame.header.frame_id, frame.child_frame_id
                self._tree.add(
                    *names, (shift.x, shift.y, shift.z), (turn.x, turn.y, turn.z, turn.w)
                )
        self._look_up()

    def _look_up(self) -> None:
        try:
            mount = self._tree.mount(self._base, self._laser or "")
        except TiltedError:
            self.note = "tf says that the laser is not level, so tf is not used: mount it level"
            return
        if not mount:
            return
        if self._said:
            self.note = "" if mount.agrees_with(self._said) else _DISAGREE
        elif math.hypot(mount.x_m, mount.y_m) < _PLACEHOLDER_M:
            self.source, self.note = "", _PLACEHOLDER
            turned = not mount.agrees_with(Mount())  # no placeholder is, so the turn is meant
            self._on_mount(mount if turned else None, False)
        else:
            self.source, self.note = "tf", ""
            self._on_mount(mount, True)
        if self._moving_frames and self.source:  # it has said all that it can, and hearing it costs
            self._node.destroy_subscription(self._moving_frames)
            self._moving_frames = None
