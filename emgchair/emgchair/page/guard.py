"""Keeps other sites, and other people on the network, away from the signals and the chair."""

import secrets
from collections.abc import Iterable

from aiohttp import web
from aiohttp.typedefs import Handler, Middleware

_HEADERS = {
    # No framing either: a site could otherwise trick a click on Arm.
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}


def guard(addresses: Iterable[str], port: int, token: str) -> Middleware:
    """Return the check that every request passes. With no `token`, none is asked for."""
    names = [*addresses, "localhost"]
    hosts = {f"{name}:{port}" for name in names} | set(names if port == 80 else ())
    cookie = f"emgchair-{port}"

    def is_token(text: str | None) -> bool:
        return secrets.compare_digest((text or "").encode(errors="replace"), token.encode())

    @web.middleware
    async def check(request: web.Request, handler: Handler) -> web.StreamResponse:
        host, origin = request.headers.get("Host", "").lower(), request.headers.get("Origin")
        if host not in hosts:  # a site can point a name of its own at this computer
            raise web.HTTPForbidden(text="Refused: this page is not served under that name.")
        # Signals and actions are all under /api/, where a browser always names the origin.
        if origin != f"http://{host}" and (origin is not None or request.path.startswith("/api/")):
            raise web.HTTPForbidden(text="Refused: the request came from another site.")
        invited = bool(token) and is_token(request.query.get("token"))
        if token and not invited and not is_token(request.cookies.get(cookie)):
            raise web.HTTPForbidden(
                text="Refused: open the whole address that emgchair printed, with its token."
            )
        response = await handler(request)
        if not response.prepared:
            response.headers.update(_HEADERS)
            if invited:
                response.set_cookie(cookie, token, httponly=True, samesite="Strict")
        return response

    return check
