"""Shows the chair's state in a terminal, on standard error."""

import os
import shutil
import sys

from emg_common.outlet import real_stderr
from wheelchair_hmi.state import State


class Console:
    """Prints a line at each change. A terminal also gets a last line that stays current."""

    def __init__(self) -> None:
        self._shown: object = None
        self._wipe = "\r\033[K" if os.isatty(real_stderr()) else ""

    def show(self, t_s: float, state: State, distance_m: float) -> None:
        line = f"{t_s:6.1f} s  {distance_m:5.1f} m  {_describe(state)}"
        news = state.armed, state.computer, state.reason, state.command_count, state.blocked
        if (news, state.paused) != self._shown:
            self._shown = news, state.paused
            print(self._wipe + line, file=sys.stderr, flush=True)
        elif self._wipe:
            fitted = line[: shutil.get_terminal_size().columns - 1]
            print(self._wipe + fitted, end="\r", file=sys.stderr, flush=True)

    def close(self) -> None:
        print(self._wipe, end="", file=sys.stderr, flush=True)


def _describe(state: State) -> str:
    if not state.armed:
        waiting = state.not_ready not in ("", state.detail)
        return f"disarmed: {state.detail}" + (f" ({state.not_ready})" if waiting else "")
    if state.paused:
        return f"paused: {state.pause_detail}"
    notes = ["reverse"] * state.reverse + ["obstacle"] * state.blocked
    notes += [f"help: {state.steering_help}"] * bool(state.steering_help)
    velocity = f"{state.linear_mps:+.2f} m/s  {state.angular_radps:+.2f} rad/s"
    return "  ".join(["armed", f"{state.last_command:2}", velocity, *notes])
