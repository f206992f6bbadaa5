"""The WebSocket. A browser gets one snapshot each time it asks, so none ever queues up."""

import asyncio
import contextlib
import json
import math
import time
from typing import Any

from aiohttp import WSMsgType, web

from emg_common.errors import UserError
from emgchair.page.backend import Backend

_FRAME_S = 0.08
_LONGEST_MESSAGE = 1024
_HEARTBEAT_S = 10.0


class LiveSocket:
    def __init__(self, desk: Backend) -> None:
        self._backend = desk
        self._socket = web.WebSocketResponse(
            heartbeat=_HEARTBEAT_S, max_msg_size=_LONGEST_MESSAGE, compress=False
        )
        self._asked = asyncio.Event()
        self._wants_traces = False

    async def serve(self, request: web.Request) -> web.WebSocketResponse:
        await self._socket.prepare(request)
        self._backend.viewers += 1
        answering = asyncio.create_task(self._answer())
        try:
            async for message in self._socket:
                if message.type == WSMsgType.TEXT:
                    with contextlib.suppress(UserError, ValueError):
                        await self._hear(json.loads(message.data))
        finally:
            self._backend.viewers -= 1
            self._backend._screens.pop(self, None)
            answering.cancel()
        return self._socket

    async def _hear(self, message: Any) -> None:
        match message:
            case {"stop": True}:
                await self._backend.stop()
            case {"face": str(label)}:
                await self._backend.hold_face(label)
            case {"traces": bool(wanted)}:
                self._wants_traces = wanted
                self._backend._screens[self] = str(message.get("screen", "calibrate"))
                self._asked.set()

    async def _answer(self) -> None:
        count, told_s = 0, time.monotonic()
        with contextlib.suppress(ConnectionError):
            await self._socket.send_json({"constants": self._backend.constants()})
            while await self._asked.wait():
                self._asked.clear()
                snapshot = self._backend.snapshot(told_s)
                told_s = snapshot["now_s"]
                if self._wants_traces:
                    snapshot["frames"], count = self._backend.fitting.frames_since(count)
                await self._socket.send_json(_finite(snapshot))
                await asyncio.sleep(_FRAME_S)


def _finite(value: Any) -> Any:
    """JSON has no NaN."""
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
