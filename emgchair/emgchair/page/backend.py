"""The screens together, apart from HTTP. They live in the server's thread."""

import contextlib
import time
from itertools import product

from emg_common.errors import UserError
from emg_common.ros.codec import from_message
from emg_driver.blocks import Block
from emgchair.page.desk import Desk, Viewer
from emgchair.page.screen import UNKNOWN_ORDER, Screen, obey, orders_of
from emgchair.page.screens import access, calibrate, drive, fit, laser, practise, profiles, review

_SCREENS = (
    fit.Fit,
    calibrate.Calibrate,
    profiles.Profiles,
    practise.Practise,
    drive.Drive,
    laser.Laser,
    review.Review,
    access.Access,
)
#: A button that the face's mouse held down is clicked as the rider leaves the computer.
_MOUSE_LINGERS_S = 1.0


class Backend:
    def __init__(self, desk: Desk) -> None:
        self.desk = desk
        self.screens: list[Screen] = [screen(desk) for screen in _SCREENS]
        self._orders = orders_of(self.screens)

    def update(self) -> None:
        """Take in what has arrived."""
        client = self.desk.client
        client.watching = bool(self.desk.viewers)
        for screen in self.screens:
            screen.update()
        while client.samples:
            with contextlib.suppress(UserError, ValueError):  # the chair reports a bad signal
                block, _ = from_message(Block, client.samples.popleft())
                for screen in self.screens:
                    screen.on_signal(block)
                self.desk.heard = block, time.monotonic()
        while client.reports:
            for status, screen in product(client.reports.popleft().status, self.screens):
                screen.on_report(status)

    def constants(self) -> dict[str, object]:
        return {key: value for each in self.screens for key, value in each.constants().items()}

    def snapshot(self, viewer: Viewer) -> dict[str, object]:
        self.desk.shown_s.append(now_s := time.monotonic())
        parts = [screen.snapshot(viewer) for screen in self.screens]
        viewer.told_s = now_s
        return {"now_s": now_s} | {key: value for part in parts for key, value in part.items()}

    async def act(self, given: object) -> object:
        match given:
            case {"do": "stop"}:
                self.desk.stopped_s = time.monotonic()
                try:
                    for screen in self.screens:
                        screen.on_stop()
                finally:  # no fault of a screen may keep the stop from the chair
                    await self.desk.client.stop()
                return None
            case dict({"do": str(name)}) if order := self._orders.get(name):
                # A browser cannot tell the face's mouse from the carer's.
                since_s = time.monotonic() - self.desk.client.computer_s
                if since_s < _MOUSE_LINGERS_S and not vars(order)["for_anyone"]:
                    raise UserError("the rider is working the computer; press Stop to take over")
                return await obey(order, given)
        raise UserError(UNKNOWN_ORDER)
