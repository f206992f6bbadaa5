"""What a helper needs to set a laser up: its picture, what to mend, and learning its mask."""

import math
from array import array
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from diagnostic_msgs.msg import DiagnosticStatus
from geometry_msgs.msg import Point32, PolygonStamped
from std_srvs.srv import Trigger

from emg_common.errors import UserError
from emg_common.files import data_folder, write_atomically
from emg_common.ros.codec import stamp
from emg_common.ros.node import LATCHED, SuiteNode
from emg_common.stored import read_stored
from emg_interfaces import msg
from wheelchair_hmi.ros.mounting import Mounting
from wheelchair_hmi.settings import Settings
from wheelchair_hmi.surroundings.laser_sensor import LaserSensor
from wheelchair_hmi.surroundings.mask import Mask
from wheelchair_hmi.surroundings.track import Points

_SHOW_EVERY_S, _REPORT_EVERY_S = 0.15, 1.0
_SHOWN_M = 4.0


class LaserSetup:
    def __init__(
        self, node: SuiteNode, settings: Settings, laser: LaserSensor, armed: Callable[[], bool]
    ) -> None:
        self._node, self._settings, self._laser, self._armed = node, settings, laser, armed
        self.mounting = Mounting(node, settings, laser.set_mount)
        self._path = _mask_path(settings)
        if self._path:
            laser.mask = _read_mask(self._path) or laser.mask
        self._shown_s = self._reported_s = -math.inf
        self._logged: set[str] = set()
        self._view = node.create_publisher(msg.Surroundings, "hmi/surroundings", 1)
        node.create_publisher(PolygonStamped, "footprint", LATCHED).publish(_outline(settings))
        node.create_service(Trigger, "hmi/learn_mask", self._on_learn)
        if settings.use_scan and not laser.mounted:
            node.get_logger().warning(
                "scan_pose is not set. Until tf says how the laser is mounted, it is taken to "
                "look ahead from the middle of the axle, and steering help is off"
            )

    def _on_learn(self, _request: Any, response: Any) -> Any:
        refusal = "disarm the chair first" if self._armed() else self._laser.learn_mask()
        response.success = not refusal
        response.message = refusal or "the mask is learned"
        if self._path and not refusal:
            try:
                write_atomically(self._path, self._laser.mask.to_json().encode())
                response.message += f", and kept in {self._path}"
            except UserError as error:
                response.success = False
                response.message += f", but only until the next start: {error}"
        return response

    def show(self, now_s: float) -> None:
        """Call this after each scan."""
        if now_s - self._shown_s < _SHOW_EVERY_S:
            return
        node, self._shown_s = self._node, now_s
        notes = [*filter(None, [self.mounting.note]), *self._laser.notes()]
        for note in set(notes) - self._logged:
            node.get_logger().warning(note)
        self._logged.update(notes)
        if now_s - self._reported_s >= _REPORT_EVERY_S:
            self._reported_s = now_s
            level = DiagnosticStatus.WARN if notes else DiagnosticStatus.OK
            node.diagnose(node.status("laser", level, "; ".join(notes) or "fine"))
        if self._view.get_subscription_count():
            self._view.publish(self._picture(notes))

    def _picture(self, notes: list[str]) -> msg.Surroundings:
        settings, returns, mount = self._settings, self._laser.returns, self._laser.mount
        view = msg.Surroundings(
            around_m=_pairs(returns.around[abs(returns.around) < _SHOWN_M]),
            own_m=_pairs(returns.own),
            inside_m=_pairs(returns.inside),
            front_m=float(settings.front_m),
            rear_m=float(settings.rear_m),
            width_m=float(settings.width_m),
            scan_pose=list(map(float, mount[:3])),
            upside_down=mount.upside_down,
            mounted_by=self.mounting.source,
            assist=settings.helps and self._laser.mounted,
            notes=notes,
        )
        view.header.stamp, view.header.frame_id = stamp(self._node.now_ns()), _frame(settings)
        return view


def _mask_path(settings: Settings) -> Path | None:
    """A simulation must not replace the real chair's mask."""
    if settings.scan_mask_file:
        return Path(settings.scan_mask_file).expanduser()
    return None if settings.simulated_base else data_folder() / "laser-mask.json"


def _read_mask(path: Path) -> Mask | None:
    try:
        return Mask.from_json(read_stored(path), str(path))
    except FileNotFoundError:
        return None
    except OSError as error:
        raise UserError(f"cannot read the laser's mask {path}: {error.strerror}") from error


def _frame(settings: Settings) -> str:
    return settings.base_frame or Settings.base_frame


def _outline(settings: Settings) -> PolygonStamped:
    outline, half_m = PolygonStamped(), settings.width_m / 2
    outline.header.frame_id = _frame(settings)
    ends = (settings.front_m, half_m), (-settings.rear_m, half_m)
    corners = *ends, *((x_m, -y_m) for x_m, y_m in reversed(ends))
    outline.polygon.points = [Point32(x=float(x_m), y=y_m) for x_m, y_m in corners]
    return outline


def _pairs(points: Points) -> "array[float]":
    return array("f", points.astype(np.complex64).tobytes())
