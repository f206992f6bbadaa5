"""A picture of a course, the path driven on it and the commands given on the way."""

import io
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from emg_common.arrays import FloatArray
from emg_common.files import write_atomically
from wheelchair_base.course import Course, Pose
from wheelchair_base.sim.floor_plan import Footprint

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Shape as well as colour tells the commands apart, for readers who are colour-blind.
_MARKS = {
    "SU": ("^", "#009e73", "speed up"),
    "SD": ("v", "#e69f00", "slow down"),
    "ST": ("s", "#d55e00", "stop"),
    "TL": ("<", "#0072b2", "turn left"),
    "TR": (">", "#cc79a7", "turn right"),
}
_INK = "#37474f"


def save_path_picture(
    path: Path | str,
    course: Course,
    track: Sequence[tuple[float, float, float, float]],
    commands: Sequence[tuple[float, str]],
    title: str = "",
) -> None:
    """Write a PNG. `track` holds (t_s, x_m, y_m, yaw_rad), and `commands` (t_s, command)."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 7), dpi=110, layout="constrained")
    axes = figure.add_subplot(aspect="equal", xlabel="x (m)", ylabel="y (m)")
    axes.set_title(title or course.description, parse_math=False)
    axes.spines[:].set_visible(False)
    _draw_course(axes, course)
    if len(track):
        _draw_drive(axes, np.array(track, dtype=float), commands)
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.1), ncols=5, frameon=False)
    png = io.BytesIO()
    figure.savefig(png, format="png", bbox_inches="tight")
    write_atomically(Path(path), png.getvalue())


def _draw_course(axes: "Axes", course: Course) -> None:
    from matplotlib.patches import Circle

    for wall in course.walls:
        colour = _INK if wall.thickness_m < 0.3 else "#cfd8dc"
        axes.fill(*np.transpose(wall.corners), color=colour, linewidth=0)
    axes.plot(*np.transpose(course.route), ":", color="#90a4ae", label="route")
    axes.add_patch(Circle(course.goal, course.goal_radius_m, color="#c8e6c9", zorder=0))
    for name, point in (("start", course.route[0]), ("goal", course.goal)):
        axes.annotate(name, (point[0], point[1] + 0.65), ha="center", color=_INK)


def _draw_drive(axes: "Axes", track: FloatArray, commands: Sequence[tuple[float, str]]) -> None:
    t_s, x_m, y_m, _ = track.T
    axes.plot(x_m, y_m, color=_INK, linewidth=1.5, label="path")
    for row in track[[0, -1]]:
        corners = Footprint().corners(Pose(*row[1:]))
        axes.fill(*np.transpose(corners), fill=False, edgecolor=_INK, linewidth=0.8)
    for command, (marker, colour, meaning) in _MARKS.items():
        times_s = [t for t, given in commands if given == command]
        if times_s:
            axes.plot(
                np.interp(times_s, t_s, x_m),
                np.interp(times_s, t_s, y_m),
                marker,
                color=colour,
                markersize=10,
                markeredgecolor="white",
                label=f"{command} {meaning}",
            )
