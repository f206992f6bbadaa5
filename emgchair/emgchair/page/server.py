"""The page's routes."""

import asyncio
import importlib.util
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from aiohttp import web
from aiohttp.typedefs import Handler, Middleware

from emg_classifier.profile import METHOD
from emg_common.errors import UserError
from emg_common.tones import play
from emgchair.page.backend import Backend
from emgchair.page.live_socket import LiveSocket

_STATIC = Path(__file__).with_name("static")
_LARGEST_UPLOAD = 2**31
_TEST_TUNE = ((660, 0.25), (0, 0.1)) * 3


def make_app(desk: Backend, guard: Middleware) -> web.Application:
    async def index(_request: web.Request) -> web.StreamResponse:
        return web.FileResponse(_STATIC / "index.html")

    async def live(request: web.Request) -> web.StreamResponse:
        return await LiveSocket(desk).serve(request)

    async def act(request: web.Request) -> web.StreamResponse:
        try:
            order = await request.json()
        except ValueError:
            raise UserError("the request is not JSON") from None
        return web.json_response(await _act(desk, order) or {})

    async def upload(request: web.Request) -> web.StreamResponse:
        with tempfile.TemporaryDirectory(prefix="emgchair-") as folder:
            path = Path(folder, "the file")
            await _receive(request, path)
            try:
                return web.json_response(await desk.review(path, *_review_options(request.query)))
            except UserError as error:
                raise UserError(str(error).replace(f"{folder}/", "")) from error

    app = web.Application(middlewares=[guard, _explain])
    app.router.add_get("/", index)
    app.router.add_get("/api/live", live)
    app.router.add_post("/api/act", act)
    app.router.add_post("/api/upload", upload)
    app.router.add_static("/static", _STATIC)
    app.router.add_static("/uplot", _plotting_library())
    return app


async def _act(desk: Backend, order: Any) -> Any:
    """These are anyone's orders, even the face's own mouse's."""
    match order:
        case {"do": "stop"}:
            return await desk.stop()
        case {"do": "list_profiles"}:
            return await asyncio.to_thread(desk._list_profiles)
        case {"do": "list_recordings"}:
            return await asyncio.to_thread(desk._list_recordings)
        case {"do": "review", "name": str(name)}:
            return await desk.review(await _recording(desk, name), *_review_options(order))
    desk._refuse_the_face()
    return await _act_for_the_carer(desk, order)


async def _act_for_the_carer(desk: Backend, order: Any) -> Any:
    calibrating = desk.calibrating
    match order:
        case {"do": "arm"}:
            desk._refuse_if_late(order.get("seen_s"))
            await desk.arm()
        case {"do": "lock" | "unlock" as action}:
            await desk._client.switch("lock", action == "lock")
        case {"do": "answer"}:
            await desk._client.switch("call_for_help", False)
        case {"do": "test_sound"}:
            play(_TEST_TUNE)
        case {"do": "restart", "course": str(course), "piloted": bool(piloted)}:
            if piloted:  # which arms the chair
                desk._refuse_if_late(order.get("seen_s"))
            await desk.restart(course, piloted)
        case {"do": "take_over"}:
            await desk.practice.dismiss_pilot()
        case {"do": "use_channel", "name": str(name), "used": bool(used)}:
            desk._use_channel(name, used)
        case {"do": "calibrate", "rider": str(rider), "labels": list(labels), "short": bool(short)}:
            method, tremor = str(order.get("method", METHOD)), bool(order.get("tremor"))
            await desk.calibrate(rider, labels, short, method, tremor)
        case {"do": "skip" | "again" | "pause" | "resume" | "cancel" as action}:
            getattr(calibrating, action)()
        case {"do": "redo", "label": str(label)}:
            calibrating.redo(label)
        case {"do": "drop", "label": str(label), "dropped": bool(dropped)}:
            calibrating._drop(label, dropped)
        case {"do": "train"}:
            calibrating._train_again()
        case {"do": "keep"}:
            await calibrating.keep()
        case {"do": "reopen_round" | "forget_round" as action, "name": str(name)}:
            calibrating._reopen(name, forget=action == "forget_round")
        case {"do": "use_profile", "name": str(name)}:
            await desk.profiles.use(desk.shelf.find(name))
        case {"do": "confirm_profile", "name": str(name), "confirmed": bool(confirmed)}:
            await asyncio.to_thread(desk.shelf._confirm, name, confirmed)
            desk._reread_choices()
        case {"do": "rename_profile", "name": str(name), "rider": str(rider)}:
            await desk.profiles._rename(name, rider)
            desk._reread_choices()
        case {"do": "remove_profile", "name": str(name)}:
            await asyncio.to_thread(desk.profiles._remove, name)
        case {"do": "adjust", "sensitivity": dict(values)} if all(
            isinstance(value, int | float) for value in values.values()
        ):
            await desk.profiles.adjust(values)
        case {"do": "retrain", "name": str(name), "marks": list(marks), "round": str(round_name)}:
            return await desk.retrain(await _recording(desk, name), marks, round_name)
        case {"do": "learn_mask" | "dismiss_sensor" as action}:
            return await desk._trigger(action)
        case {"do": "use_retrained"}:
            await desk.teaching.accept()
        case _:
            raise UserError("the page asked for something unknown; reload it")
    return None


def _review_options(given: Mapping[str, Any]) -> tuple[str, str]:
    return str(given.get("profile", "")), str(given.get("rate_hz", ""))


async def _recording(desk: Backend, name: str) -> Path:
    if not (path := (await asyncio.to_thread(desk.recordings)).get(name)):
        raise UserError(f"there is no recording named {name!r}")
    return path


async def _receive(request: web.Request, path: Path) -> None:
    with path.open("wb") as file:
        async for chunk in request.content.iter_chunked(2**20):
            await asyncio.to_thread(file.write, chunk)
            if file.tell() > _LARGEST_UPLOAD:
                raise UserError("the file is over 2 GB; start emgchair in its folder, and pick it")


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
