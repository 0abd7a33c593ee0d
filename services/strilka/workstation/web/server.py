"""The workstation's HTTP server. It runs in the event loop of the desk's shell."""

import asyncio
import contextlib
import json
import socket
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import uvicorn
from fastapi import FastAPI, Request, Response, WebSocket, WebSocketDisconnect
from fastapi.responses import FileResponse, JSONResponse, RedirectResponse
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from strilka.bus.shell import Shell
from strilka.errors import InputError
from strilka.workstation.desk import Desk
from strilka.workstation.web.access import SIGN_IN_LASTS_S, Access, Gate
from strilka.workstation.web.feed import Feed
from strilka.workstation.web.station import describe

OPERATOR = "owner"
MOST_BODY_BYTES = 65_536
MOST_SCREENS = 64
_STATIC = Path(__file__).parent / "static"
# Named here because some systems' own tables give modules a type that browsers will not run.
_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}


async def serve(
    desk: Desk,
    shell: Shell,
    *,
    host: str,
    port: int,
    owner_token: str,
    link_token: str,
    banner: str = "",
) -> None:
    """Runs until it is cancelled."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family)
    except OSError as error:
        message = f"cannot listen on {host}:{port}: {error.strerror}. Choose another --port."
        raise InputError.of(message) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    feed, access = Feed(desk, shell), Access(host, port, owner_token, link_token)
    app = FastAPI(openapi_url=None, exception_handlers={HTTPException: _tell_error})
    _add_api(app, desk, shell, feed, access)
    _add_page(app, desk, feed, access, banner)
    config = uvicorn.Config(
        Gate(app, access),
        lifespan="off",
        ws="websockets-sansio",
        ws_max_size=1024,
        log_config=None,
        log_level="error",
        access_log=False,  # It would hold the tokens of sign-in links.
        proxy_headers=False,
        server_header=False,
        timeout_graceful_shutdown=1,
    )
    server = _Server(config)
    shell.after_tick.append(feed.after_tick)
    serving = asyncio.create_task(server.serve([listener]))
    try:
        await asyncio.shield(serving)
    finally:
        server.should_exit = True
        await asyncio.wait([serving])
        shell.after_tick.remove(feed.after_tick)
        listener.close()


class _Server(uvicorn.Server):
    @contextlib.contextmanager
    def capture_signals(self) -> Iterator[None]:
        """Signals are the business of whoever runs the service."""
        yield


async def _tell_error(request: Request, error: HTTPException) -> Response:
    return JSONResponse({"error": error.detail}, error.status_code, error.headers)


def _not_signed_in(text: str) -> HTTPException:
    return HTTPException(401, text, {"WWW-Authenticate": "Bearer"})


def _add_api(app: FastAPI, desk: Desk, shell: Shell, feed: Feed, access: Access) -> None:
    @app.get("/api/v1/state")
    async def state() -> Response:
        return JSONResponse(desk.view(shell.now_ms()))

    @app.post("/api/v1/line")
    async def line(request: Request) -> Response:
        if not access.is_owner(request):
            raise _not_signed_in("Commands need a sign-in. Run `strilka signin` for a link.")
        try:
            return JSONResponse(await feed.do(await _read_line(request), OPERATOR))
        except InputError as error:
            raise HTTPException(400, str(error)) from None

    @app.post("/api/v1/signin-link")
    async def signin_link(request: Request) -> Response:
        if not access.has_token(request):
            raise _not_signed_in("Only the owner's token can make a sign-in link.")
        return JSONResponse({"path": access.new_link()})


async def _read_line(request: Request) -> str:
    body = b""
    try:
        async for chunk in request.stream():
            body += chunk
            if len(body) > MOST_BODY_BYTES:
                raise HTTPException(413, f"The body is over the limit of {MOST_BODY_BYTES} bytes.")
        line: str = json.loads(body)["line"]
        line.encode()  # Fails for all but text, and for half of a surrogate pair.
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError, ClientDisconnect):
        raise HTTPException(400, 'The body must be JSON such as {"line": "cancel Ч"}.') from None
    return line


def _add_page(app: FastAPI, desk: Desk, feed: Feed, access: Access, banner: str) -> None:
    files = {path.name: path for path in _STATIC.iterdir() if path.suffix in _TYPES}
    screens: set[WebSocket] = set()
    # A page that outlives its station is greeted with another `plan`, and loads itself again.
    plan = f"{desk.site.plan_hash.hex()} {banner}"

    def file(name: str, status: int = 200) -> Response:
        if name not in files:
            raise HTTPException(404)
        return FileResponse(files[name], status, media_type=_TYPES[files[name].suffix])

    @cache
    def description() -> asyncio.Future[str]:
        # In a thread, so that laying out a large station does not hold up the desk.
        extra = {"plan": plan, "banner": banner}
        work = asyncio.to_thread(lambda: json.dumps(describe(desk.site) | extra))
        return asyncio.ensure_future(work)

    @app.get("/")
    async def page() -> Response:
        return file("index.html")

    @app.get("/cab")
    async def cab() -> Response:
        return file("cab.html")

    @app.get("/signin")
    async def signin(request: Request, token: str = "") -> Response:
        response = RedirectResponse("/", 303)
        if cookie := access.redeem(token):
            response.set_cookie(
                access.cookie_name, cookie, SIGN_IN_LASTS_S, httponly=True, samesite="strict"
            )
        elif not access.is_owner(request):
            return file("spent.html", 403)
        return response

    @app.get("/page/station.json")
    async def station() -> Response:
        return Response(await asyncio.shield(description()), media_type="application/json")

    @app.get("/page/{name}")
    async def static(name: str) -> Response:
        return file(name)

    @app.websocket("/page/state")
    async def watch(screen: WebSocket) -> None:
        if len(screens) >= MOST_SCREENS:
            return await screen.close(1013)
        screens.add(screen)
        try:
            await screen.accept()
            greeting = {"owner": access.is_owner(screen), "plan": plan, "banner": banner}
            await screen.send_json(greeting)
            async for view in feed.views():
                await screen.send_text(view)
        except WebSocketDisconnect:
            pass
        finally:
            screens.remove(screen)
        return None
