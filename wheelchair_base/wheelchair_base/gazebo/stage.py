"""Changes the running world: another course, and the chair back at its start."""

import math
import os
import subprocess
from pathlib import Path
from tempfile import NamedTemporaryFile

from emg_common.errors import UserError
from wheelchair_base.course import Course
from wheelchair_base.gazebo.installation import find_installation
from wheelchair_base.gazebo.scenery import course_models, model_names

_WAIT_MS = 20_000


class Stage:
    def __init__(self, course: Course, folder: Path) -> None:
        self._gazebo, self._course, self._folder = find_installation(), course, folder
        #: New models get new names, as Gazebo removes the old ones only later.
        self._changes = 0

    def set(self, course: Course) -> None:
        """This takes seconds. The chair is never among two courses' walls, or inside one."""
        same = course == self._course
        for name in [] if same else model_names(self._course, self._changes):
            self._ask("remove", "Entity", f'name: "{name}" type: MODEL')
        x_m, y_m, yaw_rad = course.start
        turn = f"orientation {{z: {math.sin(yaw_rad / 2)} w: {math.cos(yaw_rad / 2)}}}"
        self._ask("set_pose", "Pose", f'name: "wheelchair" position {{x: {x_m} y: {y_m}}} {turn}')
        if same:
            return
        self._course, self._changes = course, self._changes + 1
        for model in course_models(course, self._changes):
            with NamedTemporaryFile("w", dir=self._folder, suffix=".sdf", delete=False) as file:
                file.write(f'<sdf version="1.9">{model}</sdf>')
            path = file.name.replace("\\", "\\\\").replace('"', '\\"')
            self._ask("create", "EntityFactory", f'sdf_filename: "{path}"')

    def _ask(self, service: str, kind: str, request: str) -> None:
        types = ("--reqtype", f"gz.msgs.{kind}", "--reptype", "gz.msgs.Boolean")
        call = ("-s", f"/world/course/{service}", *types, "--timeout", str(_WAIT_MS))
        answer = subprocess.run(
            [self._gazebo.gz, "service", *call, "--req", request],
            env=os.environ | self._gazebo.environment(),
            capture_output=True,
            text=True,
            check=False,
        )
        if "data: true" not in answer.stdout:
            why = (answer.stdout + answer.stderr).strip() or "it refused"
            raise UserError(f"Gazebo did not answer to {service}: {why}")
