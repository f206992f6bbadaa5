"""The small values that links carry. Each mirrors a message of `emg_interfaces`."""

from dataclasses import dataclass


@dataclass(frozen=True)
class TriggerEvent:
    t_s: float
    trigger: str


@dataclass(frozen=True)
class CommandEvent:
    t_s: float
    command: str


@dataclass(frozen=True)
class ProfileText:
    json: str
