"""Draws what the laser sees around the chair's outline, and can have its mask learned."""

import math
import os
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack
from typing import Any

import rclpy
from std_srvs.srv import Trigger

from emg_common.errors import UserError
from emg_common.ros.process import Process
from emg_interfaces import msg
from emgchair.checkup.finding import Finding, Level
from emgchair.live.children import Child
from wheelchair_base.whill.footprint import FRONT_M, check_footprint
from wheelchair_hmi.settings import Settings

_DISCOVERY_S, _PATIENCE_S = 3.0, 15.0
#: Long enough for tf to be heard, and for a mask's worth of a slow laser's scans.
_WATCH_S = 5.0
_REACH_M, _ROW_M, _COLUMN_M = 1.5, 0.125, 0.0625
_HELP_OFF = "off. It needs assist, level_floor and the laser's place"


def check_laser(settings: Mapping[str, Any], learn: bool, whill: bool) -> Iterator[Finding]:
    try:
        view, learned = _ask(settings, learn, whill)
    except UserError as error:
        yield Finding(Level.MEND, "laser", str(error))
        return
    if learned:
        yield Finding(Level.OK if learned.success else Level.MEND, "laser", learned.message)
    x_m, y_m, yaw_rad = view.scan_pose
    where = f"{x_m:.2f} m ahead of the axle and {y_m:.2f} m to its left"
    how = f"turned by {math.degrees(yaw_rad):.0f}°" + ", upside down" * view.upside_down
    yield Finding(Level.OK, "laser", f"it sits {where}, {how}, by {view.mounted_by or 'a guess'}")
    legend = "ahead is up: # is around the chair, + is masked, ! is not, and L is the laser"
    for line in (legend, *draw(view)):
        yield Finding(Level.NOTE, "laser", line)
    for note in view.notes:
        yield Finding(Level.MEND, "laser", note)
    text = "on, so there must be no drop anywhere" if view.assist else _HELP_OFF
    yield Finding(Level.NOTE, "laser", f"steering help is {text}")


def draw(view: msg.Surroundings) -> list[str]:
    rows, columns = (round(_REACH_M / step_m) for step_m in (_ROW_M, _COLUMN_M))

    def cell(x_m: float, y_m: float) -> tuple[int, int]:
        return rows - round(x_m / _ROW_M), columns - round(y_m / _COLUMN_M)

    (top, left), (bottom, right) = (
        cell(view.front_m, view.width_m / 2),
        cell(-view.rear_m, -view.width_m / 2),
    )
    marks = {(row, column): "-" for row in (top, bottom) for column in range(left, right + 1)}
    marks |= {(row, column): "|" for row in range(top + 1, bottom) for column in (left, right)}
    marks[cell(*view.scan_pose[:2])] = "L"
    for mark, pairs in (("#", view.around_m), ("+", view.own_m), ("!", view.inside_m)):
        marks |= dict.fromkeys(map(cell, pairs[::2], pairs[1::2]), mark)
    return [
        ":" + "".join(marks.get((row, column), " ") for column in range(2 * columns + 1)) + ":"
        for row in range(2 * rows + 1)
    ]


def _ask(settings: Mapping[str, Any], learn: bool, whill: bool) -> tuple[msg.Surroundings, Any]:
    with Process(["emgchair"]), ExitStack() as stack:
        node = rclpy.create_node("doctor")
        stack.callback(node.destroy_node)

        def wait(seconds: float, until: Callable[[], object] = bool) -> bool:
            end_s = time.monotonic() + seconds
            while not until() and time.monotonic() < end_s:
                rclpy.spin_once(node, timeout_sec=0.05)
            return bool(until())

        hmi = "hmi"
        if not wait(_DISCOVERY_S, lambda: node.count_publishers("hmi/surroundings")):
            if whill:
                check_footprint(settings := {"front_m": FRONT_M, **settings})
            hmi = _start_a_supervisor(settings, stack)
        elif settings:
            raise UserError("a chair is running with its own settings; end it, or leave out --set")
        # Made early, as ROS can lose the answer to a client that is still new.
        client = node.create_client(Trigger, f"{hmi}/learn_mask")
        views: list[msg.Surroundings] = []
        node.create_subscription(msg.Surroundings, f"{hmi}/surroundings", views.append, 1)
        if not wait(_PATIENCE_S, lambda: views):
            raise UserError("nothing is arriving on scan; start the laser's driver")
        wait(_WATCH_S)
        if not learn:
            return views[-1], None
        wait(_PATIENCE_S, client.service_is_ready)
        answer = client.call_async(Trigger.Request())
        if not wait(_PATIENCE_S, answer.done):
            raise UserError("the chair did not answer")
        wait(1.0)
        return views[-1], answer.result()


def _start_a_supervisor(settings: Mapping[str, Any], stack: ExitStack) -> str:
    """Its namespace keeps it from any base and any face. Return where its topics are."""
    Settings(**settings)
    namespace = f"/doctor_{os.getpid()}"
    arguments = ["--ros-args", "--log-level", "error", "-r", f"__ns:={namespace}"]
    for topic in ("scan", "tf", "tf_static"):
        arguments += ["-r", f"{topic}:=/{topic}"]
    stack.enter_context(
        Child("the supervisor", "wheelchair_hmi.supervisor_node", arguments, settings)
    )
    return f"{namespace}/hmi"
