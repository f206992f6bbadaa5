"""The page's process: a ROS node in one thread, and the web server in another."""

import argparse
import asyncio
import os
import secrets
import socket
import sys
import threading
import webbrowser
from pathlib import Path

from aiohttp import web
from rclpy.utilities import remove_ros_args

from emg_common.ros.process import Process, run_nodes
from emgchair.commands.page_options import add_page_options
from emgchair.page.backend import Backend
from emgchair.page.client import ChairClient
from emgchair.page.desk import Desk
from emgchair.page.guard import guard
from emgchair.page.ports import open_ports
from emgchair.page.profile_folder import ProfileFolder
from emgchair.page.server import make_app

_BUSY_S, _IDLE_S = 0.02, 0.2


class PageNode(ChairClient):
    def __init__(self, process: Process, args: argparse.Namespace) -> None:
        super().__init__(process)
        desk = Desk(self, ProfileFolder(args.profiles), args.profile, args.recording)
        self._backend = Backend(desk)
        self._sockets: list[socket.socket] = open_ports(args.port, args.share)
        port = self._sockets[0].getsockname()[1]
        addresses = [each.getsockname()[0] for each in self._sockets]
        token = secrets.token_urlsafe(12) if args.share else ""
        self._app = make_app(self._backend, guard(addresses, port, token))
        urls = [f"http://{a}:{port}/" + (f"?token={token}" if token else "") for a in addresses]
        print(f"The page is at {' and '.join(urls)}", file=sys.stderr, flush=True)
        display = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
        self._url_to_open = urls[0] if display and not args.no_browser else ""

    def start(self) -> None:
        self.process.start_thread(lambda: asyncio.run(self._serve()), "web server")
        if self._url_to_open:  # some browsers do not return until they are closed
            threading.Thread(target=webbrowser.open, args=[self._url_to_open], daemon=True).start()

    async def _serve(self) -> None:
        runner = web.AppRunner(self._app, access_log=None, shutdown_timeout=0.1)
        await runner.setup()
        try:
            for each in self._sockets:
                await web.SockSite(runner, each).start()
            while self.process.running:
                self._backend.update()
                await asyncio.sleep(_BUSY_S if self.watching else _IDLE_S)
        finally:
            await runner.cleanup()


def main() -> int:
    parser = argparse.ArgumentParser(description="Serve the page for a chair that is running.")
    add_page_options(parser)
    parser.add_argument("--profile", default="", help="the name to show for the profile in use")
    parser.add_argument("--recording", type=Path, help="a recording to offer first in Review")
    args = parser.parse_args(remove_ros_args(sys.argv)[1:])
    return run_nodes(lambda process: PageNode(process, args))


if __name__ == "__main__":
    sys.exit(main())
