"""What the chair knows of a base that has been started."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Protocol

from emg_common.ros.process import Process


class _Checked(Protocol):
    def check(self) -> None:
        """Raise `UserError` if it has ended."""


@dataclass(frozen=True)
class Base:
    #: Supervisor settings that this base needs.
    settings: dict[str, Any] = field(default_factory=dict)
    children: tuple[_Checked, ...] = ()
    #: Makes its node, if it runs in the chair's own process.
    add_node: Callable[[Process], object] | None = None
