"""The page's routes. A browser gets one snapshot each time it asks, so none ever queues up."""

import asyncio
import contextlib
import importlib.util
import json
import math
import sys
from dataclasses import is_dataclass
from pathlib import Path

from aiohttp import WSMsgType, web
from aiohttp.typedefs import Handler, Middleware

from emg_common.errors import UserError
from emgchair.page.backend import Backend
from emgchair.page.desk import Viewer

_STATIC = Path(__file__).with_name("static")
_FRAME_S = 0.08
_LONGEST_MESSAGE = 1024
_HEARTBEAT_S = 10.0


def make_app(backend: Backend, guard: Middleware) -> web.Application:
    async def index(_request: web.Request) -> web.StreamResponse:
        return web.FileResponse(_STATIC / "index.html")

    async def act(request: web.Request) -> web.StreamResponse:
        try:
            order = await request.json()
        except ValueError:
            raise UserError("the request is not JSON") from None
        return web.json_response(await backend.act(order) or {})

    async def live(request: web.Request) -> web.StreamResponse:
        return await _serve_viewer(backend, request)

    app = web.Application(middlewares=[guard, _explain])
    app.add_routes([web.get("/", index), web.get("/api/live", live), web.post("/api/act", act)])
    app.add_routes([web.static("/static", _STATIC), web.static("/uplot", _plotting_library())])
    app.add_routes(route for screen in backend.screens for route in screen.routes())
    return app


async def _serve_viewer(backend: Backend, request: web.Request) -> web.StreamResponse:
    async def answer() -> None:
        with contextlib.suppress(ConnectionError):
            await socket.send_json({"constants": _plain(backend.constants())})
            while await asked.wait():
                asked.clear()
                await socket.send_json(_plain(backend.snapshot(viewer)))
                await asyncio.sleep(_FRAME_S)

    socket = web.WebSocketResponse(
        heartbeat=_HEARTBEAT_S, max_msg_size=_LONGEST_MESSAGE, compress=False
    )
    await socket.prepare(request)
    viewer, asked = Viewer(), asyncio.Event()
    backend.desk.viewers.add(viewer)
    answering = asyncio.create_task(answer())
    try:
        async for message in socket:
            with contextlib.suppress(UserError, ValueError):
                match message.type == WSMsgType.TEXT and json.loads(message.data):
                    case {"screen": str(screen)}:
                        viewer.screen = screen
                        asked.set()
                    case {"do": "stop" | "hold_face"} as order:  # a slow one would hold up Stop
                        await backend.act(order)
    finally:
        backend.desk.viewers.remove(viewer)
        answering.cancel()
    return socket


def _plain(value: object) -> object:
    """JSON has neither dataclasses nor NaN."""
    if is_dataclass(value):
        value = vars(value)
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


@web.middleware
async def _explain(request: web.Request, handler: Handler) -> web.StreamResponse:
    try:
        return await handler(request)
    except (UserError, OSError) as error:
        return web.json_response({"error": str(error)}, status=400)


def _plotting_library() -> Path:
    """Find uPlot's files: a wheel brings them, and a colcon workspace has them from pip."""
    if (shipped := Path(sys.prefix, "share/emgchair/uplot")).is_dir():
        return shipped
    spec = importlib.util.find_spec("uplot")  # importing it would need IPython
    if spec is None or spec.origin is None:
        raise UserError("the page needs uPlot; run `pip install --no-deps uplot-python`")
    return Path(spec.origin).with_name("static")
