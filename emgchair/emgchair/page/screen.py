"""What a screen is: its state, its orders, and its part of the snapshot."""

import inspect
from collections.abc import Callable, Mapping
from typing import TypeVar

from aiohttp import web
from diagnostic_msgs.msg import DiagnosticStatus

from emg_common.errors import UserError
from emg_common.stored import convert
from emg_driver.blocks import Block
from emgchair.page.desk import Desk, Viewer

UNKNOWN_ORDER = "the page asked for something unknown; reload it"
_Method = TypeVar("_Method", bound=Callable[..., object])


def order(method: _Method) -> _Method:
    """Let the carer's browser call it by its name. The arguments' types are checked."""
    vars(method)["for_anyone"] = False
    return method


def open_order(method: _Method) -> _Method:
    """An order that is taken even while the face works the computer, and so perhaps the mouse."""
    vars(method)["for_anyone"] = True
    return method


class Screen:
    def __init__(self, desk: Desk) -> None:
        self.desk, self.client = desk, desk.client

    def snapshot(self, viewer: Viewer) -> Mapping[str, object]:
        """Return a TypedDict, whose keys join the other screens'. What has gone quiet is None."""
        return {}

    def constants(self) -> Mapping[str, object]:
        """Likewise for what a browser is told once."""
        return {}

    def routes(self) -> list[web.RouteDef]:
        """For what does not fit in an order."""
        return []

    def update(self) -> None:
        """Take in what has arrived."""

    def on_signal(self, block: Block) -> None:
        """Take samples, which come only while a browser is open."""

    def on_report(self, status: DiagnosticStatus) -> None:
        """Take one entry of `diagnostics`."""

    def on_stop(self) -> None:
        """Stop was pressed. The chair is told next, so this must not wait for anything."""


def orders_of(screens: list[Screen]) -> dict[str, Callable[..., object]]:
    orders = {}
    for screen in screens:
        for name, member in vars(type(screen)).items():
            if hasattr(member, "for_anyone"):
                assert name not in orders, f"two screens take the order {name}"
                orders[name] = getattr(screen, name)
    return orders


async def obey(method: Callable[..., object], given: Mapping[str, object]) -> object:
    """Call an order with those of the `given` values that it takes."""
    signature = inspect.signature(method)
    kinds = {name: each.annotation for name, each in signature.parameters.items() if name in given}
    try:
        bound = signature.bind(**{name: convert(given[name], kinds[name]) for name in kinds})
    except (TypeError, ValueError) as error:
        raise UserError(UNKNOWN_ORDER) from error
    answer = method(**bound.arguments)
    return await answer if inspect.isawaitable(answer) else answer
