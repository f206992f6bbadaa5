"""The page's real server and screens with no ROS behind them, so that a round takes no time."""

import asyncio
import math
import threading
from collections import deque
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

from aiohttp import web
from nav_msgs.msg import Odometry

from emg_common.ros.codec import Origin, to_message
from emg_driver.synthetic import Person
from emg_interfaces import msg
from emgchair.guided.round import TUNES
from emgchair.page.backend import Backend
from emgchair.page.desk import Desk, Viewer
from emgchair.page.guard import guard
from emgchair.page.ports import open_ports
from emgchair.page.profile_folder import ProfileFolder
from emgchair.page.screens import calibrate
from emgchair.page.server import make_app
from wheelchair_hmi.state import State

_BLOCK_S = 0.1
_LONGEST_ROUND_S = 300


class ParkedChair:
    """Stands in for `ChairClient`: a chair that never moves, and notes what it is told."""

    def __init__(self):
        self.watching = self.recording = self.face_works_a_contact = False
        self.hold = self.profile_json = self.profile_path = ""
        self.made_face, self.synthetic, self.computer_s = "rest", True, -math.inf
        self.samples, self.reports, self.scores = deque(), deque(), deque()
        self.intents, self.statuses, self.told = [], [], []
        self.latest = {
            "hmi/state": to_message(msg.State, State(simulated=True), Origin(0)),
            "sim/status": msg.SimStatus(course="flat"),
            "odom": Odometry(),
        }.get

    def has(self, node):
        return node != "pilot"

    def make_face(self, label):
        self.made_face = label

    async def arm(self):
        self.told.append("arm")

    async def stop(self):
        self.told.append("stop")

    async def set_on(self, node, **values):
        self.told.append(node)
        if node == "classifier":
            self.profile_json = Path(values["profile"]).read_text()


class PageRig:
    """A context manager. While a round is recorded, only `record` makes its time pass."""

    def __init__(self, profiles, make_person=Person):
        self.chair, self.tunes = ParkedChair(), []
        self._backend = Backend(Desk(self.chair, ProfileFolder(profiles), "", None))
        # The round has a person of its own, whose samples do not depend on when it began.
        self._waiting, self._rider, self._face, self._index = make_person(), make_person(), "", 0
        names = {tune: name for name, tune in TUNES.items()}
        self._speaker = patch.object(calibrate, "play", lambda tune: self.tunes.append(names[tune]))
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever, daemon=True)

    def __enter__(self):
        self._speaker.start()
        self._thread.start()
        self._run(self._start())
        return self

    def __exit__(self, *_):
        self._loop.call_soon_threadsafe(self._ticking.cancel)
        self._run(self._runner.cleanup())
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()
        self._speaker.stop()

    def act(self, do, **details):
        return self._run(self._backend.act({"do": do, **details}))

    def snapshot(self, viewer=None):
        async def look():
            return self._backend.snapshot(viewer or Viewer())

        return self._run(look())

    def record(self, until):
        """The rider follows the cues until the calibration's part of the snapshot passes a test."""

        async def follow():
            for _ in range(round(_LONGEST_ROUND_S / _BLOCK_S)):
                if until(now := self._backend.snapshot(Viewer())["calibration"]):
                    return
                assert self.chair.recording, now
                if self.chair.made_face != self._face:
                    self._face = self.chair.made_face
                    self._rider.act(self._face)
                self._feed(self._rider)
                await asyncio.sleep(0)
            raise AssertionError(f"the round does not end: {now}")

        self._run(follow())

    def _run(self, work):
        return asyncio.run_coroutine_threadsafe(work, self._loop).result()

    def _feed(self, person):
        block = replace(person.read(round(_BLOCK_S * person.rate_hz)), first_index=self._index)
        self._index = block.end_index
        self.chair.samples.append(to_message(msg.Samples, block, Origin(0)))
        self._backend.update()

    async def _start(self):
        (socket,) = open_ports(0, None)
        host, port = socket.getsockname()
        self.address = f"http://{host}:{port}/"
        app = make_app(self._backend, guard([host], port, ""))
        self._runner = web.AppRunner(app, shutdown_timeout=0.1)
        await self._runner.setup()
        await web.SockSite(self._runner, socket).start()
        self._ticking = asyncio.create_task(self._tick())

    async def _tick(self):
        while True:
            if self.chair.recording:
                self._backend.update()
            else:
                self._feed(self._waiting)
            await asyncio.sleep(_BLOCK_S)
