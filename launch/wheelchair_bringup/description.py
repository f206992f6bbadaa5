"""Turns a `Plan` into launch actions. Only this module needs `launch`, and only once called."""

import os
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from emg_common.ros.process import PARENT_VARIABLE
from wheelchair_bringup.arguments import Argument, Given
from wheelchair_bringup.plan import Plan

# Time for the base to come to rest, and for the page and the bag to get the reason.
_RUN_OUT_S = 3.0
# Each is removed when the launch's Python exits.
_scratch_folders: list[TemporaryDirectory[str]] = []


def describe(arguments: Sequence[Argument], make_plan: Callable[[Given], Plan]) -> Any:
    """Return the `LaunchDescription` of a launch file."""
    from launch.actions import DeclareLaunchArgument, OpaqueFunction
    from launch.launch_description import LaunchDescription

    declared = [
        DeclareLaunchArgument(
            each.name,
            default_value=each.default,
            description=each.description,
            choices=list(each.choices) or None,
        )
        for each in arguments
    ]
    return LaunchDescription([*declared, OpaqueFunction(function=partial(_start, make_plan))])


def _start(make_plan: Callable[[Given], Plan], context: Any) -> list[Any]:
    from ament_index_python import get_package_share_path
    from launch.actions import ExecuteProcess
    from launch_ros.substitutions import ExecutableInPackage

    scratch = TemporaryDirectory(prefix="emgchair-launch-")
    _scratch_folders.append(scratch)
    share = get_package_share_path("wheelchair_bringup")
    plan = make_plan(Given(dict(context.launch_configurations), share, Path(scratch.name)))

    def run(name: str, command: list[Any], environment: dict[str, str], vital: bool) -> Any:
        return ExecuteProcess(
            cmd=command,
            name=name,
            additional_env=environment | plan.environment(),
            output="screen",
            # Nothing is respawned: a chair must not come back to life by itself.
            on_exit=partial(_end_all, name) if vital else None,
        )

    actions = []
    for ours in plan.executables():
        command = [ExecutableInPackage(ours.executable, ours.package), *ours.arguments]
        actions.append(run(ours.name, command, {PARENT_VARIABLE: str(os.getpid())}, ours.vital))
    for other in plan.programs:
        actions.append(run(other.name, other.tied_command, other.environment, other.vital))
    return actions


def _end_all(name: str, _event: Any, context: Any) -> list[Any]:
    from launch.actions import Shutdown, TimerAction

    if context.is_shutdown:
        return []
    return [TimerAction(period=_RUN_OUT_S, actions=[Shutdown(reason=f"{name} has ended")])]
