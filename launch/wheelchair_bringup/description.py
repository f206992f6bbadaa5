"""Turns a `Plan` into launch actions. Only this module needs `launch`, and only once called."""

import os
import traceback
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from emg_common.ros.claim import claim
from emg_common.ros.process import PARENT_VARIABLE
from wheelchair_bringup.arguments import Argument, Given, check_names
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
    start = OpaqueFunction(function=partial(_start, arguments, make_plan))
    return LaunchDescription([*declared, start])


def _start(
    arguments: Sequence[Argument], make_plan: Callable[[Given], Plan], context: Any
) -> list[Any]:
    from ament_index_python import get_package_share_path
    from launch.actions import ExecuteProcess, LogInfo
    from launch_ros.substitutions import ExecutableInPackage

    scratch = TemporaryDirectory(prefix="emgchair-launch-")
    _scratch_folders.append(scratch)
    share = get_package_share_path("wheelchair_bringup")
    passed, alone = _passed_arguments(context)
    check_names(passed, arguments, alone)
    values = dict(context.launch_configurations)
    # Where launch_ros keeps what a parent has set for the nodes within it.
    inherited = (
        values.get("ros_namespace") or "",
        values.get("ros_remaps", ()),
        values.get("global_params", ()),
    )
    plan = make_plan(Given(values, share, Path(scratch.name), *inherited))
    claim(plan.chair_names()).close()  # before a simulator or a page can reach another chair
    failed: list[str] = []

    def run(name: str, command: list[Any], environment: dict[str, str], vital: bool) -> Any:
        return ExecuteProcess(
            cmd=command,
            name=name,
            additional_env=environment | plan.environment(),
            output="screen",
            # Nothing is respawned: a chair must not come back to life by itself.
            on_exit=partial(_end_all, name, failed) if vital else None,
        )

    actions = [LogInfo(msg=notice) for notice in plan.overruled()]
    for ours in plan.executables():
        command = [ExecutableInPackage(ours.executable, ours.package), *ours.arguments]
        actions.append(run(ours.name, command, {PARENT_VARIABLE: str(os.getpid())}, ours.vital))
    for other in plan.programs:
        actions.append(run(other.name, other.tied_command, other.environment, other.vital))
    return actions


def _passed_arguments(context: Any) -> tuple[list[str], bool]:
    """Return the names given to this file, and whether it is the one that `ros2 launch` was given.

    The context mixes them with a parent's own. Only the includes that are being visited know.
    """
    from launch.actions import IncludeLaunchDescription
    from launch.utilities import normalize_to_list_of_substitutions, perform_substitutions

    visited = (frame.f_locals.get("entity") for frame, _ in traceback.walk_stack(None))
    includes = list(dict.fromkeys(e for e in visited if isinstance(e, IncludeLaunchDescription)))
    names = [
        perform_substitutions(context, normalize_to_list_of_substitutions(name))
        for include in includes[:1]
        for name, _ in include.launch_arguments
    ]
    return names, len(includes) == 1 and bool(context.argv)


def _end_all(name: str, failed: list[str], event: Any, context: Any) -> list[Any]:
    from launch.actions import OpaqueFunction, Shutdown, TimerAction

    def end(_context: Any) -> list[Any]:
        if failed:  # only an exception makes `ros2 launch` exit with a status other than 0
            raise RuntimeError(" and ".join(failed))
        return [Shutdown(reason=f"{name} has ended")]

    if context.is_shutdown:
        return []
    if event.returncode:
        failed.append(f"{name} failed, with status {event.returncode}")
    return [TimerAction(period=_RUN_OUT_S, actions=[OpaqueFunction(function=end)])]
